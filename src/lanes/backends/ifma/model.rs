//! A model of the IFMA back end's instructions in plain Rust, following Intel's manual.

use std::hint::black_box as opaque;

use crate::lanes::task::Kernels;

#[path = "unit.rs"]
mod unit;

const NAME: &str = "ifma-model";

pub(in crate::lanes::backends) const MODEL: &dyn Kernels = &unit::Ifma;

#[cfg(test)]
pub(in crate::lanes) fn unit() -> impl crate::lanes::across::Slots {
    unit::Ifma
}

fn enabled<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[allow(non_camel_case_types)]
mod instructions {
    use crate::lanes::unrolled::unrolled;
    use crate::secret::choice::Choice;
    use crate::secret::word::multiply_add;

    pub(super) type __m512i = [u64; 8];
    pub(super) type __m128i = [u64; 2];

    const LIMB: u64 = (1 << 52) - 1;

    /// Never inlined: a tile of inlined models takes minutes to compile.
    #[inline(never)]
    fn each(mut a: __m512i, b: __m512i, operation: impl Fn(u64, u64) -> u64) -> __m512i {
        unrolled!(for LANE in 0..8 {
            a[LANE] = operation(a[LANE], b[LANE]);
        });
        a
    }

    pub(super) fn _mm512_set1_epi64(word: i64) -> __m512i {
        [word as u64; 8]
    }

    pub(super) fn _mm512_broadcast_i32x4([a, b]: __m128i) -> __m512i {
        [a, b, a, b, a, b, a, b]
    }

    #[inline(never)]
    pub(super) fn _mm512_alignr_epi64<const SKIPPED: i32>(high: __m512i, low: __m512i) -> __m512i {
        *[low, high].as_flattened()[SKIPPED as usize..].first_chunk().expect("eight lanes")
    }

    pub(super) fn _mm512_add_epi64(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, u64::wrapping_add)
    }

    pub(super) fn _mm512_sub_epi64(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, u64::wrapping_sub)
    }

    pub(super) fn _mm512_and_si512(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, |a, b| a & b)
    }

    pub(super) fn _mm512_or_si512(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, |a, b| a | b)
    }

    /// Handles only counts of 0 to 2, and a count of 1 by a masked addition. Valgrind would report
    /// a scalar shift by a secret count as a leak, and only the lowest bit of a count is ever secret.
    pub(super) fn _mm512_sllv_epi64(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, |a, count| a.wrapping_add(a & Choice::odd(count).mask()) << (count & 2))
    }

    pub(super) fn _mm512_srlv_epi64(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, |a, count| a >> count)
    }

    /// The real instruction gives one bit for each lane. The model gives a whole word, of all ones
    /// or all zeros.
    pub(super) fn _mm512_cmpeq_epi64_mask(a: __m512i, b: __m512i) -> __m512i {
        each(a, b, |a, b| Choice::equal(a, b).mask())
    }

    pub(super) fn _mm512_maskz_set1_epi64(mask: __m512i, word: i64) -> __m512i {
        _mm512_and_si512(mask, _mm512_set1_epi64(word))
    }

    pub(super) fn _mm512_madd52lo_epu64(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        _mm512_add_epi64(sum, each(a, b, |a, b| a.wrapping_mul(b) & LIMB))
    }

    pub(super) fn _mm512_madd52hi_epu64(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        _mm512_add_epi64(sum, each(a, b, |a, b| multiply_add(a << 12, b & LIMB, 0, 0).1))
    }
}
