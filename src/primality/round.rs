//! The working of one round of a test.

use core::iter;

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::gcd;

/// The working for one base: a power of it mod n, and for Miller-Rabin that power's squares.
///
/// ```
/// use rsakit::primality::{Method, Test};
///
/// let verdict = Test::new(Method::MillerRabin).bases([174u8]).explain(true).run(&221u8.into())?;
/// let round = &verdict.working()[0];
/// assert_eq!((round.exponent(), round.squarings()), (&55u8.into(), 2));
/// assert!(round.sequence().eq([47u8, 220, 1].map(Into::into)));
/// assert!(round.passed());
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    pub(super) n: BigUint,
    pub(super) base: BigUint,
    pub(super) exponent: BigUint,
    pub(super) squarings: u64,
    pub(super) power: BigUint,
    pub(super) jacobi: Option<i8>,
    pub(super) passed: bool,
    /// A square root of 1 other than 1 and -1.
    pub(super) root: Option<BigUint>,
}

impl Round {
    /// The base.
    pub fn base(&self) -> &BigUint {
        &self.base
    }

    /// n - 1 for Fermat, half that for Solovay-Strassen, and for Miller-Rabin the odd d in
    /// n - 1 = d * 2^s.
    pub fn exponent(&self) -> &BigUint {
        &self.exponent
    }

    /// The s in n - 1 = d * 2^s for Miller-Rabin, and otherwise 0.
    pub fn squarings(&self) -> u64 {
        self.squarings
    }

    /// The base to the exponent mod n, and then each of the squarings.
    pub fn sequence(&self) -> impl Iterator<Item = BigUint> + '_ {
        iter::successors(Some(self.power.clone()), |x| Some(x * x % &self.n))
            .take(self.squarings as usize + 1)
    }

    /// The symbol (base/n) that Solovay-Strassen compares the power with.
    pub fn jacobi(&self) -> Option<i8> {
        self.jacobi
    }

    /// Whether n behaved as a prime does. If not, the base is a witness.
    pub fn passed(&self) -> bool {
        self.passed
    }

    /// A square root of 1 in the sequence other than 1 and -1. Less one, it shares a factor with n.
    pub fn root_of_one(&self) -> Option<&BigUint> {
        self.root.as_ref()
    }

    pub(super) fn factor(&self) -> Option<BigUint> {
        let multiple = self.root.as_ref().map_or_else(|| self.base.clone(), |root| root - 1u8);
        Some(gcd(multiple, self.n.clone())).filter(|factor| !factor.is_one())
    }
}
