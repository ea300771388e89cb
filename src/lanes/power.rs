//! Exponentiation in Montgomery form, with another modulus in each lane.
//!
//! R is at least 32n, so values may stay below 3n and are never reduced further: from a, b < 3n
//! the reduction of even a doubled product is below 2ab / R + 2n < 18n^2 / R + 2n < 3n.

use super::number::Numbers;
use super::unit::Unit;
use super::{Bases, Powers, Task};
use super::{columns, kernel};
use crate::secret::limbs::{Limbs, word_inverse};

/// How many bits R has beyond the modulus.
const SPARE_BITS: usize = 5;

/// The bits of the exponent that one multiplication takes.
const WINDOW_BITS: usize = 4;

/// The bits of an exponent in each of its limbs: a whole number of windows.
const EXPONENT_LIMB_BITS: usize = 32;

/// The moduli, and the running value x that every operation works on.
struct Batch<U: Unit, const B: usize> {
    unit: U,
    lanes: usize,
    n: Numbers<U, B>,
    /// -1/n mod 2^BITS, in a single limb.
    factor: Numbers<U, 1>,
    fold: Numbers<U, B>,
    x: Numbers<U, B>,
    product: Numbers<U, B>,
}

/// Carries out `task` on `unit` with blocks of `B` limbs, if that shape suits the size.
pub(super) fn raise<U: Unit, const B: usize>(unit: U, task: &Task<'_>) -> Option<Box<dyn Powers>> {
    let blocks = (task.longest + SPARE_BITS).div_ceil(U::BITS * B);
    const { assert!(!Batch::<U, B>::WHOLE || U::LANES == 1 && 3 * B <= U::MAX_LIMBS) };
    // Padded to a whole block, a number of under three quarters of one is faster in tiles.
    let unsuited = Batch::<U, B>::WHOLE && (blocks > 1 || 4 * task.longest < 3 * B * U::BITS);
    if unsuited || blocks * B > U::MAX_LIMBS {
        return None;
    }
    Some(unit.enter(
        #[inline(always)]
        || {
            let mut batch = Box::new(Batch::<U, B>::at_one(unit, task, blocks));
            match task.bases {
                Bases::Two => batch.raise_two(task.exponents, task.exponent_bits),
                Bases::Each(bases) => batch.raise(bases, task.exponents, task.exponent_bits),
            }
            batch
        },
    ))
}

impl<U: Unit, const B: usize> Batch<U, B> {
    /// A block too long to be a tile is the whole number, and is worked by columns.
    const WHOLE: bool = B > 8;

    /// Starts with x = 1, which is R mod n, by doubling a power of two that no modulus is below.
    #[inline(always)]
    fn at_one(unit: U, task: &Task<'_>, blocks: usize) -> Self {
        let n = Numbers::pack(unit, task.moduli, blocks, U::BITS);
        let mut factor = Numbers::zero(unit, 1);
        let lowest = unit.store(n.limbs()[0]);
        factor.0[0] = [unit.load(&lowest.map(|n| word_inverse(n).wrapping_neg() & U::MASK))];
        let mut fold = Numbers::pack(unit, &[&Limbs::from_word(1)], blocks, U::BITS);
        for _ in 0..B {
            fold.shift_down(unit, &n, factor.limbs()[0]);
        }
        let start = task.shortest - 1;
        let mut x = Numbers::pack(unit, &[&Limbs::power_of_two(start)], blocks, U::BITS);
        x.reduce_once(unit, &n);
        for _ in start..blocks * B * U::BITS {
            x.double(unit);
            x.reduce_once(unit, &n);
        }
        Self {
            unit,
            lanes: task.moduli.len(),
            n,
            factor,
            fold,
            x,
            product: Numbers::zero(unit, 2 * blocks),
        }
    }

    /// From x = 1, x = 2^exponent. Multiplying by 2 is a shift, so only squarings cost anything.
    #[inline(always)]
    fn raise_two(&mut self, exponents: &[&Limbs], bits: usize) {
        let exponents = self.pack_exponents(exponents, bits);
        for bit in (0..bits).rev() {
            self.square_and_double(self.digits(&exponents, bit, 1));
        }
    }

    /// From x = 1, x = base^exponent, by fixed windows.
    #[inline(always)]
    fn raise(&mut self, bases: &[&Limbs], exponents: &[&Limbs], bits: usize) {
        let (unit, blocks) = (self.unit, self.n.0.len());
        let mut table: [Numbers<U, B>; 1 << WINDOW_BITS] = std::array::from_fn(|_| self.x.clone());
        // R in Montgomery form is R^2 mod n, the multiplier that takes a base into that form.
        let r_bits = blocks * B * U::BITS;
        self.raise_two(&[&Limbs::from_word(r_bits as u64)], r_bits.ilog2() as usize + 1);
        let mut operand = Numbers::pack(unit, bases, blocks, U::BITS);
        for i in 1..table.len() {
            self.multiply(if i == 1 { &operand } else { &table[1] });
            table[i].0.copy_from_slice(&self.x.0);
        }
        self.x.0.copy_from_slice(&table[0].0);

        let exponents = self.pack_exponents(exponents, bits);
        for window in (0..bits.div_ceil(WINDOW_BITS)).rev() {
            operand.select(
                unit,
                &table,
                self.digits(&exponents, window * WINDOW_BITS, WINDOW_BITS),
            );
            self.multiply(&operand);
            if window > 0 {
                for _ in 0..WINDOW_BITS {
                    self.square_and_double(unit.splat(0));
                }
            }
        }
    }

    #[inline(always)]
    fn pack_exponents(&self, exponents: &[&Limbs], bits: usize) -> Numbers<U, 1> {
        Numbers::pack(self.unit, exponents, bits.div_ceil(EXPONENT_LIMB_BITS), EXPONENT_LIMB_BITS)
    }

    /// `count` bits of each lane's exponent, from bit `start` up.
    #[inline(always)]
    fn digits(&self, exponents: &Numbers<U, 1>, start: usize, count: usize) -> U::Vector {
        let limb = exponents.limbs()[start / EXPONENT_LIMB_BITS];
        let shifted = self.unit.shr(limb, start % EXPONENT_LIMB_BITS);
        self.unit.and(shifted, self.unit.splat((1 << count) - 1))
    }

    /// x = x^2, doubled in the lanes where `doubling` is 1.
    #[inline(never)]
    fn square_and_double(&mut self, doubling: U::Vector) {
        if Self::WHOLE {
            let (m, twice) = self.product.0.split_at_mut(1);
            let (x, n, factor) = (&mut self.x.0[0], &self.n.0[0], self.factor.limbs()[0]);
            return columns::square(self.unit, x, doubling, n, factor, [&mut m[0], &mut twice[0]]);
        }
        self.unit.enter(
            #[inline(always)]
            || {
                kernel::square(self.unit, &mut self.product.0, &self.x.0);
                self.reduce(doubling);
            },
        );
    }

    #[inline(never)]
    fn multiply(&mut self, operand: &Numbers<U, B>) {
        if Self::WHOLE {
            let (x, n, factor) = (&mut self.x.0[0], &self.n.0[0], self.factor.limbs()[0]);
            return columns::multiply(
                self.unit,
                x,
                &operand.0[0],
                n,
                factor,
                &mut self.product.0[0],
            );
        }
        self.unit.enter(
            #[inline(always)]
            || {
                kernel::multiply(self.unit, &mut self.product.0, &self.x.0, &operand.0);
                self.reduce(self.unit.splat(0));
            },
        );
    }

    #[inline(always)]
    fn reduce(&mut self, doubling: U::Vector) {
        let moduli =
            kernel::Moduli { n: &self.n.0, factor: self.factor.limbs()[0], fold: &self.fold.0 };
        kernel::reduce(self.unit, &mut self.x.0, &mut self.product.0, doubling, moduli);
    }
}

impl<U: Unit, const B: usize> Powers for Batch<U, B> {
    fn values(&mut self) -> Vec<Limbs> {
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || {
                // Multiplying by a plain 1 leaves Montgomery form, with a result of at most 2n.
                let kept = self.x.clone();
                self.multiply(&Numbers::pack(unit, &[&Limbs::from_word(1)], kept.0.len(), U::BITS));
                let mut plain = std::mem::replace(&mut self.x, kept);
                plain.reduce_once(unit, &self.n);
                plain.reduce_once(unit, &self.n);
                plain.unpack(unit, self.lanes)
            },
        )
    }

    fn square(&mut self) {
        self.square_and_double(self.unit.splat(0));
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.n.limbs().len()
    }
}
