//! The back end for any CPU: one lane, with limbs short enough that carries can wait.

use super::unit::{MAX_LANES, Unit, Words};
use crate::arith::choice::Choice;

/// Limbs of `W` bits, summed in 128.
#[derive(Clone, Copy)]
pub(super) struct Portable<const W: usize>;

impl<const W: usize> Unit for Portable<W> {
    const LANES: usize = 1;
    const BITS: usize = W;
    // A product is below 2^2W, and two limbs and a carry together are less than one more.
    const MAX_LIMBS: usize = (1 << (128 - 2 * W)) - 1;

    type Vector = u64;
    type Sum = u128;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn load(self, words: &Words) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn store(self, vector: u64) -> Words {
        [vector; MAX_LANES]
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn shl(self, a: u64, counts: u64) -> u64 {
        a << counts
    }

    #[inline(always)]
    fn shr(self, a: u64, count: usize) -> u64 {
        a >> count
    }

    #[inline(always)]
    fn equal(self, a: u64, b: u64) -> u64 {
        Choice::equal(a, b).mask()
    }

    #[inline(always)]
    fn widen(self, a: u64) -> u128 {
        a.into()
    }

    #[inline(always)]
    fn join(self, a: u128, b: u128) -> u128 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn mul_add(self, sum: u128, a: u64, b: u64) -> u128 {
        sum.wrapping_add(u128::from(a) * u128::from(b))
    }

    #[inline(always)]
    fn low(self, sum: u128) -> u64 {
        sum as u64 & Self::MASK
    }

    #[inline(always)]
    fn carry(self, sum: u128) -> u128 {
        sum >> W
    }

    #[inline(always)]
    fn mul_low(self, sum: u128, a: u64) -> u64 {
        (sum as u64).wrapping_mul(a) & Self::MASK
    }
}
