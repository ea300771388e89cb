//! Secret numbers mod n, in Montgomery form.

use num_bigint::BigUint;

use super::limbs::Limbs;
use super::multiplier::Multiplier;

/// An odd modulus n above 1, with R = 2^(64 * width).
#[derive(Clone)]
pub(crate) struct Modulus {
    n: Limbs,
    r_squared: Limbs,
}

/// A number x in Montgomery form. The value held is congruent to x * R mod n. It is below R, but
/// not always below n.
#[derive(Clone)]
pub(crate) struct Residue(Limbs);

impl Modulus {
    pub(crate) fn new(n: Limbs) -> Self {
        Self { r_squared: Limbs::power_of_two(128 * n.width()).rem(&n), n }
    }

    pub(crate) fn value(&self) -> &Limbs {
        &self.n
    }

    /// The Montgomery form of an `x` below R.
    pub(crate) fn enter(&self, x: &Limbs) -> Residue {
        Residue(self.product(x, &self.r_squared))
    }

    /// The plain form of `x`.
    pub(crate) fn leave(&self, x: &Residue) -> Limbs {
        self.leave_times(x, &Limbs::from_word(1))
    }

    /// The plain form of x * y, for a plain `y` below n.
    pub(crate) fn leave_times(&self, x: &Residue, y: &Limbs) -> Limbs {
        // The product is below (R * n + R * n) / R = 2n, so one subtraction reduces it fully.
        let mut product = self.product(y, &x.0);
        product.sub_if(&self.n, !product.less_than(&self.n));
        product
    }

    pub(crate) fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        Residue(self.product(&a.0, &b.0))
    }

    /// A secret base to a public, positive exponent.
    pub(crate) fn pow_public(&self, base: &Residue, exponent: &BigUint) -> Residue {
        let (mut power, mut multiplier) = (base.0.clone(), self.multiplier());
        for bit in (0..exponent.bits() - 1).rev() {
            multiplier.square(power.words_mut(), 1);
            if exponent.bit(bit) {
                multiplier.multiply(power.words_mut(), base.0.words());
            }
        }
        Residue(power)
    }

    fn product(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut product = a.resized(self.n.width());
        self.multiplier().multiply(product.words_mut(), b.words());
        product
    }

    fn multiplier(&self) -> Multiplier {
        Multiplier::new(self.n.clone())
    }
}
