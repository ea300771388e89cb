//! The ASN.1 formats, told apart by the shape of their outer SEQUENCE and never by a label.

mod algorithm;
mod der;
pub(super) mod pbes2;
pub(super) mod pkcs1;
pub(super) mod pkcs8;

use der::{BIT_STRING, CONTEXT, INTEGER, OCTET_STRING, OID, Reader, SEQUENCE};

use super::fault::{Foreign, cut_short, other_kind};
use super::{Entry, Format};
use crate::Result;
use crate::key::stored::Stored;

/// Whether `bytes` start as all these formats do: up to three SEQUENCEs, one inside the other,
/// then a tag that text never has.
pub(super) fn starts(mut bytes: &[u8]) -> bool {
    for _ in 0..3 {
        let (Some(&SEQUENCE), Some((size, _))) = (bytes.first(), der::header(bytes)) else { break };
        bytes = &bytes[size..];
        if matches!(bytes, [INTEGER | OID, ..] | [CONTEXT, 3, ..]) {
            return true;
        }
    }
    false
}

/// The length of the value that starts `bytes`.
pub(super) fn length(bytes: &[u8]) -> usize {
    der::header(bytes).map_or(0, |(size, length)| size.saturating_add(length))
}

/// The key in the value that starts `bytes`, if it is of a shape that holds one.
pub(super) fn read(bytes: &[u8]) -> Result<Option<Entry>> {
    const PKCS7: &[u8] = &[OID, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 7];
    match der::header(bytes).map_or(bytes, |(size, _)| &bytes[size..]) {
        [INTEGER, 1, 3, SEQUENCE, ..] => return Err(Foreign::Pkcs12.into()),
        content if content.starts_with(PKCS7) => return Err(Foreign::Pkcs7.into()),
        _ if length(bytes) > bytes.len() => return Err(cut_short()),
        _ => {}
    }
    let fields = Reader(bytes).sequence()?;
    let (format, stored) = match fields.tags()[..] {
        [INTEGER, SEQUENCE, OCTET_STRING, ..] => (Format::Pkcs8, pkcs8::read_private(fields)?),
        [SEQUENCE, OCTET_STRING] => return pbes2::read(fields).map(Some),
        [SEQUENCE, BIT_STRING] => (Format::Spki, pkcs8::read_public(fields)?),
        [SEQUENCE, SEQUENCE, BIT_STRING] => match read_signed(fields)? {
            Some(found) => found,
            None => return Ok(None),
        },
        [INTEGER, OCTET_STRING, ..] => return Err(other_kind("EC")),
        [INTEGER, INTEGER] => (Format::Pkcs1, pkcs1::read_public(fields)?),
        [INTEGER, INTEGER, INTEGER] => return Ok(None),
        [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER] if has_dsa_sizes(fields) => {
            return Err(other_kind("DSA"));
        }
        [INTEGER, INTEGER, ..] => (Format::Pkcs1, pkcs1::read_private(fields)?),
        _ => return Ok(None),
    };
    Ok(Some(Entry::new(format, stored)))
}

/// Whether the third integer is long enough for DSA's q, where RSA has its short e.
fn has_dsa_sizes(mut fields: Reader<'_>) -> bool {
    let third = fields.integer().and(fields.integer()).and(fields.integer());
    third.is_ok_and(|q| q.len() >= 20)
}

/// The subject's key in a certificate (RFC 5280) or a request (RFC 2986). No signature is checked.
fn read_signed(mut fields: Reader<'_>) -> Result<Option<(Format, Stored)>> {
    let mut body = fields.sequence()?;
    body.optional(CONTEXT)?;
    let (format, before_key) = match body.tags()[..] {
        // The serial number, then the algorithm, issuer, validity and subject.
        [INTEGER, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE, ..] => (Format::Certificate, 4),
        // The version, then the subject.
        [INTEGER, SEQUENCE, SEQUENCE] | [INTEGER, SEQUENCE, SEQUENCE, CONTEXT] => {
            (Format::Request, 1)
        }
        _ => return Ok(None),
    };
    body.integer()?;
    for _ in 0..before_key {
        body.sequence()?;
    }
    Ok(Some((format, pkcs8::read_public(body.sequence()?)?)))
}

/// Whether decrypted `bytes` start with a SEQUENCE and a version of 0 or 1. What a wrong
/// passphrase gives does so with probability below 2^-31.
pub(super) fn starts_as_private_key(bytes: &[u8]) -> bool {
    bytes.first() == Some(&SEQUENCE)
        && der::header(bytes)
            .is_some_and(|(size, _)| matches!(bytes[size..], [INTEGER, 1, 0 | 1, ..]))
}
