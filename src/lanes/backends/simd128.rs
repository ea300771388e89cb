//! The back end for WebAssembly with `simd128`: 2 lanes of floating-point limbs.

use std::arch::wasm32::*;

use super::simd128_integer::{Simd128Integer, Vector};
use crate::lanes::floating::{self, FloatUnit, MAGIC};
use crate::lanes::integer;
use crate::lanes::task::{Divisors, Kernels, MAX_LANES, PerLane, Powers, Task};

/// The back end's token. It needs no detection, because this file is compiled only when the build
/// enables `simd128`.
#[derive(Clone, Copy)]
pub(super) struct Simd128;

impl Kernels for Simd128 {
    fn name(&self) -> &'static str {
        "simd128"
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        floating::raise(*self, task)
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        integer::divisors(Simd128Integer, primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        1 << 15
    }
}

impl FloatUnit for Simd128 {
    const LANES: usize = 2;
    const FUSED: bool = false;

    type Floats = Vector;
    /// The first words of the two lanes, then their second words.
    type Pairs = Vector;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Vector {
        Vector(f64x2_splat(value))
    }

    #[inline(always)]
    fn load(self, patterns: &PerLane) -> Vector {
        Vector(u64x2(patterns[0], patterns[1]))
    }

    #[inline(always)]
    fn store(self, floats: Vector) -> PerLane {
        let mut patterns = [u64x2_extract_lane::<0>(floats.0); MAX_LANES];
        patterns[1] = u64x2_extract_lane::<1>(floats.0);
        patterns
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        Vector(f64x2_add(a.0, b.0))
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector) -> Vector {
        Vector(f64x2_sub(a.0, b.0))
    }

    #[inline(always)]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        Vector(f64x2_mul(a.0, b.0))
    }

    #[inline(always)]
    fn mul_add(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        self.add(sum, self.mul(a, b))
    }

    #[inline(always)]
    fn mul_sub(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        self.sub(sum, self.mul(a, b))
    }

    #[inline(always)]
    fn equal(self, a: Vector, b: Vector) -> Vector {
        Vector(v128_and(f64x2_eq(a.0, b.0), f64x2_splat(1.0)))
    }

    #[inline(always)]
    fn pair(self, first: Vector, second: Vector) -> Vector {
        Vector(u32x4_shuffle::<0, 2, 4, 6>(first.0, second.0))
    }

    #[inline(always)]
    fn split(self, pairs: Vector) -> [Vector; 2] {
        let high = u32x4_splat((MAGIC.to_bits() >> 32) as u32);
        [
            Vector(u32x4_shuffle::<0, 4, 1, 5>(pairs.0, high)),
            Vector(u32x4_shuffle::<2, 6, 3, 7>(pairs.0, high)),
        ]
    }

    #[inline(always)]
    fn spread(self, pairs: Vector) -> [Vector; 2] {
        [
            Vector(u64x2_shuffle::<0, 2>(pairs.0, pairs.0)),
            Vector(u64x2_shuffle::<1, 3>(pairs.0, pairs.0)),
        ]
    }

    #[inline(always)]
    fn straddle(self, a: Vector, b: Vector) -> Vector {
        Vector(u64x2_shuffle::<1, 2>(a.0, b.0))
    }

    #[inline(always)]
    fn add_pairs(self, a: Vector, b: Vector) -> Vector {
        Vector(u32x4_add(a.0, b.0))
    }

    #[inline(always)]
    fn mul_pairs(self, a: Vector, b: Vector) -> Vector {
        Vector(u32x4_mul(a.0, b.0))
    }
}
