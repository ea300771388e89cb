//! The AVX2 back end: 4 lanes of floating-point limbs.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::avx2_integer::Avx2Integer;
use crate::lanes::double_sieve::Window;
use crate::lanes::floating::{self, FloatUnit, MAGIC};
use crate::lanes::task::{Divisors, Kernels, PerLane, Powers, ShortKernels, Task};

/// Proof that the CPU has AVX2 and FMA: only [`detect`](Self::detect) makes one.
#[derive(Clone, Copy)]
pub(in crate::lanes) struct Avx2(Avx2Integer<29>);

impl Avx2 {
    pub(in crate::lanes) fn detect() -> Option<Self> {
        Avx2Integer::detect().filter(|_| is_x86_feature_detected!("fma")).map(Self)
    }
}

impl Kernels for Avx2 {
    fn name(&self) -> &'static str {
        "avx2"
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        floating::raise(*self, task).or_else(|| self.0.raise(task))
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        floating::divisors(*self, primes, safe_width)
    }

    fn sieve(&self, window: &mut Window, divisors: &[u32]) {
        self.enter(
            #[inline(always)]
            || window.strike::<true>(divisors),
        );
    }

    fn trial_bound(&self) -> usize {
        1 << 17
    }

    fn for_short(&self, bits: usize) -> Option<&'static dyn ShortKernels> {
        self.0.for_short(bits)
    }

    fn suits_one(&self) -> bool {
        false
    }
}

impl FloatUnit for Avx2 {
    const LANES: usize = 4;
    const FUSED: bool = true;

    type Floats = __m256d;
    /// Each 128-bit half holds the first words of its two lanes, and then their second words.
    type Pairs = __m256i;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        with_token!(enabled(work))
    }

    #[inline(always)]
    fn splat(self, value: f64) -> __m256d {
        with_token!(_mm256_set1_pd(value))
    }

    #[inline(always)]
    fn load(self, patterns: &PerLane) -> __m256d {
        // SAFETY: both types are 32 bytes in which any pattern is valid.
        unsafe { transmute([patterns[0], patterns[1], patterns[2], patterns[3]]) }
    }

    #[inline(always)]
    fn store(self, floats: __m256d) -> PerLane {
        // SAFETY: both types are 64 bytes in which any pattern is valid.
        unsafe { transmute([floats, floats]) }
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        with_token!(_mm256_add_pd(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        with_token!(_mm256_sub_pd(a, b))
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        with_token!(_mm256_mul_pd(a, b))
    }

    #[inline(always)]
    fn mul_add(self, sum: __m256d, a: __m256d, b: __m256d) -> __m256d {
        with_token!(_mm256_fmadd_pd(a, b, sum))
    }

    #[inline(always)]
    fn mul_sub(self, sum: __m256d, a: __m256d, b: __m256d) -> __m256d {
        with_token!(_mm256_fnmadd_pd(a, b, sum))
    }

    #[inline(always)]
    fn equal(self, a: __m256d, b: __m256d) -> __m256d {
        with_token!(_mm256_and_pd(_mm256_cmp_pd::<_CMP_EQ_OQ>(a, b), self.splat(1.0)))
    }

    #[inline(always)]
    fn pair(self, first: __m256d, second: __m256d) -> __m256i {
        let (first, second) = with_token!((_mm256_castpd_ps(first), _mm256_castpd_ps(second)));
        with_token!(_mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(first, second)))
    }

    #[inline(always)]
    fn split(self, pairs: __m256i) -> [__m256d; 2] {
        let high = with_token!(_mm256_set1_epi32((MAGIC.to_bits() >> 32) as i32));
        with_token!([
            _mm256_castsi256_pd(_mm256_unpacklo_epi32(pairs, high)),
            _mm256_castsi256_pd(_mm256_unpackhi_epi32(pairs, high)),
        ])
    }

    #[inline(always)]
    fn spread(self, pairs: __m256i) -> [__m256i; 2] {
        with_token!([_mm256_unpacklo_epi64(pairs, pairs), _mm256_unpackhi_epi64(pairs, pairs)])
    }

    #[inline(always)]
    fn straddle(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_alignr_epi8::<8>(b, a))
    }

    #[inline(always)]
    fn add_pairs(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_add_epi32(a, b))
    }

    #[inline(always)]
    fn mul_pairs(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_mullo_epi32(a, b))
    }
}
