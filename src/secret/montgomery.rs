//! Constant-time Montgomery multiplication for one modulus, on 64-bit words.

use num_bigint::BigUint;

use super::choice::Choice;
use super::limbs::Limbs;
use super::word::{add_row, multiply_add, word_inverse};

/// An odd modulus n above 1, with R = 2^(64 * width).
#[derive(Clone)]
pub(crate) struct Modulus {
    n: Limbs,
    /// -1/n mod 2^64.
    factor: u64,
    r_squared: Limbs,
}

/// A number x in Montgomery form: x * R mod n.
#[derive(Clone)]
pub(crate) struct Residue(Limbs);

impl Modulus {
    pub(crate) fn new(n: Limbs) -> Self {
        let r_squared = Limbs::power_of_two(128 * n.width()).rem(&n);
        Self { factor: word_inverse(n.word(0)).wrapping_neg(), r_squared, n }
    }

    pub(crate) fn value(&self) -> &Limbs {
        &self.n
    }

    /// The Montgomery form of an `x` below R.
    pub(crate) fn enter(&self, x: &Limbs) -> Residue {
        Residue(self.reduce(x.resized(self.n.width()).mul(&self.r_squared)))
    }

    /// The plain form of `x`.
    pub(crate) fn leave(&self, x: &Residue) -> Limbs {
        self.reduce(x.0.resized(2 * self.n.width()))
    }

    pub(crate) fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        Residue(self.reduce(a.0.mul(&b.0)))
    }

    /// A secret base to a public, positive exponent.
    pub(crate) fn pow_public(&self, base: &Residue, exponent: &BigUint) -> Residue {
        let mut power = base.clone();
        for bit in (0..exponent.bits() - 1).rev() {
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, base);
            }
        }
        power
    }

    /// t / R mod n, for a double-width t below n * R.
    fn reduce(&self, mut t: Limbs) -> Limbs {
        let width = self.n.width();
        let words = t.words_mut();
        let mut overflow = 0;
        for i in 0..width {
            let multiple = words[i].wrapping_mul(self.factor);
            let carry = add_row(words, i, self.n.words(), multiple);
            (words[i + width], overflow) = multiply_add(carry, 1, words[i + width], overflow);
        }
        // The sum is below 2n * R, so one subtraction is enough.
        let mut result = Limbs::zero(width);
        result.words_mut().copy_from_slice(&words[width..]);
        let too_large = Choice::odd(overflow) | !result.less_than(&self.n);
        result.sub_if(&self.n, too_large);
        result
    }
}
