//! The padding of RSAES-OAEP (RFC 8017, section 7.1).

use core::fmt;

use super::mgf1;
use crate::Hash;
use crate::hash::MAX_DIGEST_BYTES;
use crate::heap::*;
use crate::secret::choice::Choice;

/// The settings of OAEP, on which sender and recipient must agree. The default is SHA-256.
///
/// ```
/// use rsakit::{Hash, PrivateKey, scheme::Oaep};
///
/// let key = PrivateKey::generate(2048)?;
/// let oaep = Oaep::new(Hash::Sha512).label(b"backups");
/// let sealed = key.public_key().encrypt_with(oaep, b"hello")?;
/// assert_eq!(key.decrypt_with(oaep, &sealed)?.as_slice(), b"hello");
/// assert!(key.decrypt_with(oaep.label(b"other"), &sealed).is_err());
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Oaep {
    hash: Hash,
    mgf1_hash: Hash,
    label_digest: [u8; MAX_DIGEST_BYTES],
}

impl Oaep {
    /// OAEP with `hash` for both the label and MGF1, and an empty label.
    pub fn new(hash: Hash) -> Self {
        Self { hash, mgf1_hash: hash, label_digest: hash.of_parts(&[]) }
    }

    /// Sets a separate hash for MGF1, the mask generation function. Java's default provider uses
    /// SHA-1 there, whatever the main hash is.
    pub fn mgf1_hash(self, mgf1_hash: Hash) -> Self {
        Self { mgf1_hash, ..self }
    }

    /// Binds the ciphertext to a label, so that it decrypts only with the same label. The label is
    /// not stored in the ciphertext, and need not be secret.
    pub fn label(self, label: &[u8]) -> Self {
        Self { label_digest: self.hash.of_parts(&[label]), ..self }
    }

    pub(super) fn seed_length(&self) -> usize {
        self.hash.size()
    }

    /// The bytes of a block that hold no message.
    pub(super) fn overhead(&self) -> usize {
        2 * self.hash.size() + 2
    }

    /// Fills a zeroed block: 00 || seed || digest of the label || 00 ... 00 01 || message, masked.
    pub(super) fn pad(&self, block: &mut [u8], message: &[u8], seed: &[u8]) {
        let size = self.hash.size();
        let (masked_seed, data) = block[1..].split_at_mut(size);
        let start = data.len() - message.len();
        data[..size].copy_from_slice(&self.label_digest[..size]);
        data[start - 1] = 1;
        data[start..].copy_from_slice(message);
        masked_seed.copy_from_slice(seed);
        mgf1::mask(self.mgf1_hash, data, masked_seed);
        mgf1::mask(self.mgf1_hash, masked_seed, data);
    }

    /// Unmasks a block. Returns, as secrets, whether it is sound and the length of the message
    /// at its end. Telling one fault from another would allow Manger's attack.
    pub(super) fn unpad(&self, block: &mut [u8]) -> (Choice, u64) {
        let size = self.hash.size();
        let mut valid = Choice::zero(block[0].into());
        let (seed, data) = block[1..].split_at_mut(size);
        mgf1::mask(self.mgf1_hash, seed, data);
        mgf1::mask(self.mgf1_hash, data, seed);
        let (label_digest, padded) = data.split_at(size);
        valid = valid & Choice::equal_bytes(label_digest, &self.label_digest[..size]);
        let (mut in_zeros, mut length) = (Choice::YES, 0);
        for (&byte, following) in padded.iter().zip((0..padded.len() as u64).rev()) {
            let ends_here = in_zeros & !Choice::zero(byte.into());
            valid = valid & (!ends_here | Choice::equal(byte.into(), 1));
            length = ends_here.select(following, length);
            in_zeros = in_zeros & !ends_here;
        }
        (valid & !in_zeros, length)
    }

    pub(super) fn describe(&self) -> String {
        format!("OAEP and {}", mgf1::describe(self.hash, self.mgf1_hash))
    }
}

impl Default for Oaep {
    fn default() -> Self {
        Self::new(Hash::default())
    }
}

impl fmt::Debug for Oaep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Oaep")
            .field("hash", &self.hash)
            .field("mgf1_hash", &self.mgf1_hash)
            .field("labelled", &(self.label_digest != self.hash.of_parts(&[])))
            .finish()
    }
}
