//! An encrypted part of a key file, with all that is needed to decrypt it except the passphrase.

use std::fmt;

use super::cipher::Cipher;
use super::kdf::Kdf;
use crate::Result;
use crate::format::fault::{cut_short, misshapen, wrong_passphrase};
use crate::secret::random::Random;
use crate::secret::secrecy::{declassify_all, wiping_stack};

/// A ciphertext with its cipher and its key derivation, whose settings are within the limits.
pub(in crate::format) struct Lock {
    pub(in crate::format) kdf: Kdf,
    salt: Vec<u8>,
    cipher: Cipher,
    /// `None` if the IV is derived from the passphrase, along with the key.
    iv: Option<Vec<u8>>,
    /// The ciphertext.
    pub(in crate::format) sealed: Vec<u8>,
    /// The length of a MAC's key that is derived after the cipher's key and IV. Only PuTTY has one.
    pub(in crate::format) mac_key_length: usize,
}

impl Lock {
    pub(in crate::format) fn new(
        kdf: Kdf,
        salt: &[u8],
        cipher: Cipher,
        iv: Option<&[u8]>,
        sealed: &[u8],
    ) -> Result<Self> {
        kdf.check(salt)?;
        if iv.is_some_and(|iv| iv.len() != cipher.iv_length()) {
            return Err(misshapen());
        }
        if !cipher.could_have_made(sealed) {
            return Err(cut_short());
        }
        let (salt, iv, sealed) = (salt.to_vec(), iv.map(<[u8]>::to_vec), sealed.to_vec());
        Ok(Self { kdf, salt, cipher, iv, sealed, mac_key_length: 0 })
    }

    /// Decrypts the ciphertext, and returns what `read` makes of the plaintext and the MAC's key.
    /// Most of the ciphers cannot tell a wrong passphrase, so `read` must return `None` for a
    /// plaintext that is noise.
    pub(in crate::format) fn open<T>(
        &self,
        passphrase: &[u8],
        read: impl Fn(&[u8], &[u8]) -> Result<Option<T>>,
    ) -> Result<T> {
        let iv_length = if self.iv.is_some() { 0 } else { self.cipher.iv_length() };
        let lengths = [self.cipher.key_length(), iv_length, self.mac_key_length];
        for spelling in self.kdf.spellings(passphrase) {
            // The stack is wiped before `read` runs. Otherwise a secret left there could be copied
            // to the heap, in the padding bytes of a struct that `read` builds.
            let derived = wiping_stack(|| self.kdf.derive(&spelling, &self.salt, lengths))?;
            let (key, rest) = derived.split_at(lengths[0]);
            let (iv, mac_key) = rest.split_at(iv_length);
            let iv = self.iv.as_deref().unwrap_or(iv);
            let plain = wiping_stack(|| self.cipher.decrypt(key, iv, &self.sealed))?;
            if let Some(found) = read(&plain, mac_key)? {
                return Ok(found);
            }
        }
        Err(wrong_passphrase())
    }

    /// The warning for a key under a broken cipher or one of the schemes before PBES2.
    pub(in crate::format) fn weakness(&self) -> Option<String> {
        let is_old = matches!(self.kdf, Kdf::Pbkdf1 { .. } | Kdf::Pkcs12 { .. });
        (is_old || self.cipher.is_weak()).then(|| {
            format!("the key's protection is weak ({self}); convert it into a new file to have AES")
        })
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.cipher, self.kdf)
    }
}

/// A new salt or IV.
pub(in crate::format) fn fresh_bytes() -> Result<[u8; 16]> {
    let mut bytes = [0; 16];
    Random::from_system()?.fill(&mut bytes);
    // A salt or an IV is public: it is written to the file as it is.
    declassify_all(&mut bytes);
    Ok(bytes)
}
