//! Residue classes, and the members of one that lie in a range.

use core::fmt;
use core::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::arith::modulo::residue;
use crate::arith::{crt, gcd};
use crate::heap::*;

/// The numbers that are `residue` mod `modulus`. The residue is below the modulus.
#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub(crate) residue: BigUint,
    pub(crate) modulus: BigUint,
}

/// `count` numbers from `first` on, `step` apart.
#[derive(Clone)]
pub(crate) struct Members {
    pub(crate) first: BigUint,
    pub(crate) step: BigUint,
    pub(crate) count: BigUint,
}

impl Class {
    pub(crate) fn everything() -> Self {
        Self { residue: BigUint::ZERO, modulus: BigUint::one() }
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.modulus.is_one()
    }

    pub(crate) fn contains(&self, n: &BigUint) -> bool {
        n % &self.modulus == self.residue
    }

    /// The numbers in both classes, if there are any.
    pub(crate) fn and(&self, other: &Self) -> Option<Self> {
        let both = [self, other].map(|class| (&class.residue, &class.modulus));
        crt(both).ok().map(|(residue, modulus)| Self { residue, modulus })
    }

    /// A factor above 1 that divides every member, if there is one. The only member that can then
    /// be prime is that factor itself.
    pub(crate) fn shared_factor(&self) -> Option<BigUint> {
        Some(gcd(&self.residue, &self.modulus)).filter(|factor| !factor.is_one())
    }

    /// The least member that is at least `from`.
    pub(crate) fn first_from(&self, from: &BigUint) -> BigUint {
        let gap = BigInt::from(self.residue.clone()) - BigInt::from(from.clone());
        from + residue(&gap, &self.modulus)
    }

    /// The members from `from` to `to`, without those that a shared factor shows to be composite.
    pub(crate) fn candidates(&self, from: &BigUint, to: &BigUint) -> Members {
        let factor = self.shared_factor();
        let (from, to) = match &factor {
            Some(factor) => (from.max(factor), to.min(factor)),
            None => (from, to),
        };
        let first = self.first_from(from);
        let count = if first > *to { BigUint::zero() } else { (to - &first) / &self.modulus + 1u8 };
        Members { first, step: self.modulus.clone(), count }
    }

    /// The hint for the error that says that this class has no prime of the kind wanted.
    pub(crate) fn hint(&self) -> String {
        match self.shared_factor() {
            Some(factor) => format!(
                "every such number is a multiple of {factor}; choose a residue coprime to the modulus"
            ),
            None => "choose a larger size or range, or a smaller modulus".into(),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} mod {}", self.residue, self.modulus)
    }
}

impl Members {
    pub(crate) fn get(&self, index: impl Into<BigUint>) -> BigUint {
        &self.first + &self.step * index.into()
    }
}

/// The numbers that have exactly `bits` bits.
pub(crate) fn numbers_of(bits: usize) -> RangeInclusive<BigUint> {
    BigUint::one() << (bits - 1)..=(BigUint::one() << bits) - 1u8
}
