//! How long the limbs of a modulus may be before rounding could spoil a column.

use crate::lanes::power::SPARE_BITS;

/// How many columns are summed together, which is also how many limbs are reduced together.
pub(super) const STRIP: usize = 4;

/// How a number is cut into limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    /// The bits in a limb, called w in the comments. Limb i has the weight 2^(w * i).
    pub(super) bits: usize,
    /// The number of limbs. It is even, and at least [`STRIP`].
    pub(super) limbs: usize,
}

impl Shape {
    /// The fewest limbs for a modulus of `length` bits, unless it is too long for any.
    ///
    /// Limbs have at least 34 bits, because a shorter one could not be told apart from the rounding
    /// error of its column.
    pub(super) fn for_modulus(length: usize, fused: bool) -> Option<Self> {
        let shape = |bits: usize| {
            let limbs = (length + SPARE_BITS).div_ceil(bits).next_multiple_of(2);
            Self { bits, limbs: limbs.max(STRIP) }
        };
        (34..=39).rev().map(shape).find(|shape| shape.is_exact(fused))
    }

    /// How many strips the limbs fill. R is 2^(w * STRIP) to this power.
    pub(super) fn blocks(self) -> usize {
        self.limbs.div_ceil(STRIP)
    }

    /// The bound A on the absolute value of a limb. `Strip::finish` derives it.
    pub(super) fn largest_limb(self) -> u64 {
        (1 << (self.bits - 1)) + (1 << 32)
    }

    /// Whether the floating-point sum of every column is within 2^31 of the true one.
    ///
    /// Each rounding errs by at most 2^-53 of its result, so a column's total error is at most
    /// 2^-53 times the sum of all its partial sums. That sum is counted below in units of A^2,
    /// where m is the number of limbs, rounded up to whole strips.
    ///
    /// - A column of a product has m terms, and m more from the reduction. Each of two accumulators
    ///   takes half, which gives 2 * (1 + 2 + ... + m). Joining the two and adding the carry give
    ///   2m each: m^2 + 5m in all.
    /// - A doubled square has m / 2 terms of 4 units, and all but four of the reduction's come before
    ///   them. That gives 0.75m^2 + 10.5m, which is below m^2 + 5m + 31.
    /// - Rounding each product too adds 3m.
    ///
    /// A further m covers the second-order errors, and the part of the carry that comes from the
    /// bias.
    fn is_exact(self, fused: bool) -> bool {
        let m = (STRIP * self.blocks()) as u128;
        let units = m * m + 6 * m + 31 + if fused { 0 } else { 3 * m };
        units * u128::from(self.largest_limb()).pow(2) < 1 << (53 + 31)
    }
}
