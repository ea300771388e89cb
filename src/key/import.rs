//! Private keys from a caller's numbers.

use num_bigint::BigUint;

use super::assemble::{exponent_for, modulus};
use super::public::{check_size, invalid_key};
use super::recover::recover_primes;
use super::validate::least_product_bits;
use super::{PrivateKey, PublicKey};
use crate::heap::*;
use crate::lanes::Backend;
use crate::search::miller_rabin;
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

impl PrivateKey {
    /// A key from its private exponent and its primes, each as big-endian bytes.
    ///
    /// # Errors
    ///
    /// If the numbers do not fit together, or there are over 32 primes. The primes are not tested for primality.
    ///
    /// ```
    /// use rsakit::{PrivateKey, PublicKey};
    ///
    /// let key = PrivateKey::generate(2048)?;
    /// let public = PublicKey::new(key.public_key().modulus().clone(), 65537u32.into())?;
    /// assert_eq!(PrivateKey::from_components(public, &key.private_exponent(), &key.primes())?, key);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn from_components(
        public: PublicKey,
        private_exponent: &[u8],
        primes: &[impl AsRef<[u8]>],
    ) -> Result<Self> {
        wiping_stack(|| {
            let primes = primes.iter().map(|prime| Limbs::from_be_bytes(prime.as_ref()));
            Self::validated(
                public,
                &Limbs::from_be_bytes(private_exponent),
                &primes.collect::<Vec<_>>(),
            )
        })
    }

    /// A key from its primes p, q and any others, each as big-endian bytes, and its public exponent.
    ///
    /// The primes keep their order. The private exponent is the smallest d that works.
    ///
    /// # Errors
    ///
    /// If there are fewer than 2 primes or more than 32, two are equal, or the exponent shares a
    /// factor with p - 1 for one of the primes p. A number that fails Fermat's test is refused too.
    /// That catches a mistake, but not a composite that was built to pass.
    ///
    /// ```
    /// let key = rsakit::PrivateKey::from_primes(&[[61], [53]], 17u8.into())?;
    /// assert_eq!(*key.public_key().modulus(), 3233u32.into());
    /// assert_eq!(*key.private_exponent(), 413u16.to_be_bytes());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    #[doc(alias = "from_p_q")]
    pub fn from_primes(primes: &[impl AsRef<[u8]>], exponent: BigUint) -> Result<Self> {
        wiping_stack(|| {
            let primes: Vec<Limbs> =
                primes.iter().map(|prime| Limbs::from_be_bytes(prime.as_ref()).trimmed()).collect();
            // Check the smallest size that the product can have before computing it, so that no
            // work is done on numbers of unbounded size.
            check_size(least_product_bits(&primes)? as u64)?;
            let public = PublicKey::new(modulus(&primes), exponent)?;
            let (d, invertible) = exponent_for(&primes, &Limbs::from_biguint(public.exponent()));
            let backend = Backend::current_or_fastest();
            let all_pass =
                |primes: &[Limbs]| !miller_rabin::screen(backend, primes.iter()).contains(&false);
            if !primes.chunks(backend.lanes()).all(all_pass) {
                return Err(invalid_key("one of its primes is not prime"));
            }
            // This may be public, because the answer is the same for every valid key.
            if !invertible.declassify() {
                let cause = "the public exponent shares a factor with p - 1 for one of the primes";
                return Err(Error::new(ErrorKind::InvalidKey, cause)
                    .with_hint("check the exponent, or choose other primes"));
            }
            Self::validated(public, &d, &primes)
        })
    }

    /// A key from n, e and d alone, with d as big-endian bytes. Variable-time.
    ///
    /// # Errors
    ///
    /// If d does not fit the public key, or the modulus has over 5 primes.
    ///
    /// ```
    /// use rsakit::{PrivateKey, PublicKey};
    ///
    /// let key = PrivateKey::generate(2048)?;
    /// let again = PrivateKey::from_private_exponent(PublicKey::from(&key), &key.private_exponent())?;
    /// assert_eq!(again.primes(), key.primes());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn from_private_exponent(public: PublicKey, private_exponent: &[u8]) -> Result<Self> {
        wiping_stack(|| {
            let d = Limbs::from_be_bytes(private_exponent);
            let primes = recover_primes(&public, &d)?;
            Self::validated(public, &d, &primes)
        })
    }
}
