//! The formats that are built on ASN.1. They are told apart by the tags inside their outer
//! SEQUENCE, and never by a PEM label.

mod algorithm;
pub(super) mod certificate;
pub(super) mod claims;
mod der;
pub(super) mod dh;
mod name;
pub(super) mod pbe;
pub(super) mod pkcs1;
pub(super) mod pkcs12;
mod pkcs7;
pub(super) mod pkcs8;
pub(super) mod plain;
pub(super) mod protected;

use der::{BIT_STRING, CONTEXT, INTEGER, OCTET_STRING, OID, Reader, SEQUENCE};

use super::fault::cut_short;
use super::model::entry::Found;
use crate::Result;

/// Whether `bytes` start as all these formats do: with one to three nested SEQUENCEs, and then an
/// INTEGER, an identifier or a certificate's version. Text never has those tags.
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

/// The length of the value that starts `bytes`. If they are too few to show it, this returns a
/// larger length, so that the caller tries again with more.
pub(super) fn length(bytes: &[u8]) -> usize {
    der::extent(bytes).unwrap_or(2 * bytes.len() + 1)
}

/// Reads the keys in the value that starts `bytes`. The list is empty if the value does not have
/// the shape of a key, a certificate or a container.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Found>> {
    let bytes = bytes.get(..length(bytes)).ok_or_else(cut_short)?;
    let fields = Reader(bytes).sequence()?;
    Ok(match fields.tags()[..] {
        [INTEGER, SEQUENCE] | [INTEGER, SEQUENCE, SEQUENCE] if pkcs12::read::starts(fields) => {
            pkcs12::read::read(bytes)?
        }
        [OID, CONTEXT] => pkcs7::read(fields)?,
        [SEQUENCE, OCTET_STRING] => vec![Ok(protected::read(fields)?)],
        [SEQUENCE, SEQUENCE, BIT_STRING] => certificate::read(bytes)?.into_iter().collect(),
        _ => plain::read(fields)?.map(Ok).into_iter().collect(),
    })
}
