//! Trial division for WebAssembly with `simd128`: 4 lanes of 32-bit limbs.
//!
//! Neither of the other two ways suits WebAssembly. Division in floating point needs a fused
//! multiply-add, which it lacks. The portable code is compiled to 64-bit vector products, which
//! most CPUs must build from three multiplications.

use std::arch::wasm32::*;

use zeroize::Zeroize;

use crate::lanes::integer::Unit;
use crate::lanes::task::{MAX_LANES, PerLane};

/// A unit for trial division only. Each lane is just one limb wide, which leaves no room for the
/// sums of an exponentiation.
#[derive(Clone, Copy)]
pub(super) struct Simd128Integer;

#[derive(Clone, Copy)]
pub(super) struct Vector(pub(super) v128);

impl Zeroize for Vector {
    #[allow(unsafe_code)]
    fn zeroize(&mut self) {
        // SAFETY: the pointer comes from a reference.
        unsafe { std::ptr::write_volatile(&mut self.0, u64x2_splat(0)) }
    }
}

/// The value `low + high * 2^32`.
#[derive(Clone, Copy)]
pub(super) struct Halves {
    low: Vector,
    high: Vector,
}

impl Unit for Simd128Integer {
    const LANES: usize = 4;
    const BITS: usize = 32;
    const MAX_LIMBS: usize = 0;

    type Vector = Vector;
    type Sum = Halves;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, word: u64) -> Vector {
        Vector(u32x4_splat(word as u32))
    }

    #[inline(always)]
    fn load(self, words: &PerLane) -> Vector {
        Vector(u32x4(words[0] as u32, words[1] as u32, words[2] as u32, words[3] as u32))
    }

    #[inline(always)]
    fn store(self, vector: Vector) -> PerLane {
        let mut words = [u32x4_extract_lane::<0>(vector.0).into(); MAX_LANES];
        words[1] = u32x4_extract_lane::<1>(vector.0).into();
        words[2] = u32x4_extract_lane::<2>(vector.0).into();
        words[3] = u32x4_extract_lane::<3>(vector.0).into();
        words
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        Vector(u32x4_add(a.0, b.0))
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector) -> Vector {
        Vector(u32x4_sub(a.0, b.0))
    }

    #[inline(always)]
    fn and(self, a: Vector, b: Vector) -> Vector {
        Vector(v128_and(a.0, b.0))
    }

    #[inline(always)]
    fn or(self, a: Vector, b: Vector) -> Vector {
        Vector(v128_or(a.0, b.0))
    }

    #[inline(always)]
    fn shl(self, a: Vector, counts: Vector) -> Vector {
        self.add(a, self.and(a, self.sub(self.splat(0), counts)))
    }

    #[inline(always)]
    fn shr(self, a: Vector, count: usize) -> Vector {
        if count < Self::BITS { Vector(u32x4_shr(a.0, count as u32)) } else { self.splat(0) }
    }

    #[inline(always)]
    fn equal(self, a: Vector, b: Vector) -> Vector {
        Vector(u32x4_eq(a.0, b.0))
    }

    #[inline(always)]
    fn widen(self, a: Vector) -> Halves {
        Halves { low: a, high: self.splat(0) }
    }

    #[inline(always)]
    fn join(self, a: Halves, b: Halves) -> Halves {
        let low = self.add(a.low, b.low);
        Halves { low, high: self.add(self.add(a.high, b.high), self.borrow(low, a.low)) }
    }

    #[inline(always)]
    fn mul_add(self, sum: Halves, a: Vector, b: Vector) -> Halves {
        let (first, second) = (u64x2_extmul_low_u32x4(a.0, b.0), u64x2_extmul_high_u32x4(a.0, b.0));
        let high = Vector(u32x4_shuffle::<1, 3, 5, 7>(first, second));
        self.join(sum, Halves { low: self.mul_low(self.widen(a), b), high })
    }

    #[inline(always)]
    fn low(self, sum: Halves) -> Vector {
        sum.low
    }

    #[inline(always)]
    fn carry(self, sum: Halves) -> Halves {
        self.widen(sum.high)
    }

    #[inline(always)]
    fn mul_low(self, sum: Halves, a: Vector) -> Vector {
        Vector(u32x4_mul(sum.low.0, a.0))
    }

    #[inline(always)]
    fn borrow(self, a: Vector, b: Vector) -> Vector {
        self.sub(self.splat(0), Vector(u32x4_lt(a.0, b.0)))
    }
}
