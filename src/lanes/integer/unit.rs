//! The operations that a back end must supply for the integer algorithms.

use zeroize::Zeroize;

use crate::lanes::task::PerLane;

/// Lane-wise arithmetic on limbs of [`BITS`](Self::BITS) bits. No operation's time depends on
/// its operands. Holding a value of the type proves that the CPU has the instructions.
pub(in crate::lanes) trait Unit: Copy + Send + Sync + 'static {
    const LANES: usize;
    const BITS: usize;
    const MASK: u64 = u64::MAX >> (64 - Self::BITS);

    /// The most limbs a number may have. A column of an n-limb product or reduction holds at most
    /// n products, two limbs and a carry, and each back end derives how many its `Sum` can take.
    const MAX_LIMBS: usize;

    /// A word in each lane. Exponentiation needs words of 64 bits. For trial division, a word as
    /// long as a limb is enough.
    type Vector: Copy + Send + Sync + Zeroize;

    /// A sum of products of limbs in each lane, its carries not yet propagated.
    type Sum: Copy;

    /// Runs `work`, which must be `#[inline(always)]`, with the back end's instructions enabled.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    fn splat(self, word: u64) -> Self::Vector;
    fn load(self, words: &PerLane) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> PerLane;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Shifts each lane left by its own count, which is 0 or 1.
    fn shl(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;

    /// Shifts every lane right by one public count.
    fn shr(self, a: Self::Vector, count: usize) -> Self::Vector;

    /// All ones in the lanes where the two are equal, and zero in the others.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn widen(self, a: Self::Vector) -> Self::Sum;
    fn join(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;

    /// `sum + a * b`, for two limbs.
    fn mul_add(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum;

    /// `sum mod 2^BITS`.
    fn low(self, sum: Self::Sum) -> Self::Vector;

    /// `sum / 2^BITS`.
    fn carry(self, sum: Self::Sum) -> Self::Sum;

    /// `sum * a mod 2^BITS`.
    fn mul_low(self, sum: Self::Sum, a: Self::Vector) -> Self::Vector;

    /// `(sum + a * b) / 2^BITS`, where the division is known to be exact.
    #[inline(always)]
    fn cancel(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum {
        self.carry(self.mul_add(sum, a, b))
    }

    /// `addend + a * b / 2^BITS`, for two limbs.
    #[inline(always)]
    fn add_high(self, addend: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.add(addend, self.low(self.carry(self.mul_add(self.empty(), a, b))))
    }

    /// 1 in the lanes where the limb `a` is below the limb `b`, and 0 in the others.
    #[inline(always)]
    fn borrow(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.shr(self.sub(a, b), 63)
    }

    #[inline(always)]
    fn empty(self) -> Self::Sum {
        self.widen(self.splat(0))
    }
}
