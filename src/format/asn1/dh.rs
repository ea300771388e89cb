//! Diffie-Hellman parameters: PKCS#3's p and g, and X9.42's p, g and q.

use super::der::{INTEGER, Reader, SEQUENCE};

/// The bytes of p, g and maybe q.
type Numbers<'a> = (&'a [u8], &'a [u8], Option<&'a [u8]>);

/// The numbers, if `bytes` are of either shape. So is a PKCS#1 public key.
pub(in crate::format) fn read(bytes: &[u8]) -> Option<Numbers<'_>> {
    let mut fields = Reader(bytes).sequence().ok()?;
    let tags: Vec<u8> = fields.tags();
    let (p, g) = (fields.integer().ok()?, fields.integer().ok()?);
    // PKCS#3 has a length in bits where X9.42 has q.
    let q = fields.integer().ok().filter(|third| third.len() > 4);
    let fits = tags.len() <= 5 && tags.iter().all(|tag| [INTEGER, SEQUENCE].contains(tag));
    // A private key starts with its version.
    (fits && p.len() > 1).then_some((p, g, q))
}
