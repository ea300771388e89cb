//! Blocks of the key's size: the way between the schemes' bytes and the raw operations.

use core::fmt::Display;

use crate::error::invalid;
use crate::heap::*;
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::declassify_all;
use crate::{Error, ErrorKind, PublicKey, Result};

/// The number in a ciphertext or signature, or `None` if it is not below the modulus.
pub(super) fn read(key: &PublicKey, what: &str, bytes: &[u8]) -> Result<Option<Limbs>> {
    check_length(key, what, bytes)?;
    Ok(Some(Limbs::from_be_bytes(bytes)).filter(|number| key.holds(number)))
}

/// Fails unless `bytes` have the key's size. The error calls them `what`.
pub(crate) fn check_length(key: &PublicKey, what: &str, bytes: &[u8]) -> Result<()> {
    let (length, size, bits) = (bytes.len(), key.size(), key.bits());
    if length == size {
        return Ok(());
    }
    let hint = if length < size && length + 2 >= size {
        "the sender may have dropped a leading zero byte, and must keep it; or it belongs to another key"
            .into()
    } else if length == size + 1 && bytes[0] == 0 {
        "the sender may have put a zero sign byte in front, and must leave it out".into()
    } else if length > size && length.is_multiple_of(size) {
        let (count, other) = (length / size, 8 * length);
        format!(
            "it looks like {count} blocks joined, each of which must be given by itself; \
            or it belongs to another key, of {other} bits"
        )
    } else if length >= 64 && length.is_multiple_of(64) && length <= 2048 {
        format!("it may belong to another key, of {} bits", 8 * length)
    } else {
        "it may be cut short, have something added, or belong to another key".into()
    };
    let unit = if length == 1 { "byte" } else { "bytes" };
    let cause = format!("the {what} is {length} {unit}, but this {bits}-bit key's are {size}");
    Err(Error::new(ErrorKind::WrongLength, cause).with_hint(hint))
}

/// A ciphertext or signature as bytes.
pub(super) fn publish(key: &PublicKey, number: &Limbs) -> Vec<u8> {
    let mut bytes = number.to_be_bytes(key.size());
    // Both are meant to be seen.
    declassify_all(&mut bytes);
    bytes.to_vec()
}

pub(super) fn key_too_small(key: &PublicKey, scheme: impl Display) -> Error {
    let cause = format!("a {}-bit key is too small for {scheme}", key.bits());
    invalid(cause, "use a larger key, or a shorter hash")
}
