//! AVX2 on integers alone: 4 lanes, each multiplying 32 bits by 32.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::portable::NATIVE;
use crate::lanes::integer::{self, Twice, Unit};
use crate::lanes::power::SPARE_BITS;
use crate::lanes::task::{Divisors, Kernels, PerLane, Powers, ShortKernels, Task};

/// The most limbs that the kernels for short moduli take. That is enough for 256 bits.
const SHORT_LIMBS: usize = 9;

/// Limbs of `W` bits, and proof that the CPU has AVX2: only [`detect`](Self::detect) makes one.
#[derive(Clone, Copy)]
pub(super) struct Avx2Integer<const W: usize>(());

impl<const W: usize> Avx2Integer<W> {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    /// The same proof, for limbs of another length.
    fn with_limbs<const OTHER: usize>(self) -> Avx2Integer<OTHER> {
        Avx2Integer(())
    }
}

impl Kernels for Avx2Integer<29> {
    fn name(&self) -> &'static str {
        if is_x86_feature_detected!("fma") { "avx2-integer" } else { "avx2" }
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        // Try the longest limbs first, as they are fastest. A larger modulus has more products in a
        // column, and needs shorter limbs so that their sum does not overflow.
        integer::raise::<_, 4>(*self, task)
            .or_else(|| integer::raise::<_, 4>(self.with_limbs::<28>(), task))
            .or_else(|| integer::raise::<_, 4>(self.with_limbs::<26>(), task))
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        // Trial division is faster on plain 64-bit words. A word holds the product of four small
        // primes, where one of these limbs holds just one.
        NATIVE.divisors(primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        1 << 15
    }

    fn for_short(&self, bits: usize) -> Option<&'static dyn ShortKernels> {
        (bits + SPARE_BITS <= SHORT_LIMBS * Self::BITS).then_some(&Twice(Self(())))
    }

    fn suits_one(&self) -> bool {
        false
    }
}

impl ShortKernels for Twice<Avx2Integer<29>> {
    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        integer::raise_whole::<_, 5>(*self, task)
            .or_else(|| integer::raise_whole::<_, SHORT_LIMBS>(*self, task))
    }
}

impl<const W: usize> Unit for Avx2Integer<W> {
    const LANES: usize = 4;
    const BITS: usize = W;
    // A product is below 2^2W. The two limbs and the carry that a column also holds take less room
    // than one more product.
    const MAX_LIMBS: usize = (1 << (64 - 2 * W)) - 1;

    type Vector = __m256i;
    type Sum = __m256i;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        with_token!(enabled(work))
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256i {
        with_token!(_mm256_set1_epi64x(word as i64))
    }

    #[inline(always)]
    fn load(self, words: &PerLane) -> __m256i {
        // SAFETY: both types are 32 bytes in which any pattern is valid.
        unsafe { transmute([words[0], words[1], words[2], words[3]]) }
    }

    #[inline(always)]
    fn store(self, vector: __m256i) -> PerLane {
        // SAFETY: both types are 64 bytes in which any pattern is valid.
        unsafe { transmute([vector, vector]) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_add_epi64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_sub_epi64(a, b))
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn shl(self, a: __m256i, counts: __m256i) -> __m256i {
        with_token!(_mm256_sllv_epi64(a, counts))
    }

    #[inline(always)]
    fn shr(self, a: __m256i, count: usize) -> __m256i {
        with_token!(_mm256_srlv_epi64(a, self.splat(count as u64)))
    }

    #[inline(always)]
    fn equal(self, a: __m256i, b: __m256i) -> __m256i {
        with_token!(_mm256_cmpeq_epi64(a, b))
    }

    #[inline(always)]
    fn widen(self, a: __m256i) -> __m256i {
        a
    }

    #[inline(always)]
    fn join(self, a: __m256i, b: __m256i) -> __m256i {
        self.add(a, b)
    }

    #[inline(always)]
    fn mul_add(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        self.add(sum, with_token!(_mm256_mul_epu32(a, b)))
    }

    #[inline(always)]
    fn low(self, sum: __m256i) -> __m256i {
        self.and(sum, self.splat(Self::MASK))
    }

    #[inline(always)]
    fn carry(self, sum: __m256i) -> __m256i {
        self.shr(sum, W)
    }

    #[inline(always)]
    fn mul_low(self, sum: __m256i, a: __m256i) -> __m256i {
        self.low(with_token!(_mm256_mul_epu32(sum, a)))
    }
}
