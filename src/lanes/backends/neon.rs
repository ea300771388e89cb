//! The back end for 64-bit Arm: 2 lanes of floating-point limbs.

#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::mem::transmute;

use zeroize::Zeroize;

use crate::lanes::floating::{self, FloatUnit, MAGIC};
use crate::lanes::task::{Divisors, Kernels, PerLane, Powers, Task};

/// The back end's token. It needs no detection, because this file is compiled only for targets on
/// which every CPU has NEON.
#[derive(Clone, Copy)]
pub(in crate::lanes) struct Neon;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::lanes) struct Doubles(float64x2_t);

impl Zeroize for Doubles {
    fn zeroize(&mut self) {
        // SAFETY: the pointer comes from a reference.
        unsafe { std::ptr::write_volatile(self, Neon.splat(0.0)) }
    }
}

impl Kernels for Neon {
    fn name(&self) -> &'static str {
        "neon"
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        floating::raise(*self, task)
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        floating::divisors(*self, primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        1 << 17
    }
}

impl FloatUnit for Neon {
    const LANES: usize = 2;
    const FUSED: bool = true;

    type Floats = Doubles;
    /// The first words of the two lanes, then their second words.
    type Pairs = uint32x4_t;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Doubles {
        Doubles(with_token!(vdupq_n_f64(value)))
    }

    #[inline(always)]
    fn load(self, patterns: &PerLane) -> Doubles {
        // SAFETY: both types are 16 bytes in which any pattern is valid.
        unsafe { transmute([patterns[0], patterns[1]]) }
    }

    #[inline(always)]
    fn store(self, floats: Doubles) -> PerLane {
        // SAFETY: both types are 64 bytes in which any pattern is valid.
        unsafe { transmute([floats; 4]) }
    }

    #[inline(always)]
    fn add(self, a: Doubles, b: Doubles) -> Doubles {
        Doubles(with_token!(vaddq_f64(a.0, b.0)))
    }

    #[inline(always)]
    fn sub(self, a: Doubles, b: Doubles) -> Doubles {
        Doubles(with_token!(vsubq_f64(a.0, b.0)))
    }

    #[inline(always)]
    fn mul(self, a: Doubles, b: Doubles) -> Doubles {
        Doubles(with_token!(vmulq_f64(a.0, b.0)))
    }

    #[inline(always)]
    fn mul_add(self, sum: Doubles, a: Doubles, b: Doubles) -> Doubles {
        Doubles(with_token!(vfmaq_f64(sum.0, a.0, b.0)))
    }

    #[inline(always)]
    fn mul_sub(self, sum: Doubles, a: Doubles, b: Doubles) -> Doubles {
        Doubles(with_token!(vfmsq_f64(sum.0, a.0, b.0)))
    }

    #[inline(always)]
    fn equal(self, a: Doubles, b: Doubles) -> Doubles {
        let one = with_token!(vdupq_n_u64(1f64.to_bits()));
        Doubles(with_token!(vreinterpretq_f64_u64(vandq_u64(vceqq_f64(a.0, b.0), one))))
    }

    #[inline(always)]
    fn pair(self, first: Doubles, second: Doubles) -> uint32x4_t {
        with_token!(vuzp1q_u32(vreinterpretq_u32_f64(first.0), vreinterpretq_u32_f64(second.0)))
    }

    #[inline(always)]
    fn split(self, pairs: uint32x4_t) -> [Doubles; 2] {
        let high = with_token!(vdupq_n_u32((MAGIC.to_bits() >> 32) as u32));
        with_token!([
            Doubles(vreinterpretq_f64_u32(vzip1q_u32(pairs, high))),
            Doubles(vreinterpretq_f64_u32(vzip2q_u32(pairs, high))),
        ])
    }

    #[inline(always)]
    fn spread(self, pairs: uint32x4_t) -> [uint32x4_t; 2] {
        let (first, second) = with_token!((vget_low_u32(pairs), vget_high_u32(pairs)));
        with_token!([vcombine_u32(first, first), vcombine_u32(second, second)])
    }

    #[inline(always)]
    fn straddle(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        with_token!(vextq_u32::<2>(a, b))
    }

    #[inline(always)]
    fn add_pairs(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        with_token!(vaddq_u32(a, b))
    }

    #[inline(always)]
    fn mul_pairs(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        with_token!(vmulq_u32(a, b))
    }
}
