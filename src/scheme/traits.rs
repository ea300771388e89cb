//! The `signature` crate's traits, for code that is generic over the algorithm.

use rand_core::TryCryptoRng;
use signature::hazmat::{PrehashSigner, PrehashVerifier, RandomizedPrehashSigner};
use signature::{Keypair, RandomizedSigner, SignatureEncoding, Signer, Verifier};
use zeroize::ZeroizeOnDrop;

use super::Signing;
use crate::heap::*;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// The bytes of a signature, in the type that [`SigningKey`] returns and [`VerifyingKey`] takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature(Vec<u8>);

/// A private key paired with a padding, so that it can implement [`Signer`]. With the feature
/// `formats`, the builders of the `x509-cert` crate accept it too.
///
/// ```
/// use rsakit::scheme::signature::{Keypair, Signer, Verifier};
/// use rsakit::scheme::{Pss, SigningKey};
///
/// let signer = SigningKey::new(rsakit::PrivateKey::generate(2048)?, Pss::default())?;
/// let signature = signer.try_sign(b"hello")?;
/// signer.verifying_key().verify(b"hello", &signature)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SigningKey {
    pub(super) key: PrivateKey,
    pub(super) padding: Signing,
}

/// A public key paired with a padding, so that it can implement [`Verifier`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyingKey {
    key: PublicKey,
    padding: Signing,
}

impl SigningKey {
    /// Pairs a key with a padding.
    ///
    /// # Errors
    ///
    /// As for [`Signing::check`].
    pub fn new(key: PrivateKey, padding: impl Into<Signing>) -> Result<Self> {
        let padding = padding.into();
        padding.check(key.public_key()).map(|()| Self { key, padding })
    }
}

impl VerifyingKey {
    /// Pairs a key with a padding.
    ///
    /// # Errors
    ///
    /// As for [`Signing::check`].
    pub fn new(key: PublicKey, padding: impl Into<Signing>) -> Result<Self> {
        let padding = padding.into();
        padding.check(&key).map(|()| Self { key, padding })
    }
}

impl AsRef<PublicKey> for VerifyingKey {
    fn as_ref(&self) -> &PublicKey {
        &self.key
    }
}

impl ZeroizeOnDrop for SigningKey {}

impl Keypair for SigningKey {
    type VerifyingKey = VerifyingKey;

    fn verifying_key(&self) -> VerifyingKey {
        VerifyingKey { key: self.key.public_key().clone(), padding: self.padding }
    }
}

impl Signer<Signature> for SigningKey {
    fn try_sign(&self, message: &[u8]) -> signature::Result<Signature> {
        self.sign_prehash(&self.padding.digest(message))
    }
}

impl PrehashSigner<Signature> for SigningKey {
    fn sign_prehash(&self, digest: &[u8]) -> signature::Result<Signature> {
        Ok(Signature(self.key.sign_digest(self.padding, digest)?))
    }
}

impl RandomizedSigner<Signature> for SigningKey {
    fn try_sign_with_rng<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        message: &[u8],
    ) -> signature::Result<Signature> {
        self.sign_prehash_with_rng(rng, &self.padding.digest(message))
    }
}

impl RandomizedPrehashSigner<Signature> for SigningKey {
    fn sign_prehash_with_rng<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        digest: &[u8],
    ) -> signature::Result<Signature> {
        wiping_stack(|| {
            let mut random = Random::from_rng(rng)?;
            Ok(Signature(self.padding.sign(&self.key, digest, |salt| random.fill(salt))?))
        })
    }
}

impl Verifier<Signature> for VerifyingKey {
    fn verify(&self, message: &[u8], signature: &Signature) -> signature::Result<()> {
        Ok(self.key.verify_with(self.padding, message, &signature.0)?)
    }
}

impl PrehashVerifier<Signature> for VerifyingKey {
    fn verify_prehash(&self, digest: &[u8], signature: &Signature) -> signature::Result<()> {
        Ok(self.key.verify_digest(self.padding, digest, &signature.0)?)
    }
}

/// The errors of the `signature` crate are opaque on purpose, so that they do not reveal why a
/// signature failed. The original error is therefore kept as the source only if the system or its
/// random generator failed.
impl From<Error> for signature::Error {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Random | ErrorKind::System => Self::from_source(error),
            _ => Self::new(),
        }
    }
}

impl SignatureEncoding for Signature {
    type Repr = Vec<u8>;
}

impl From<&[u8]> for Signature {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.to_vec())
    }
}

impl From<Signature> for Vec<u8> {
    fn from(signature: Signature) -> Self {
        signature.0
    }
}

impl AsRef<[u8]> for Signature {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
