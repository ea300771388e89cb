//! The public half of a key.

use core::fmt;
use core::hash::{Hash, Hasher};

use num_bigint::BigUint;

use crate::error::check_bits;
use crate::lanes::{Backend, Modulus};
use crate::primality::trial::small_factor;
use crate::{Error, ErrorKind, Result};

/// The largest modulus that is made, read or used.
pub(crate) const MAX_KEY_BITS: usize = 16384;

/// A modulus below this size protects nothing, as it can be factored with modest means.
const LEAST_BITS: usize = 1024;

/// No modulus has a factor up to here, by the public-key validation of NIST SP 800-89, 5.3.3.
const SMALL_FACTOR_BOUND: u64 = 751;

/// The usual public exponent, and the least that FIPS 186-5 allows.
pub(crate) const DEFAULT_EXPONENT: u32 = 65537;

const MAX_EXPONENT_BITS: u64 = 256;

/// An RSA public key: a modulus n and an exponent e.
///
/// A key of any size can be read and written, but one that cannot protect does not encrypt, sign or
/// verify: see [`check_strength`](Self::check_strength).
///
/// ```
/// let key = rsakit::PrivateKey::generate(2048)?;
/// let public = key.public_key();
/// assert_eq!(public.bits(), 2048);
/// assert_eq!(*public.exponent(), 65537u32.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone)]
#[doc(alias = "RsaPublicKey")]
pub struct PublicKey {
    n: BigUint,
    e: BigUint,
    pub(super) montgomery: Modulus,
    pub(crate) usage: Usage,
    /// The least factor of n up to [`SMALL_FACTOR_BOUND`]. It is sought once, and not for each use.
    small_factor: Option<u64>,
    allows_weak: bool,
}

/// What a key's file allows it to be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Any,
    /// An RSA-PSS key (RFC 4055). It may be used only for PSS signatures, and its file may fix
    /// their parameters.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only a file restricts a key"))]
    Pss(Option<PssLimits>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PssLimits {
    pub(crate) hash: crate::Hash,
    pub(crate) mgf1_hash: crate::Hash,
    /// The least length of a salt, in bytes.
    pub(crate) salt_length: usize,
}

impl PublicKey {
    /// A key from its numbers.
    ///
    /// # Errors
    ///
    /// Unless `modulus` is odd with at most 16384 bits, and `exponent` is odd, at least 3, below
    /// 2^256 and below the modulus.
    pub fn new(modulus: BigUint, exponent: BigUint) -> Result<Self> {
        check_size(modulus.bits())?;
        if !modulus.bit(0) {
            return Err(invalid_key("the modulus n is even"));
        }
        if let Some(fault) = exponent_fault(&exponent, Some(&modulus)) {
            return Err(invalid_key(fault));
        }

        Ok(Self {
            small_factor: small_factor(&modulus, SMALL_FACTOR_BOUND),
            montgomery: Modulus::new(&modulus, Backend::current_or_fastest()),
            n: modulus,
            e: exponent,
            usage: Usage::Any,
            allows_weak: false,
        })
    }

    /// Checks that the key can protect. Encrypting, signing and verifying all run this check, so
    /// call it only to learn of a bad key early. A key below 2048 [`bits`](Self::bits) passes from
    /// 1024 up, but should be replaced.
    ///
    /// # Errors
    ///
    /// [`WeakKey`](ErrorKind::WeakKey) if the modulus has fewer than 1024 bits or a factor below
    /// 752, unless [`allow_weak`](Self::allow_weak) was called.
    pub fn check_strength(&self) -> Result<()> {
        let fault = match self.small_factor {
            _ if self.allows_weak => return Ok(()),
            _ if self.bits() < LEAST_BITS => format!("has only {} bits", self.bits()),
            Some(factor) => format!("is damaged, as its modulus is divisible by {factor}"),
            None => return Ok(()),
        };
        Err(Error::new(ErrorKind::WeakKey, format!("this key protects nothing: it {fault}"))
            .with_hint("get a sound key of 2048 bits or more, or call `allow_weak` on this one"))
    }

    /// Lets the key encrypt and verify even if it cannot protect, for tests and old data. This plays
    /// no part in equality, and is not stored in a file.
    ///
    /// ```
    /// use rsakit::{BigUint, ErrorKind, PublicKey};
    ///
    /// let key = PublicKey::new(BigUint::from(3u8).pow(1300), 65537u32.into())?;
    /// assert_eq!(key.encrypt(b"hello").unwrap_err().kind(), ErrorKind::WeakKey);
    /// key.allow_weak().encrypt(b"hello")?;
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    #[must_use]
    pub fn allow_weak(self) -> Self {
        Self { allows_weak: true, ..self }
    }

    /// The modulus n.
    #[doc(alias = "n")]
    pub fn modulus(&self) -> &BigUint {
        &self.n
    }

    /// The public exponent e.
    #[doc(alias = "e")]
    pub fn exponent(&self) -> &BigUint {
        &self.e
    }

    /// The size of the modulus in bits.
    pub fn bits(&self) -> usize {
        self.n.bits() as usize
    }

    /// The size of the modulus in bytes, which is that of each ciphertext and signature.
    pub fn size(&self) -> usize {
        self.bits().div_ceil(8)
    }
}

/// Refuses a modulus of more bits than the limit.
pub(super) fn check_size(bits: u64) -> Result<()> {
    check_bits("the key", bits, MAX_KEY_BITS, "use a smaller key")
}

/// What is wrong with `e` as a public exponent, if anything. `n` is the modulus, if there is one yet.
pub(crate) fn exponent_fault(e: &BigUint, n: Option<&BigUint>) -> Option<&'static str> {
    if e.bits() > MAX_EXPONENT_BITS {
        Some("the public exponent is not below the limit of 2^256")
    } else if *e < 3u8.into() {
        Some("the public exponent is below 3")
    } else if !e.bit(0) {
        Some("the public exponent is even")
    } else {
        n.filter(|&n| e >= n).map(|_| "the public exponent is not below the modulus")
    }
}

pub(crate) fn invalid_key(fault: &str) -> Error {
    Error::new(ErrorKind::InvalidKey, format!("this is not a valid RSA key: {fault}")).with_hint(
        "the key is damaged or was made wrongly; restore it from a copy, or make a new one",
    )
}

impl AsRef<Self> for PublicKey {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        (&self.n, &self.e) == (&other.n, &other.e)
    }
}

impl Eq for PublicKey {}

impl Hash for PublicKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.n, &self.e).hash(state);
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PublicKey")
            .field("n", &format_args!("{:#x}", self.n))
            .field("e", &self.e)
            .finish()
    }
}
