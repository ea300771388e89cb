//! Keys under a passphrase. Every format derives a secret, decrypts, and reads what comes out.

pub(super) mod cipher;
pub(super) mod kdf;
mod scrypt;

use std::fmt;

use cipher::Cipher;
use kdf::Kdf;

use super::fault::{cut_short, misshapen, wrong_passphrase};
use super::{Entry, asn1, ssh};
use crate::Result;
use crate::secret::random::Random;
use crate::secret::secrecy::declassify_all;

/// A key that is still encrypted, with parameters that are known to be within the limits.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Lock {
    kdf: Kdf,
    salt: Vec<u8>,
    cipher: Cipher,
    /// Unless it is derived along with the key.
    iv: Option<Vec<u8>>,
    sealed: Vec<u8>,
    contents: Contents,
}

/// What decryption gives.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Contents {
    Der,
    OpenSsh,
    Ppk(ssh::ppk::Envelope),
}

impl Lock {
    pub(super) fn new(
        kdf: Kdf,
        salt: &[u8],
        cipher: Cipher,
        iv: Option<&[u8]>,
        sealed: &[u8],
        contents: Contents,
    ) -> Result<Self> {
        kdf.check(salt)?;
        if iv.is_some_and(|iv| iv.len() != cipher.iv_length()) {
            return Err(misshapen());
        }
        if !cipher.could_have_made(sealed) {
            return Err(cut_short());
        }
        let (salt, iv, sealed) = (salt.to_vec(), iv.map(<[u8]>::to_vec), sealed.to_vec());
        Ok(Self { kdf, salt, cipher, iv, sealed, contents })
    }

    /// The private key inside.
    pub(super) fn open(&self, passphrase: &[u8]) -> Result<Entry> {
        let key_length = self.cipher.key_length();
        let iv_length = if self.iv.is_some() { 0 } else { self.cipher.iv_length() };
        let mac_length = match &self.contents {
            Contents::Ppk(envelope) => envelope.mac_key_length(),
            _ => 0,
        };
        let derived =
            self.kdf.derive(passphrase, &self.salt, key_length + iv_length + mac_length)?;
        let (key, rest) = derived.split_at(key_length);
        let (iv, mac_key) = rest.split_at(iv_length);
        let plain = self.cipher.decrypt(key, self.iv.as_deref().unwrap_or(iv), &self.sealed)?;
        match &self.contents {
            Contents::Der if asn1::starts_as_private_key(&plain) => {
                asn1::read(&plain)?.filter(|entry| entry.has_secrets()).ok_or_else(misshapen)
            }
            Contents::OpenSsh => ssh::private::read_section(&plain)?.ok_or_else(wrong_passphrase),
            Contents::Ppk(envelope) if envelope.authenticates(mac_key, &plain) => {
                envelope.read_private(&plain)
            }
            _ => Err(wrong_passphrase()),
        }
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.cipher, self.kdf)
    }
}

/// A new salt or IV.
pub(super) fn fresh_bytes() -> Result<[u8; 16]> {
    let mut bytes = [0; 16];
    Random::from_system()?.fill(&mut bytes);
    // They are written to the file as they are.
    declassify_all(&mut bytes);
    Ok(bytes)
}
