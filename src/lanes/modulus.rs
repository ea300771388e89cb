//! A public modulus, prepared for short powers of secret numbers: RSA's powers by e.

use num_bigint::BigUint;

use super::Backend;
use super::task::Ring;
use crate::heap::*;
use crate::secret::limbs::Limbs;

/// An odd public modulus n above 1.
#[derive(Clone)]
pub(crate) struct Modulus {
    n: Limbs,
    /// R^2 mod n, where R depends on the back end.
    r_squared: Limbs,
    backend: Backend,
}

impl Modulus {
    pub(crate) fn new(n: &BigUint, backend: Backend) -> Self {
        let r_squared = BigUint::from(1u8) << (2 * backend.ring_bits(n.bits() as usize));
        Self {
            n: Limbs::from_biguint(n),
            r_squared: Limbs::from_biguint(&(r_squared % n)),
            backend,
        }
    }

    pub(crate) fn value(&self) -> &Limbs {
        &self.n
    }

    /// Sets up an engine for this modulus, which serves any number of powers.
    pub(crate) fn ring(&self) -> Box<dyn Ring> {
        self.backend.ring(&self.n, &self.r_squared)
    }
}
