//! The back end for any 32-bit CPU: one lane, multiplying 32 bits by 32.

use crate::lanes::integer::{self, Unit};
use crate::lanes::task::{Divisors, Kernels, MAX_LANES, Powers, Task, Words};
use crate::secret::choice::Choice;

/// Limbs of `W` bits, summed in 64.
#[derive(Clone, Copy)]
pub(super) struct Short<const W: usize>;

impl Kernels for Short<29> {
    fn name(&self) -> &'static str {
        if cfg!(target_pointer_width = "64") { "portable-32" } else { "portable" }
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        integer::raise::<_, 4>(Short::<29>, task)
            .or_else(|| integer::raise::<_, 4>(Short::<28>, task))
            .or_else(|| integer::raise::<_, 4>(Short::<26>, task))
    }

    fn divisors(&self, primes: &[u32]) -> Box<dyn Divisors> {
        integer::divisors(Short::<32>, primes)
    }

    fn trial_bound(&self) -> usize {
        1 << 16
    }
}

impl<const W: usize> Unit for Short<W> {
    const LANES: usize = 1;
    const BITS: usize = W;
    // A product is below 2^2W, and two limbs and a carry together are less than one more.
    const MAX_LIMBS: usize = (1 << (64 - 2 * W)) - 1;

    type Vector = u64;
    type Sum = u64;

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
        // A 32-bit CPU may branch on the count of a 64-bit shift.
        a.wrapping_add(a & counts.wrapping_neg())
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
    fn widen(self, a: u64) -> u64 {
        a
    }

    #[inline(always)]
    fn join(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn mul_add(self, sum: u64, a: u64, b: u64) -> u64 {
        // WebAssembly has the 64-bit product, and would only spend time on narrowing its operands.
        let narrow: u64 = if cfg!(target_family = "wasm") { u64::MAX } else { u32::MAX.into() };
        sum.wrapping_add((a & narrow).wrapping_mul(b & narrow))
    }

    #[inline(always)]
    fn low(self, sum: u64) -> u64 {
        sum & Self::MASK
    }

    #[inline(always)]
    fn carry(self, sum: u64) -> u64 {
        sum >> W
    }

    #[inline(always)]
    fn mul_low(self, sum: u64, a: u64) -> u64 {
        u64::from((sum as u32).wrapping_mul(a as u32)) & Self::MASK
    }
}
