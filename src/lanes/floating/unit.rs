//! The narrow trait between the floating-point algorithms and a back end's instructions.

use zeroize::Zeroize;

use crate::lanes::task::{MAX_LANES, PerLane};
use crate::lanes::unrolled::unrolled;

/// 1.5 * 2^52. Adding it to a number below 2^51 in size rounds that to an integer, and leaves the
/// integer in the low bits of the sum's pattern, in two's complement.
pub(in crate::lanes) const MAGIC: f64 = (3u64 << 51) as f64;

/// Whether this thread rounds to nearest. Every other mode moves one of these sums away from 1.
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

    /// A first and a second word in each lane, which wrap. They belong to neighbouring limbs or
    /// columns, so that one instruction serves both.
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

    /// The low 32 bits of each one's pattern.
    fn pair(self, first: Self::Floats, second: Self::Floats) -> Self::Pairs;

    /// [`MAGIC`] plus the first word, and plus the second, read as unsigned.
    fn split(self, pairs: Self::Pairs) -> [Self::Floats; 2];

    /// The first word twice, and the second word twice.
    fn spread(self, pairs: Self::Pairs) -> [Self::Pairs; 2];

    /// The second word of `a`, and the first of `b`.
    fn straddle(self, a: Self::Pairs, b: Self::Pairs) -> Self::Pairs;

    fn add_pairs(self, a: Self::Pairs, b: Self::Pairs) -> Self::Pairs;
    fn mul_pairs(self, a: Self::Pairs, b: Self::Pairs) -> Self::Pairs;

    /// Takes integers below 2^51 in size, in two's complement.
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

    /// Two integers mod 2^32.
    #[inline(always)]
    fn wrap(self, first: Self::Floats, second: Self::Floats) -> Self::Pairs {
        self.pair(self.add(first, self.splat(MAGIC)), self.add(second, self.splat(MAGIC)))
    }
}
