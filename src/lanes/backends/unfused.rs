//! A model of the `simd128` back end: one lane of floating point without a fused multiply-add, in
//! plain Rust, so that any machine can test it.

use super::portable::Short;
use crate::lanes::floating::{self, FloatUnit, MAGIC};
use crate::lanes::task::{Divisors, Kernels, MAX_LANES, PerLane, Powers, Task};
use crate::secret::choice::Choice;

#[derive(Clone, Copy)]
pub(in crate::lanes) struct Unfused;

impl Kernels for Unfused {
    fn name(&self) -> &'static str {
        "simd128-model"
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        floating::raise(*self, task)
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        Short::<29>::UNIT.divisors(primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        Short::<29>::UNIT.trial_bound()
    }
}

impl FloatUnit for Unfused {
    const LANES: usize = 1;
    const FUSED: bool = false;

    type Floats = f64;
    type Pairs = [u32; 2];

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn load(self, patterns: &PerLane) -> f64 {
        f64::from_bits(patterns[0])
    }

    #[inline(always)]
    fn store(self, float: f64) -> PerLane {
        [float.to_bits(); MAX_LANES]
    }

    #[inline(always)]
    fn add(self, a: f64, b: f64) -> f64 {
        a + b
    }

    #[inline(always)]
    fn sub(self, a: f64, b: f64) -> f64 {
        a - b
    }

    #[inline(always)]
    fn mul(self, a: f64, b: f64) -> f64 {
        a * b
    }

    #[inline(always)]
    fn mul_add(self, sum: f64, a: f64, b: f64) -> f64 {
        sum + a * b
    }

    #[inline(always)]
    fn mul_sub(self, sum: f64, a: f64, b: f64) -> f64 {
        sum - a * b
    }

    #[inline(always)]
    fn equal(self, a: f64, b: f64) -> f64 {
        f64::from_bits(Choice::odd((a == b).into()).mask() & 1f64.to_bits())
    }

    #[inline(always)]
    fn pair(self, first: f64, second: f64) -> [u32; 2] {
        [first.to_bits() as u32, second.to_bits() as u32]
    }

    #[inline(always)]
    fn split(self, pairs: [u32; 2]) -> [f64; 2] {
        pairs.map(|word| f64::from_bits(MAGIC.to_bits() | u64::from(word)))
    }

    #[inline(always)]
    fn spread(self, pairs: [u32; 2]) -> [[u32; 2]; 2] {
        [[pairs[0]; 2], [pairs[1]; 2]]
    }

    #[inline(always)]
    fn straddle(self, a: [u32; 2], b: [u32; 2]) -> [u32; 2] {
        [a[1], b[0]]
    }

    #[inline(always)]
    fn add_pairs(self, a: [u32; 2], b: [u32; 2]) -> [u32; 2] {
        [a[0].wrapping_add(b[0]), a[1].wrapping_add(b[1])]
    }

    #[inline(always)]
    fn mul_pairs(self, a: [u32; 2], b: [u32; 2]) -> [u32; 2] {
        [a[0].wrapping_mul(b[0]), a[1].wrapping_mul(b[1])]
    }
}
