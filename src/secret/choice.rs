//! A secret truth value, which selects by masking and never by branching.

use core::hint::black_box;
use core::ops::{BitAnd, BitOr, Not};

use super::secrecy::declassify;

/// All ones for true and all zeros for false.
#[derive(Clone, Copy)]
pub(crate) struct Choice(u64);

impl Choice {
    pub(crate) const NO: Self = Self(0);
    pub(crate) const YES: Self = Self(u64::MAX);

    /// Whether the lowest bit is set.
    #[inline(always)]
    pub(crate) fn odd(word: u64) -> Self {
        // `black_box` hides that the mask has only two possible values. An optimiser that knew it
        // could turn a selection into a branch.
        Self(black_box((word & 1).wrapping_neg()))
    }

    #[inline(always)]
    pub(crate) fn zero(word: u64) -> Self {
        Self::odd((!word & word.wrapping_sub(1)) >> 63)
    }

    #[inline(always)]
    pub(crate) fn equal(a: u64, b: u64) -> Self {
        Self::zero(a ^ b)
    }

    #[inline(always)]
    pub(crate) fn less(a: u64, b: u64) -> Self {
        Self::odd(a.overflowing_sub(b).1.into())
    }

    /// Whether two strings are the same. Their lengths are public.
    pub(crate) fn equal_bytes(a: &[u8], b: &[u8]) -> Self {
        let difference = a.iter().zip(b).fold(0, |sum, (a, b)| sum | (a ^ b));
        Self::zero(difference.into()) & Self::equal(a.len() as u64, b.len() as u64)
    }

    #[inline(always)]
    pub(crate) fn mask(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub(crate) fn select(self, yes: u64, no: u64) -> u64 {
        no ^ (self.0 & (yes ^ no))
    }

    /// Makes the answer public. Each caller has a comment on why that reveals no secret.
    #[inline(always)]
    pub(crate) fn declassify(self) -> bool {
        declassify(black_box(self.0)) != 0
    }
}

impl BitAnd for Choice {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Choice {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Choice {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}
