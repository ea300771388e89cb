//! The private key, and access to its numbers.

use core::fmt;

use zeroize::{ZeroizeOnDrop, Zeroizing};

use super::PublicKey;
use crate::heap::*;
use crate::secret::limbs::Limbs;

/// An RSA private key. Its numbers are wiped on drop, and `Debug` shows only the public ones.
///
/// ```
/// let key = rsakit::PrivateKey::generate(3072)?;
/// let sealed = key.public_key().encrypt(b"hello")?;
/// assert_eq!(key.decrypt(&sealed)?.as_slice(), b"hello");
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone)]
#[doc(alias = "RsaPrivateKey")]
pub struct PrivateKey {
    pub(crate) public: PublicKey,
    /// The private exponent as it was given. It may be 1/e mod phi(n), and not mod the lcm.
    pub(crate) d: Limbs,
    /// Two or more, in the order p, q, r3...
    pub(crate) factors: Vec<Factor>,
}

/// A prime of the modulus, with its values for the Chinese remainder theorem.
#[derive(Clone)]
pub(crate) struct Factor {
    pub(crate) prime: Limbs,
    /// d mod (prime - 1).
    pub(crate) exponent: Limbs,
    /// With the primes in the order q, p, r3..., this is the inverse mod this prime of the product
    /// of the earlier ones. So p's coefficient is PKCS#1's qInv, and q's is 1.
    pub(crate) coefficient: Limbs,
}

/// The indices of `count` factors in the order that PKCS#1 combines them: q, p, r3...
pub(crate) fn combining_order(count: usize) -> impl Iterator<Item = usize> {
    [1, 0].into_iter().chain(2..count)
}

impl PrivateKey {
    /// The public half.
    #[doc(alias("to_public_key", "as_public_key"))]
    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    /// Lets the key sign even if it cannot protect, as [`PublicKey::allow_weak`] does for its public
    /// half. A weak key decrypts without this.
    #[must_use]
    pub fn allow_weak(self) -> Self {
        Self { public: self.public.allow_weak(), ..self }
    }

    /// The size of the modulus in bits.
    pub fn bits(&self) -> usize {
        self.public.bits()
    }

    /// The secret exponent d, as big-endian bytes.
    #[doc(alias = "d")]
    pub fn private_exponent(&self) -> Zeroizing<Vec<u8>> {
        self.d.to_shortest_be_bytes()
    }

    /// The secret primes p, q and any others, each as big-endian bytes.
    pub fn primes(&self) -> Vec<Zeroizing<Vec<u8>>> {
        self.factors.iter().map(|factor| factor.prime.to_shortest_be_bytes()).collect()
    }

    /// The secret dP, which is d mod (p - 1), as big-endian bytes.
    pub fn dp(&self) -> Zeroizing<Vec<u8>> {
        self.factors[0].exponent.to_shortest_be_bytes()
    }

    /// The secret dQ, which is d mod (q - 1), as big-endian bytes.
    pub fn dq(&self) -> Zeroizing<Vec<u8>> {
        self.factors[1].exponent.to_shortest_be_bytes()
    }

    /// The secret qInv, which is the inverse of q mod p, as big-endian bytes.
    #[doc(alias = "crt_coefficient")]
    pub fn qinv(&self) -> Zeroizing<Vec<u8>> {
        self.factors[0].coefficient.to_shortest_be_bytes()
    }
}

impl AsRef<PublicKey> for PrivateKey {
    fn as_ref(&self) -> &PublicKey {
        &self.public
    }
}

impl From<&PrivateKey> for PublicKey {
    fn from(key: &PrivateKey) -> Self {
        key.public.clone()
    }
}

impl From<PrivateKey> for PublicKey {
    fn from(key: PrivateKey) -> Self {
        key.public
    }
}

/// Two keys are equal if they have the same n and e. A restriction from a key's file, such as to
/// PSS signatures, is not compared.
impl PartialEq for PrivateKey {
    fn eq(&self, other: &Self) -> bool {
        self.public == other.public
    }
}

impl Eq for PrivateKey {}

impl ZeroizeOnDrop for PrivateKey {}

impl fmt::Debug for PrivateKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PrivateKey").field("public", &self.public).finish_non_exhaustive()
    }
}
