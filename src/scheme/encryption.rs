//! Encrypting and decrypting one block, with either padding.

use core::fmt;

use zeroize::Zeroizing;

use super::{Oaep, block, pkcs1_encryption};
use crate::heap::*;
use crate::key::public::Usage;
use crate::lanes::Backend;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::{declassify, wiping_stack};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// A padding for encryption. The default is OAEP with SHA-256.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encryption {
    /// RSAES-OAEP.
    Oaep(Oaep),
    /// RSAES-PKCS1-v1_5, for old systems only.
    ///
    /// A wrong key or a damaged ciphertext gives **bytes that look random, and no error**. This is
    /// called implicit rejection. An error would let an attacker who can submit ciphertexts decrypt
    /// any message for this key (Bleichenbacher's attack). For the same reason, never let a sender
    /// see whether the result made sense.
    #[doc(alias = "Pkcs1v15Encrypt")]
    Pkcs1,
}

impl Encryption {
    /// The longest message, in bytes, that `key` encrypts with this padding.
    ///
    /// # Errors
    ///
    /// If the key is an RSA-PSS key, or too small even for an empty message.
    pub fn capacity(&self, key: &PublicKey) -> Result<usize> {
        if key.usage != Usage::Any {
            let cause = "this is an RSA-PSS key, which only makes and verifies signatures";
            return Err(Error::new(ErrorKind::Restricted, cause)
                .with_hint("use a plain RSA key for encryption"));
        }
        let overhead = match self {
            Self::Oaep(oaep) => oaep.overhead(),
            Self::Pkcs1 => pkcs1_encryption::OVERHEAD,
        };
        key.size().checked_sub(overhead).ok_or_else(|| block::key_too_small(key, self))
    }

    /// Encrypts with the random bytes that `draw` supplies.
    pub(super) fn seal(
        &self,
        key: &PublicKey,
        message: &[u8],
        draw: impl FnOnce(&mut [u8]),
    ) -> Result<Vec<u8>> {
        key.check_strength()?;
        let (length, capacity) = (message.len(), self.capacity(key)?);
        if length > capacity {
            let cause = format!(
                "the message is {length} bytes, but this {}-bit key holds at most {capacity} with {self}",
                key.bits()
            );
            return Err(Error::new(ErrorKind::MessageTooLong, cause)
                .with_hint("use `rsakit::scheme::jwe` to encrypt data of any usual size"));
        }
        let mut seed = Zeroizing::new(match self {
            Self::Oaep(oaep) => vec![0; oaep.seed_length()],
            Self::Pkcs1 => vec![0; pkcs1_encryption::seed_length(key.size(), length)],
        });
        draw(&mut seed);
        let mut padded = Zeroizing::new(vec![0; key.size()]);
        match self {
            Self::Oaep(oaep) => oaep.pad(&mut padded, message, &seed),
            Self::Pkcs1 => pkcs1_encryption::pad(&mut padded, message, &seed),
        }
        Ok(block::publish(key, &key.apply(&Limbs::from_be_bytes(&padded))))
    }

    /// Decrypts, and makes nothing public. Its errors depend on public values alone.
    pub(super) fn open(&self, key: &PrivateKey, ciphertext: &[u8]) -> Result<Opened> {
        let public = key.public_key();
        self.capacity(public)?;
        let sealed = block::read(public, "ciphertext", ciphertext)?.ok_or_else(failure)?;
        let number = key.apply(&sealed, Backend::current()?, &mut Random::from_system()?)?;
        let mut block = number.to_be_bytes(public.size());
        let (valid, length) = match self {
            Self::Oaep(oaep) => oaep.unpad(&mut block),
            Self::Pkcs1 => (Choice::YES, pkcs1_encryption::unpad(&mut block, key, ciphertext)),
        };
        Ok(Opened { block, valid, length })
    }
}

/// If `valid`, the message is the last `length` bytes of `block`. All three are secret.
pub(super) struct Opened {
    pub(super) block: Zeroizing<Vec<u8>>,
    pub(super) valid: Choice,
    pub(super) length: u64,
}

/// The one error for every ciphertext that does not decrypt.
pub(super) fn failure() -> Error {
    Error::new(ErrorKind::Decryption, "decryption failed")
        .with_hint("check the key, and that the padding, hashes and label are the sender's")
}

impl Default for Encryption {
    fn default() -> Self {
        Self::Oaep(Oaep::default())
    }
}

impl From<Oaep> for Encryption {
    fn from(oaep: Oaep) -> Self {
        Self::Oaep(oaep)
    }
}

impl fmt::Display for Encryption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Oaep(oaep) => f.pad(&oaep.describe()),
            Self::Pkcs1 => f.pad("PKCS#1 v1.5"),
        }
    }
}

impl PublicKey {
    /// Encrypts a short message with OAEP and SHA-256.
    ///
    /// # Errors
    ///
    /// If the message is longer than [`size`](Self::size) - 66 bytes, or the key is an RSA-PSS key
    /// or [cannot protect](Self::check_strength).
    #[doc(alias = "oaep_encrypt")]
    pub fn encrypt(&self, message: &[u8]) -> Result<Vec<u8>> {
        self.encrypt_with(Encryption::default(), message)
    }

    /// Encrypts a short message with a padding of your choice: an [`Oaep`], or any [`Encryption`].
    ///
    /// # Errors
    ///
    /// If the message is longer than [`Encryption::capacity`], or the key is an RSA-PSS key or
    /// [cannot protect](Self::check_strength).
    #[doc(alias = "pkcs1v15_encrypt")]
    pub fn encrypt_with(&self, padding: impl Into<Encryption>, message: &[u8]) -> Result<Vec<u8>> {
        let padding = padding.into();
        wiping_stack(|| {
            let mut random = Random::from_system()?;
            padding.seal(self, message, |seed| match padding {
                Encryption::Oaep(_) => random.fill(seed),
                Encryption::Pkcs1 => pkcs1_encryption::fill_nonzero(seed, &mut random),
            })
        })
    }
}

impl PrivateKey {
    /// Decrypts what [`PublicKey::encrypt`] made.
    ///
    /// # Errors
    ///
    /// If the ciphertext has the wrong length or does not decrypt, or if this is an RSA-PSS key.
    /// Every fault in the padding takes the same time and gives the same error.
    #[doc(alias("oaep_decrypt", "decrypt_blinded"))]
    pub fn decrypt(&self, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        self.decrypt_with(Encryption::default(), ciphertext)
    }

    /// Decrypts with the padding that the sender used: an [`Oaep`], or any [`Encryption`].
    ///
    /// # Errors
    ///
    /// The same as for [`decrypt`](Self::decrypt), with one exception. With [`Encryption::Pkcs1`],
    /// bad padding is not an error, and gives bytes that look random.
    #[doc(alias = "pkcs1v15_decrypt")]
    pub fn decrypt_with(
        &self,
        padding: impl Into<Encryption>,
        ciphertext: &[u8],
    ) -> Result<Zeroizing<Vec<u8>>> {
        let padding = padding.into();
        wiping_stack(|| {
            let Opened { block, valid, length } = padding.open(self, ciphertext)?;
            // The caller learns whether it decrypted (with v1.5, always), and then the length.
            if !valid.declassify() {
                return Err(failure());
            }
            Ok(Zeroizing::new(block[block.len() - declassify(length) as usize..].to_vec()))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::mgf1::mask;
    use super::*;
    use crate::Hash;

    fn key() -> PrivateKey {
        PrivateKey::builder(1024).allow_weak(true).generate().unwrap()
    }

    fn raw(key: &PrivateKey, padded: &[u8]) -> Vec<u8> {
        block::publish(&key.public, &key.public.apply(&Limbs::from_be_bytes(padded)))
    }

    #[test]
    fn each_fault_of_an_oaep_block_gives_the_one_error() {
        let key = key();
        let seal = |change: fn(&mut [u8])| {
            let mut padded = [0; 128];
            padded[33..65].copy_from_slice(&Hash::Sha256.of_parts(&[])[..32]);
            padded[124..].copy_from_slice(&[1, 0, 1, 7]);
            change(&mut padded);
            let (seed, data) = padded[1..].split_at_mut(32);
            mask(Hash::Sha256, data, seed);
            mask(Hash::Sha256, seed, data);
            raw(&key, &padded)
        };
        assert_eq!(*key.decrypt(&seal(|_| {})).unwrap(), [0, 1, 7]);
        let faults: [fn(&mut [u8]); 6] = [
            |padded| padded[0] = 1,
            |padded| padded[33] ^= 1,
            |padded| padded[64] ^= 1,
            |padded| padded[65] = 2,
            |padded| padded[124] = 0x81,
            |padded| padded[124..].fill(0),
        ];
        for fault in faults {
            assert_eq!(key.decrypt(&seal(fault)).unwrap_err(), failure());
        }
    }

    #[test]
    fn each_fault_of_a_pkcs1_block_gives_a_substitute() {
        let key = key();
        let open = |start: [u8; 2], zero: usize| {
            let mut padded = [7; 128];
            padded[zero] = 0;
            padded[..2].copy_from_slice(&start);
            key.decrypt_with(Encryption::Pkcs1, &raw(&key, &padded)).unwrap().to_vec()
        };
        assert_eq!(open([0, 2], 10), [7; 117]);
        assert_eq!(open([0, 2], 127), [0u8; 0]);
        for (start, zero) in [([1, 2], 10), ([0, 1], 10), ([0, 0], 10), ([0, 2], 9), ([0, 2], 2)] {
            let substitute = open(start, zero);
            assert!(substitute.len() <= 117 && !substitute.ends_with(&[7; 8]));
            assert_eq!(substitute, open(start, zero));
        }
        assert!(!open([0, 2], 0).ends_with(&[7; 8]), "no separator");
    }

    #[test]
    fn padding_takes_every_byte_but_zero() {
        let mut bytes = vec![0; 20_000];
        pkcs1_encryption::fill_nonzero(&mut bytes, &mut Random::from_seed(&[1; 32]));
        assert!((0..=255).all(|byte| bytes.contains(&byte) == (byte != 0)));
    }
}
