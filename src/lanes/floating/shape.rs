//! How long the limbs of a modulus may be before rounding could spoil a column.

use crate::lanes::power::SPARE_BITS;

/// The columns that are summed together, and the limbs that are reduced together.
pub(super) const STRIP: usize = 4;

/// How a number is cut into limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    /// w: limb i has the weight 2^(w * i).
    pub(super) bits: usize,
    /// Even, and at least [`STRIP`].
    pub(super) limbs: usize,
}

impl Shape {
    /// The fewest limbs for a modulus of `length` bits, unless it is too long for any.
    ///
    /// Below 34 bits, a limb could not be told from the rounding error beside it.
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

    /// A: no limb is larger in size. `Strip::finish` says why.
    pub(super) fn largest_limb(self) -> u64 {
        (1 << (self.bits - 1)) + (1 << 32)
    }

    /// Whether the floating-point sum of every column is within 2^31 of the true one.
    ///
    /// A rounding errs by at most 2^-53 of its result, so the error is at most 2^-53 of all the
    /// partial sums together. Count those in units of A^2, for m limbs in whole strips.
    ///
    /// - A column of a product has m terms, and m more from the reduction. Each of two accumulators
    ///   takes half, which gives 2 * (1 + 2 + ... + m). Joining the two and adding the carry give
    ///   2m each: m^2 + 5m in all.
    /// - A doubled square has m / 2 terms of 4 units, and all but four of the reduction's come before
    ///   them. That gives 0.75m^2 + 10.5m, which is below m^2 + 5m + 31.
    /// - Rounding each product too adds 3m.
    ///
    /// One more m covers the errors of the errors, and the bias's share of the carry.
    fn is_exact(self, fused: bool) -> bool {
        let m = (STRIP * self.blocks()) as u128;
        let units = m * m + 6 * m + 31 + if fused { 0 } else { 3 * m };
        units * u128::from(self.largest_limb()).pow(2) < 1 << (53 + 31)
    }
}
