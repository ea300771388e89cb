//! The working of one round of a test.

use core::iter;

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::gcd;

/// The calculation in one round of a test: a base, its power mod n, and for Miller-Rabin the
/// repeated squares of that power.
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
    /// The base that this round tried.
    pub fn base(&self) -> &BigUint {
        &self.base
    }

    /// The exponent to which the base is raised. It is n - 1 for Fermat, (n - 1) / 2 for
    /// Solovay-Strassen, and for Miller-Rabin the odd d in n - 1 = d * 2^s.
    pub fn exponent(&self) -> &BigUint {
        &self.exponent
    }

    /// How many times the power is squared: for Miller-Rabin the s in n - 1 = d * 2^s, and for the
    /// other tests 0.
    pub fn squarings(&self) -> u64 {
        self.squarings
    }

    /// The values that the round looks at, mod n. The first is the base to the power
    /// [`exponent`](Self::exponent). It is followed by [`squarings`](Self::squarings) more, each
    /// the square of the one before.
    pub fn sequence(&self) -> impl Iterator<Item = BigUint> + '_ {
        iter::successors(Some(self.power.clone()), |x| Some(x * x % &self.n))
            .take(self.squarings as usize + 1)
    }

    /// The Jacobi symbol (base/n), which Solovay-Strassen compares with the power. It is `None` for
    /// the other tests.
    pub fn jacobi(&self) -> Option<i8> {
        self.jacobi
    }

    /// Whether n behaved as a prime does for this base. If not, the base is a witness: it proves
    /// that n is composite.
    pub fn passed(&self) -> bool {
        self.passed
    }

    /// A square root of 1 mod n, other than 1 and n - 1, if Miller-Rabin's sequence has one. For
    /// such a root x, gcd(x - 1, n) is a proper factor of n.
    pub fn root_of_one(&self) -> Option<&BigUint> {
        self.root.as_ref()
    }

    pub(super) fn factor(&self) -> Option<BigUint> {
        let multiple = self.root.as_ref().map_or_else(|| self.base.clone(), |root| root - 1u8);
        Some(gcd(multiple, self.n.clone())).filter(|factor| !factor.is_one())
    }
}
