//! Private keys from a caller's numbers.

use super::{PrivateKey, PublicKey};
use crate::Result;
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::wiping_stack;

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
}
