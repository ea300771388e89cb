//! The operations that a back end must supply for the floating-point algorithms.

use zeroize::Zeroize;

use crate::lanes::task::{MAX_LANES, PerLane};
use crate::lanes::unrolled::unrolled;

/// 1.5 * 2^52. Adding it to a number whose absolute value is below 2^51 rounds that number to an
/// integer. The integer is then in the low bits of the sum's bit pattern, in two's complement.
pub(in crate::lanes) const MAGIC: f64 = (3u64 << 51) as f64;

/// Whether this thread's floating-point mode rounds to nearest. In every other mode, either
/// 1 + tiny or 1 - tiny rounds to something other than 1.
pub(crate) fn rounds_to_nearest() -> bool {
    let [one, tiny] = core::hint::black_box([1.0, f64::EPSILON / 16.0]);
    core::hint::black_box([one + tiny, one - tiny]) == [1.0; 2]
}

/// Lane-wise arithmetic on doubles and on pairs of 32-bit words. No operation's time depends on
/// its operands. Holding a value of the type proves that the CPU has the instructions.
pub(in crate::lanes) trait FloatUnit: Copy + Send + Sync + 'static {
    const LANES: usize;

    /// Whether [`mul_add`](Self::mul_add) rounds once, and not twice.
    const FUSED: bool;

    /// A double in each lane.
    type Floats: Copy + Send + Sync + Zeroize;

    /// Two 32-bit words in each lane, with wrapping arithmetic. They belong to neighbouring limbs
    /// or columns, so that one instruction serves both.
    type Pairs: Copy + Zeroize;

    /// Runs `work`, which must be `#[inline(always)]`, with the back end's instructions enabled.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    fn splat(self, value: f64) -> Self::Floats;

    /// The doubles with these bit patterns.
    fn load(self, patterns: &PerLane) -> Self::Floats;

    /// The bit patterns.
    fn store(self, floats: Self::Floats) -> PerLane;

    fn add(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn sub(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn mul(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;

    /// `sum + a * b`.
    fn mul_add(self, sum: Self::Floats, a: Self::Floats, b: Self::Floats) -> Self::Floats;

    /// `sum - a * b`.
    fn mul_sub(self, sum: Self::Floats, a: Self::Floats, b: Self::Floats) -> Self::Floats;

    /// 1 in the lanes where the two are equal, and 0 in the others.
    fn equal(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;

    /// The pair made of the low 32 bits of `first`'s bit pattern and those of `second`'s.
    fn pair(self, first: Self::Floats, second: Self::Floats) -> Self::Pairs;

    /// Two doubles: [`MAGIC`] plus the first word, and `MAGIC` plus the second. The words are read
    /// as unsigned.
    fn split(self, pairs: Self::Pairs) -> [Self::Floats; 2];

    /// Two pairs: one with the first word in both places, and one with the second.
    fn spread(self, pairs: Self::Pairs) -> [Self::Pairs; 2];

    /// The second word of `a`, and the first of `b`.
    fn straddle(self, a: Self::Pairs, b: Self::Pairs) -> Self::Pairs;

    fn add_pairs(self, a: Self::Pairs, b: Self::Pairs) -> Self::Pairs;
    fn mul_pairs(self, a: Self::Pairs, b: Self::Pairs) -> Self::Pairs;

    /// Converts integers in two's complement to doubles. Their absolute values must be below 2^51.
    #[inline(always)]
    fn load_integers(self, mut integers: PerLane) -> Self::Floats {
        unrolled!(for LANE in 0..MAX_LANES {
            integers[LANE] = integers[LANE].wrapping_add(MAGIC.to_bits());
        });
        self.sub(self.load(&integers), self.splat(MAGIC))
    }

    /// Undoes [`load_integers`](Self::load_integers).
    #[inline(always)]
    fn store_integers(self, floats: Self::Floats) -> PerLane {
        let mut integers = self.store(self.add(floats, self.splat(MAGIC)));
        for integer in &mut integers {
            *integer = integer.wrapping_sub(MAGIC.to_bits());
        }
        integers
    }

    /// Converts two doubles that hold whole numbers to a pair of words, mod 2^32.
    #[inline(always)]
    fn wrap(self, first: Self::Floats, second: Self::Floats) -> Self::Pairs {
        self.pair(self.add(first, self.splat(MAGIC)), self.add(second, self.splat(MAGIC)))
    }
}
