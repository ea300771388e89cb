//! The structures that hold one key in the clear, and nothing else.

use super::der::{BIT_STRING, INTEGER, OCTET_STRING, Reader, SEQUENCE};
use super::{pkcs1, pkcs8};
use crate::Result;
use crate::format::fault::other_kind;
use crate::format::{Entry, Format};
use crate::key::public::DEFAULT_EXPONENT;

/// The key whose SEQUENCE has these fields, if they are of a shape that holds one.
pub(super) fn read(fields: Reader<'_>) -> Result<Option<Entry>> {
    let tags: Vec<u8> = fields.tags();
    let (format, mut stored) = match tags[..] {
        [INTEGER, SEQUENCE, OCTET_STRING, ..] => (Format::Pkcs8, pkcs8::read_private(fields)?),
        [SEQUENCE, BIT_STRING] => (Format::Spki, pkcs8::read_public(fields)?),
        [INTEGER, OCTET_STRING, ..] => return Err(other_kind("EC")),
        [INTEGER, INTEGER] => (Format::Pkcs1, pkcs1::read_public(fields)?),
        [INTEGER, INTEGER, INTEGER] => return Ok(None),
        [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER] if has_dsa_sizes(fields) => {
            return Err(other_kind("DSA"));
        }
        [INTEGER, INTEGER, ..] => (Format::Pkcs1, pkcs1::read_private(fields)?),
        _ => return Ok(None),
    };
    // Java writes zeros for all else of a key that it has as n and d. Validation tests the guess.
    let lacks_e = stored.e.bits() == 0
        && stored.secrets.as_ref().is_some_and(|secrets| secrets.factors.is_empty());
    if lacks_e {
        stored.e = DEFAULT_EXPONENT.into();
    }
    let mut entry = Entry::new(format, stored);
    entry.is_exponent_guessed = lacks_e;
    entry.has_unread_parts = format == Format::Pkcs8 && tags.len() > 3;
    Ok(Some(entry))
}

/// Whether `bytes` are exactly a key or a certificate in DER, to judge by their shape.
pub(in crate::format) fn is_whole_key(bytes: &[u8]) -> bool {
    let mut outer = Reader(bytes);
    let Ok(mut fields) = outer.sequence() else { return false };
    let tags: Vec<u8> = fields.tags();
    let is_used_up = tags.iter().all(|&tag| fields.take(tag).is_ok()) && fields.peek().is_none();
    let has_shape = matches!(tags[..], [INTEGER | SEQUENCE, INTEGER | SEQUENCE | BIT_STRING, ..]);
    has_shape && is_used_up && outer.peek().is_none()
}

/// Whether the third integer is long enough for DSA's q, where RSA has its short e.
fn has_dsa_sizes(mut fields: Reader<'_>) -> bool {
    let third = fields.integer().and(fields.integer()).and(fields.integer());
    third.is_ok_and(|q| q.len() >= 20)
}
