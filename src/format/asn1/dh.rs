//! Diffie-Hellman parameters: PKCS#3's p and g, and X9.42's p, g and q.

use super::der::{self, SEQUENCE};
use crate::BigUint;
use crate::format::bytes::Secret;
use crate::secret::limbs::Limbs;

/// Reads p, g and the third number if there is one. A PKCS#1 public key has the same shape, so the
/// caller must tell the two apart.
#[cfg(feature = "audit")]
pub(in crate::format) fn read(bytes: &[u8]) -> Option<(BigUint, BigUint, Option<BigUint>)> {
    let mut fields = der::Reader(bytes).sequence().ok()?;
    let tags = fields.tags();
    let fits = tags.len() <= 5 && tags.iter().all(|tag| [der::INTEGER, SEQUENCE].contains(tag));
    let mut next = || fields.integer().ok().map(BigUint::from_bytes_be);
    fits.then(|| Some((next()?, next()?, next())))?
}

/// Writes a SEQUENCE of these integers.
pub(in crate::format) fn write<'a>(numbers: impl IntoIterator<Item = &'a BigUint>) -> Secret {
    let integers = numbers.into_iter().map(|n| der::integer(&Limbs::from_biguint(n)));
    der::value(SEQUENCE, &integers.collect::<Vec<_>>())
}
