//! The integer unit and its slots, on IFMA's instructions, or on their model.

use std::mem::transmute;

use super::instructions::*;
use super::{NAME, enabled, opaque};
use crate::lanes::across::{self, Slots};
use crate::lanes::double_sieve::Window;
use crate::lanes::integer::{self, Unit};
use crate::lanes::power::SPARE_BITS;
use crate::lanes::task::{Divisors, Kernels, PerLane, Powers, Ring, SpreadKernels, Task};
use crate::secret::limbs::Limbs;

/// Proof that the instructions can run. The parent module hands one out only after detecting them,
/// or when they are the model's.
#[derive(Clone, Copy)]
pub(super) struct Ifma;

impl Kernels for Ifma {
    fn name(&self) -> &'static str {
        NAME
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        // Blocks of five limbs suit the primes of keys, but would be nearly half empty for numbers
        // of 128 or 256 bits, which take 3 and 6 limbs.
        match (task.longest + SPARE_BITS).div_ceil(Self::BITS) {
            ..=3 | 6 => integer::raise::<_, 3>(*self, task),
            _ => integer::raise::<_, 5>(*self, task),
        }
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        integer::divisors(*self, primes, safe_width)
    }

    fn sieve(&self, window: &mut Window, divisors: &[u32]) {
        self.enter(
            #[inline(always)]
            || window.strike::<true>(divisors),
        );
    }

    fn trial_bound(&self) -> usize {
        1 << 16
    }

    fn for_few(&self, count: usize, bits: usize) -> Option<&dyn SpreadKernels> {
        // Up to these lengths, a number fills too few vectors to hide the wait between one step
        // and the next. Words are then as fast for one modulus, and a lane each for more.
        let too_short = match count {
            1 => 512,
            2..=4 => 192 * count,
            _ => return None,
        };
        (bits > too_short).then_some(self)
    }
}

impl SpreadKernels for Ifma {
    fn raise(&self, task: &Task<'_>) -> Box<dyn Powers> {
        match task.moduli.len() {
            1 => across::raise::<_, 1>(*self, task),
            _ => across::raise::<_, 2>(*self, task),
        }
    }

    fn ring_bits(&self, bits: usize) -> usize {
        across::r_bits(bits)
    }

    fn ring(&self, n: &Limbs, bits: usize, r_squared: &Limbs) -> Box<dyn Ring> {
        across::ring(*self, n, bits, r_squared)
    }
}

/// The value `low + high * 2^52`. The CPU gives a product as these two halves.
#[derive(Clone, Copy)]
pub(super) struct Halves {
    low: __m512i,
    high: __m512i,
}

impl Unit for Ifma {
    const LANES: usize = 8;
    const BITS: usize = 52;
    // For n limbs, `low` sums n low halves, two limbs, and a carry that is a little more than n
    // high halves. That is fewer than 2n + 4 terms below 2^52, and 2^12 such terms fit in a word.
    const MAX_LIMBS: usize = 2046;

    type Vector = __m512i;
    type Sum = Halves;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        with_token!(enabled(work))
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        with_token!(_mm512_set1_epi64(word as i64))
    }

    #[inline(always)]
    #[allow(clippy::useless_transmute, reason = "only the model's vector is an array")]
    fn load(self, words: &PerLane) -> __m512i {
        // SAFETY: both types are 64 bytes in which any pattern is valid.
        unsafe { transmute(*words) }
    }

    #[inline(always)]
    #[allow(clippy::useless_transmute, reason = "only the model's vector is an array")]
    fn store(self, vector: __m512i) -> PerLane {
        // SAFETY: both types are 64 bytes in which any pattern is valid.
        unsafe { transmute(vector) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        with_token!(_mm512_add_epi64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        with_token!(_mm512_sub_epi64(a, b))
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        with_token!(_mm512_and_si512(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        with_token!(_mm512_or_si512(a, b))
    }

    #[inline(always)]
    fn shl(self, a: __m512i, counts: __m512i) -> __m512i {
        with_token!(_mm512_sllv_epi64(a, counts))
    }

    #[inline(always)]
    fn shr(self, a: __m512i, count: usize) -> __m512i {
        with_token!(_mm512_srlv_epi64(a, self.splat(count as u64)))
    }

    #[inline(always)]
    fn equal(self, a: __m512i, b: __m512i) -> __m512i {
        // `opaque` stops the optimiser from turning a selection into a masked load. The lanes that
        // such a load fetches would depend on the secret.
        with_token!(opaque(_mm512_maskz_set1_epi64(_mm512_cmpeq_epi64_mask(a, b), -1)))
    }

    #[inline(always)]
    fn widen(self, a: __m512i) -> Halves {
        Halves { low: a, high: self.splat(0) }
    }

    #[inline(always)]
    fn join(self, a: Halves, b: Halves) -> Halves {
        Halves { low: self.add(a.low, b.low), high: self.add(a.high, b.high) }
    }

    #[inline(always)]
    fn mul_add(self, sum: Halves, a: __m512i, b: __m512i) -> Halves {
        Halves {
            low: with_token!(_mm512_madd52lo_epu64(sum.low, a, b)),
            high: with_token!(_mm512_madd52hi_epu64(sum.high, a, b)),
        }
    }

    #[inline(always)]
    fn low(self, sum: Halves) -> __m512i {
        self.and(sum.low, self.splat(Self::MASK))
    }

    #[inline(always)]
    fn carry(self, sum: Halves) -> Halves {
        self.widen(self.add(sum.high, self.shr(sum.low, Self::BITS)))
    }

    #[inline(always)]
    fn mul_low(self, sum: Halves, a: __m512i) -> __m512i {
        with_token!(_mm512_madd52lo_epu64(self.splat(0), sum.low, a))
    }

    #[inline(always)]
    fn cancel(self, sum: Halves, a: __m512i, b: __m512i) -> Halves {
        // The product's low half only rounds `sum` up to a multiple of 2^52, so it is not needed.
        let rounded = self.carry(self.join(sum, self.widen(self.splat(Self::MASK))));
        self.widen(self.add_high(rounded.low, a, b))
    }

    #[inline(always)]
    fn add_high(self, addend: __m512i, a: __m512i, b: __m512i) -> __m512i {
        with_token!(_mm512_madd52hi_epu64(addend, a, b))
    }
}

impl Slots for Ifma {
    #[inline(always)]
    fn slots(vectors: &[__m512i]) -> &[u64] {
        // SAFETY: a vector is eight words with no padding, and is at least as aligned as a word.
        unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), 8 * vectors.len()) }
    }

    #[inline(always)]
    #[allow(clippy::useless_transmute, reason = "only the model's vector is an array")]
    fn repeat(self, limb: &[u64]) -> __m512i {
        let Some(&pair) = limb.first_chunk() else { return self.splat(limb[0]) };
        // SAFETY: both types are 16 bytes in which any pattern is valid.
        let pair = unsafe { transmute::<[u64; 2], __m128i>(pair) };
        with_token!(_mm512_broadcast_i32x4(pair))
    }

    #[inline(always)]
    fn slide(self, high: __m512i, low: __m512i, count: usize) -> __m512i {
        with_token!(match count {
            0 => high,
            1 => _mm512_alignr_epi64::<7>(high, low),
            2 => _mm512_alignr_epi64::<6>(high, low),
            3 => _mm512_alignr_epi64::<5>(high, low),
            4 => _mm512_alignr_epi64::<4>(high, low),
            5 => _mm512_alignr_epi64::<3>(high, low),
            6 => _mm512_alignr_epi64::<2>(high, low),
            _ => _mm512_alignr_epi64::<1>(high, low),
        })
    }

    #[inline(always)]
    fn parts(self, sum: Halves) -> (__m512i, __m512i) {
        (sum.low, with_token!(_mm512_sllv_epi64(sum.high, self.splat(52 - 50))))
    }
}
