//! The schemes with their random bytes given, as published test vectors need.

use super::{Encryption, Pss, Signing};
use crate::{PrivateKey, PublicKey, Result};

/// Encrypts with OAEP's seed or v1.5's padding string given. Panics if that has the wrong length.
pub fn encrypt_with_seed(
    key: &PublicKey,
    padding: Encryption,
    message: &[u8],
    seed: &[u8],
) -> Result<Vec<u8>> {
    padding.seal(key, message, |bytes| bytes.copy_from_slice(seed))
}

/// Signs with the salt given.
pub fn sign_with_salt(key: &PrivateKey, pss: Pss, message: &[u8], salt: &[u8]) -> Result<Vec<u8>> {
    let padding = Signing::Pss(pss.salt_length(salt.len()));
    padding.sign(key, &padding.digest(message), |bytes| bytes.copy_from_slice(salt))
}
