//! Tells apart the DER structures that hold one key with no protection: PKCS#8, SPKI and PKCS#1.

use super::der::{BIT_STRING, INTEGER, OCTET_STRING, Reader, SEQUENCE};
use super::{pkcs1, pkcs8};
use crate::Result;
use crate::format::fault::other_kind;
use crate::format::model::numbers::Numbers;
use crate::format::{Entry, Format};

/// Reads the key whose outer SEQUENCE has these `fields`. Returns `None` if they do not have the
/// shape of a key.
pub(super) fn read(fields: Reader<'_>) -> Result<Option<Entry>> {
    let tags = fields.tags();
    let (format, stored) = match tags[..] {
        [INTEGER, SEQUENCE, OCTET_STRING, ..] => (Format::Pkcs8, pkcs8::read_private(fields)?),
        [SEQUENCE, BIT_STRING] => (Format::Spki, pkcs8::read_public(fields)?),
        [INTEGER, OCTET_STRING, ..] => return Err(other_kind("EC")),
        [INTEGER, INTEGER] => (Format::Pkcs1, pkcs1::read_public(fields)?),
        // These are the parameters of DSA or Diffie-Hellman.
        [INTEGER, INTEGER, INTEGER] => return Ok(None),
        [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER] if has_dsa_sizes(fields) => {
            return Err(other_kind("DSA"));
        }
        [INTEGER, INTEGER, ..] => (Format::Pkcs1, pkcs1::read_private(fields)?),
        _ => return Ok(None),
    };
    let mut entry = Entry::new(format, stored);
    entry.numbers.iter_mut().for_each(Numbers::guess_exponent);
    // After the key, PKCS#8 may have attributes. PKCS#1 has nine integers, and maybe more primes.
    let known =
        if format == Format::Pkcs8 { 3 } else { 9 + usize::from(tags.last() == Some(&SEQUENCE)) };
    entry.notes.is_partial = tags.len() > known;
    Ok(Some(entry))
}

/// Whether six integers are a DSA private key, and not an RSA key that lacks some numbers. The
/// third is then q, of 20 bytes or more, where RSA has its short e.
fn has_dsa_sizes(mut fields: Reader<'_>) -> bool {
    let third = fields.integer().and(fields.integer()).and(fields.integer());
    third.is_ok_and(|q| q.len() >= 20)
}
