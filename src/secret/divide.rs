//! Long division of secrets (Knuth's algorithm D) without a branch or a hardware division.

use super::choice::Choice;
use super::limbs::Limbs;
use super::word::{multiply_add, subtract};

impl Limbs {
    /// The quotient, at this number's width, and the remainder, at the divisor's.
    ///
    /// The divisor is not zero. Its length in bits becomes public, and its value does not.
    pub(crate) fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let bits = divisor.public_bits();
        let width = bits.div_ceil(64);
        let shift = 64 * width - bits;
        let scaled = divisor.resized(width).shl(shift);
        let mut rest = self.resized(self.width().max(width) + 1).shl(shift);
        let top = TopWord::new(scaled.word(width - 1));
        let mut quotient = Self::zero(self.width());
        for i in (0..rest.width() - width).rev() {
            let window = &mut rest.words_mut()[i..=i + width];
            quotient.words_mut()[i] = divide_window(window, &scaled, &top);
        }
        (quotient, rest.shr(shift).resized(divisor.width()))
    }

    /// The remainder of [`div_rem`](Self::div_rem).
    pub(crate) fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// The quotient by a divisor whose length is secret too.
    pub(crate) fn div_hiding_length(&self, divisor: &Self) -> Self {
        // Scaled to fill its width, every divisor has the same length.
        let shift = (64 * divisor.width() as u64).wrapping_sub(divisor.bits());
        let dividend = self.resized(self.width() + divisor.width());
        let [dividend, divisor] = [&dividend, divisor].map(|n| n.shift_secretly(Self::shl, shift));
        dividend.div_rem(&divisor).0.resized(self.width())
    }
}

/// Reduces `window`, which is below 2^64 * divisor, and returns the quotient.
fn divide_window(window: &mut [u64], divisor: &Limbs, top: &TopWord) -> u64 {
    let width = divisor.width();
    let mut quotient = top.estimate(window[width], window[width - 1]);
    let (mut carry, mut borrow) = (0, 0);
    for (i, word) in window.iter_mut().enumerate() {
        let product;
        (product, carry) = multiply_add(divisor.word(i), quotient, carry, 0);
        (*word, borrow) = subtract(*word, product, borrow);
    }
    // With the divisor's top bit set, the estimate is at most 2 too large (Knuth, 4.3.1 B).
    let mut negative = Choice::odd(borrow);
    for _ in 0..2 {
        let mut carry = 0;
        for (i, word) in window.iter_mut().enumerate() {
            (*word, carry) = multiply_add(divisor.word(i) & negative.mask(), 1, *word, carry);
        }
        quotient = quotient.wrapping_add(negative.mask());
        negative = negative & !Choice::odd(carry);
    }
    quotient
}

/// A word with its top bit set, prepared for dividing by multiplication (Möller and Granlund).
struct TopWord {
    divisor: u64,
    /// (2^128 - 1) / divisor - 2^64.
    reciprocal: u64,
}

impl TopWord {
    fn new(divisor: u64) -> Self {
        // Long division a bit at a time, of a number whose low word is all ones.
        let (mut rest, mut reciprocal) = (!divisor, 0);
        for _ in 0..64 {
            let overflow = Choice::odd(rest >> 63);
            rest = rest << 1 | 1;
            let fits = overflow | !Choice::less(rest, divisor);
            rest = rest.wrapping_sub(divisor & fits.mask());
            reciprocal = reciprocal << 1 | (fits.mask() & 1);
        }
        Self { divisor, reciprocal }
    }

    /// `(high * 2^64 + low) / divisor`, or 2^64 - 1 if that is less.
    fn estimate(&self, high: u64, low: u64) -> u64 {
        let (fraction, whole) = multiply_add(self.reciprocal, high, low, 0);
        let guess = whole.wrapping_add(high).wrapping_add(1);
        let rest = low.wrapping_sub(guess.wrapping_mul(self.divisor));
        let over = Choice::less(fraction, rest).mask();
        let under = !Choice::less(rest.wrapping_add(self.divisor & over), self.divisor);
        let quotient = guess.wrapping_add(over).wrapping_sub(under.mask());
        Choice::less(high, self.divisor).select(quotient, u64::MAX)
    }
}
