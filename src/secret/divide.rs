//! Long division of secrets (Knuth's algorithm D) without a branch or a hardware division.

use super::choice::Choice;
use super::limbs::Limbs;
use super::word::{add_row, multiply_add, product};

impl Limbs {
    /// The quotient, at this number's width, and the remainder, at the divisor's.
    ///
    /// The divisor is not zero. Its length in bits becomes public, and its value does not.
    pub(crate) fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let bits = divisor.public_bits();
        let width = bits.div_ceil(64);
        let shift = 64 * width - bits;
        let scaled = Scaled::new(divisor.shl_into(shift, width));
        let mut remainder = self.shl_into(shift, self.width().max(width) + 1);
        let mut quotient = Self::zero(self.width());
        for i in (0..remainder.width() - width).rev() {
            quotient.words_mut()[i] = scaled.divide(&mut remainder.words_mut()[i..=i + width]);
        }
        (quotient, remainder.shr_into(shift, divisor.width()))
    }

    /// The remainder of [`div_rem`](Self::div_rem).
    pub(crate) fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// The quotient by a divisor whose length is secret too.
    pub(crate) fn div_hiding_length(&self, divisor: &Self) -> Self {
        // Shift both numbers left until the divisor fills its width. The quotient stays the same,
        // and the length that `div_rem` reveals is always that width.
        let shift = (64 * divisor.width() as u64).wrapping_sub(divisor.bits());
        let dividend = self.resized(self.width() + divisor.width());
        let [dividend, divisor] = [&dividend, divisor].map(|n| n.shift_secretly(Self::shl, shift));
        dividend.div_rem(&divisor).0.resized(self.width())
    }
}

/// A divisor whose top bit is set.
struct Scaled {
    value: Limbs,
    /// 2^(64 * width) - value. Adding a multiple of this subtracts that multiple of the divisor, so
    /// [`add_row`] can do the work.
    complement: Limbs,
    top: TopWord,
}

impl Scaled {
    fn new(value: Limbs) -> Self {
        let top = TopWord::new(value.word(value.width() - 1));
        Self { complement: value.negated(), top, value }
    }

    /// Replaces `window` with its remainder, and returns the quotient. `window` must be below 2^64
    /// times the divisor, so that the quotient is one word.
    fn divide(&self, window: &mut [u64]) -> u64 {
        let width = self.value.width();
        let mut quotient = self.top.estimate(window[width], window[width - 1]);
        let carry = add_row(window, 0, self.complement.words(), quotient);
        window[width] = window[width].wrapping_add(carry).wrapping_sub(quotient);
        // With the divisor's top bit set, the estimate is at most 2 too large (Knuth, 4.3.1 B).
        for _ in 0..2 {
            let negative = Choice::odd(window[width] >> 63).mask() & 1;
            let carry = add_row(window, 0, self.value.words(), negative);
            window[width] = window[width].wrapping_add(carry);
            quotient = quotient.wrapping_sub(negative);
        }
        quotient
    }
}

/// A word with its top bit set, prepared for dividing by multiplication (Möller and Granlund).
struct TopWord {
    divisor: u64,
    /// (2^128 - 1) / divisor - 2^64.
    reciprocal: u64,
}

impl TopWord {
    fn new(divisor: u64) -> Self {
        // What the reciprocal v leaves over: 2^128 - 1 - (2^64 + v) * divisor.
        let remainder = |v| (!(u128::from(divisor) << 64)).wrapping_sub(product(v, divisor));
        // Newton's method approaches the true value from below. The relative error starts at no
        // more than 1/2, and each step squares it. Rounding leaves the result less than 3 too low,
        // which the second loop corrects.
        let mut reciprocal = 0u64;
        for _ in 0..7 {
            let high = (remainder(reciprocal) >> 64) as u64;
            reciprocal =
                reciprocal.wrapping_add(high).wrapping_add(multiply_add(reciprocal, high, 0, 0).1);
        }
        for _ in 0..3 {
            let fits =
                !Choice::odd((remainder(reciprocal).wrapping_sub(divisor.into()) >> 127) as u64);
            reciprocal = reciprocal.wrapping_sub(fits.mask());
        }
        Self { divisor, reciprocal }
    }

    /// `(high * 2^64 + low) / divisor`, or 2^64 - 1 if that is less.
    fn estimate(&self, high: u64, low: u64) -> u64 {
        let (fraction, whole) = multiply_add(self.reciprocal, high, low, 0);
        let guess = whole.wrapping_add(high).wrapping_add(1);
        let remainder = low.wrapping_sub(guess.wrapping_mul(self.divisor));
        let over = Choice::less(fraction, remainder).mask();
        let under = !Choice::less(remainder.wrapping_add(self.divisor & over), self.divisor);
        let quotient = guess.wrapping_add(over).wrapping_sub(under.mask());
        Choice::less(high, self.divisor).select(quotient, u64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reciprocal_is_exact() {
        let spread = (0..100_000u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (i % 64));
        for divisor in spread.flat_map(|word| [word, !word]).map(|word| word | 1 << 63) {
            assert_eq!(TopWord::new(divisor).reciprocal, (u128::MAX / u128::from(divisor)) as u64);
        }
    }
}
