//! Making and verifying signatures, with either padding.

use core::fmt;

use super::pss::{self, Layout};
use super::{Pss, block, pkcs1_signature};
use crate::error::invalid;
use crate::heap::*;
use crate::key::public::Usage;
use crate::lanes::Backend;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Hash, PrivateKey, PublicKey, Result};

/// A padding for signatures, with its hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signing {
    /// RSASSA-PSS.
    Pss(Pss),
    /// RSASSA-PKCS1-v1_5, which most other tools use unless told otherwise.
    #[doc(alias = "Pkcs1v15Sign")]
    Pkcs1(Hash),
}

impl Signing {
    /// The padding that [`PrivateKey::sign`] uses with `key`: PSS with SHA-256, or with the hash
    /// that an RSA-PSS key names.
    pub fn for_key(key: &PublicKey) -> Self {
        Self::Pss(Pss::new(pss::limits(key).map_or(Hash::default(), |limits| limits.hash)))
    }

    /// The hash that the message goes through.
    pub fn hash(&self) -> Hash {
        match *self {
            Self::Pss(pss) => pss.hash,
            Self::Pkcs1(hash) => hash,
        }
    }

    /// Checks that `key` can be used with this padding. Call it first to avoid hashing a long
    /// message in vain.
    ///
    /// # Errors
    ///
    /// If the key [cannot protect](PublicKey::check_strength), is too small for the padding, or is an
    /// RSA-PSS key that does not allow it.
    pub fn check(&self, key: &PublicKey) -> Result<()> {
        self.encoding(key).map(drop)
    }

    /// Guesses the padding and hash that `signature` was made with, to help explain to a person why
    /// it did not verify. `None` suggests that it was made with another key.
    ///
    /// This verifies nothing. Do not verify with the padding that it returns, as that would let a
    /// forger choose the hash.
    pub fn recognize(key: &PublicKey, signature: &[u8]) -> Option<Self> {
        let block = recover(key, signature).ok()??;
        let all = Hash::ALL.into_iter().flat_map(|hash| [Self::Pkcs1(hash), Pss::new(hash).into()]);
        // By chance, a block may pass for PSS under a wrong hash, but only with a very long salt.
        let salt_length = |padding: Self| match padding.encoding(key).ok()? {
            Encoding::Pss(layout) => Some(layout.decode(&block)?.0.len() + padding.hash().size()),
            Encoding::Pkcs1(hash) => {
                let digest = &block[block.len() - hash.size()..];
                (block == pkcs1_signature::encode(hash, digest, block.len())).then_some(0)
            }
        };
        let fitting = all.filter_map(|padding| Some((salt_length(padding)?, padding)));
        fitting.min_by_key(|&(length, _)| length).map(|(_, padding)| padding)
    }

    fn encoding(&self, key: &PublicKey) -> Result<Encoding> {
        key.check_strength()?;
        match *self {
            Self::Pss(pss) => pss.layout(key).map(Encoding::Pss),
            Self::Pkcs1(_) if key.usage != Usage::Any => {
                Err(pss::restricted("PSS, not PKCS#1 v1.5"))
            }
            Self::Pkcs1(hash) if key.size() < hash.size() + pkcs1_signature::overhead(hash) => {
                Err(block::key_too_small(key, self))
            }
            Self::Pkcs1(hash) => Ok(Encoding::Pkcs1(hash)),
        }
    }

    pub(super) fn digest(&self, message: &[u8]) -> Vec<u8> {
        self.hash().of_parts(&[message])[..self.hash().size()].to_vec()
    }

    fn check_digest(&self, digest: &[u8]) -> Result<()> {
        let (hash, length) = (self.hash(), digest.len());
        if length == hash.size() {
            return Ok(());
        }
        let cause = format!("the digest is {length} bytes, but {hash} gives {}", hash.size());
        let hint = match Hash::ALL.into_iter().find(|other| other.size() == length) {
            Some(other) => &format!("if {other} made it, choose the hash {}", other.name()),
            None => "check that it is one whole digest, and name the hash that made it",
        };
        Err(invalid(cause, hint))
    }

    /// Signs with the salt that `draw` supplies.
    pub(super) fn sign(
        &self,
        key: &PrivateKey,
        digest: &[u8],
        draw: impl FnOnce(&mut [u8]),
    ) -> Result<Vec<u8>> {
        let public = key.public_key();
        self.check_digest(digest)?;
        let encoded = match self.encoding(public)? {
            Encoding::Pss(layout) => {
                let mut salt = vec![0; layout.salt_length];
                draw(&mut salt);
                layout.encode(digest, &salt)
            }
            Encoding::Pkcs1(hash) => pkcs1_signature::encode(hash, digest, public.size()),
        };
        // The blind is always the system's, whoever supplies the salt.
        let (number, mut random) = (Limbs::from_be_bytes(&encoded), Random::from_system()?);
        Ok(block::publish(public, &key.apply(&number, Backend::current()?, &mut random)?))
    }
}

/// A padding that is known to suit the key.
enum Encoding {
    Pss(Layout),
    Pkcs1(Hash),
}

/// The block inside a signature, unless the signature is not below the modulus.
fn recover(key: &PublicKey, signature: &[u8]) -> Result<Option<Vec<u8>>> {
    let number = block::read(key, "signature", signature)?;
    Ok(number.map(|number| key.apply(&number).to_be_bytes(key.size()).to_vec()))
}

impl From<Pss> for Signing {
    fn from(pss: Pss) -> Self {
        Self::Pss(pss)
    }
}

impl fmt::Display for Signing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pss(pss) => pss.fmt(f),
            Self::Pkcs1(hash) => f.pad(&format!("PKCS#1 v1.5 with {hash}")),
        }
    }
}

impl PrivateKey {
    /// Signs a message with PSS and SHA-256, or with the settings that an RSA-PSS key names.
    ///
    /// # Errors
    ///
    /// If the key [cannot protect](PublicKey::check_strength), or the operating system gives no
    /// randomness.
    ///
    /// ```
    /// let key = rsakit::PrivateKey::generate(2048)?;
    /// let signature = key.sign(b"hello")?;
    /// assert!(key.public_key().verify(b"hello", &signature).is_ok());
    /// assert!(key.public_key().verify(b"hullo", &signature).is_err());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    #[doc(alias("pss_sign", "sign_with_rng"))]
    pub fn sign(&self, message: &[u8]) -> Result<Vec<u8>> {
        self.sign_with(Signing::for_key(self.public_key()), message)
    }

    /// Signs a message with a padding of your choice: a [`Pss`], or any [`Signing`].
    ///
    /// # Errors
    ///
    /// As for [`sign`](Self::sign), and if this is an RSA-PSS key that does not allow the padding.
    #[doc(alias = "pkcs1v15_sign")]
    pub fn sign_with(&self, padding: impl Into<Signing>, message: &[u8]) -> Result<Vec<u8>> {
        let padding = padding.into();
        self.sign_digest(padding, &padding.digest(message))
    }

    /// Signs a message, given only its digest. A [`Hasher`](crate::Hasher) can compute the digest
    /// from a stream.
    ///
    /// # Errors
    ///
    /// As for [`sign_with`](Self::sign_with), and if the digest does not have the hash's length.
    #[doc(alias("pkcs1v15_sign_prehash", "pss_sign_prehash"))]
    pub fn sign_digest(&self, padding: impl Into<Signing>, digest: &[u8]) -> Result<Vec<u8>> {
        let padding = padding.into();
        wiping_stack(|| {
            let mut random = Random::from_system()?;
            padding.sign(self, digest, |salt| random.fill(salt))
        })
    }
}

impl PublicKey {
    /// Verifies a signature of the kind that [`PrivateKey::sign`] makes: PSS with SHA-256, and a
    /// salt of any length. An RSA-PSS key that names its own settings uses those.
    ///
    /// # Errors
    ///
    /// [`WrongLength`](ErrorKind::WrongLength) if the signature does not have the key's size, and
    /// [`BadSignature`](ErrorKind::BadSignature) if it does not match the key and the message.
    /// [`WeakKey`](ErrorKind::WeakKey) if the key [cannot protect](Self::check_strength).
    #[doc(alias = "pss_verify")]
    pub fn verify(&self, message: &[u8], signature: &[u8]) -> Result<()> {
        self.verify_with(Signing::for_key(self), message, signature)
    }

    /// Verifies a signature with the padding that the signer used: a [`Pss`], or any [`Signing`].
    ///
    /// # Errors
    ///
    /// As for [`verify`](Self::verify) and [`Signing::check`].
    #[doc(alias = "pkcs1v15_verify")]
    pub fn verify_with(
        &self,
        padding: impl Into<Signing>,
        message: &[u8],
        signature: &[u8],
    ) -> Result<()> {
        let padding = padding.into();
        self.verify_digest(padding, &padding.digest(message), signature)
    }

    /// Verifies a signature, given only the digest of the message.
    ///
    /// # Errors
    ///
    /// As for [`verify_with`](Self::verify_with), and if the digest does not have the hash's
    /// length.
    #[doc(alias("pkcs1v15_verify_prehash", "pss_verify_prehash"))]
    pub fn verify_digest(
        &self,
        padding: impl Into<Signing>,
        digest: &[u8],
        signature: &[u8],
    ) -> Result<()> {
        let padding = padding.into();
        padding.check_digest(digest)?;
        let encoding = padding.encoding(self)?;
        let good = recover(self, signature)?.is_some_and(|block| match encoding {
            Encoding::Pss(layout) => layout.matches(&block, digest),
            Encoding::Pkcs1(hash) => block == pkcs1_signature::encode(hash, digest, block.len()),
        });
        if good {
            return Ok(());
        }
        Err(Error::new(ErrorKind::BadSignature, "the signature does not match").with_hint(
            "check the key, the message, and that the padding and hash are the signer's",
        ))
    }
}

#[cfg(test)]
mod tests;
