//! The integer engine for any number of limbs, which multiplies by tiles.
//!
//! R is at least 32n, so values stay below 3n without ever being reduced in full. If a and b are
//! below 3n, then even their doubled product reduces to less than
//! 2ab / R + 2n < 18n^2 / R + 2n < 3n.

use super::kernel;
use super::number::{self, Numbers};
use super::unit::Unit;
use crate::heap::*;
use crate::lanes::power::{self, Digits, ENTRIES, Engine, SPARE_BITS};
use crate::lanes::task::{Powers, Task};
use crate::secret::limbs::Limbs;

struct Tiled<U: Unit, const B: usize> {
    unit: U,
    lanes: usize,
    n: Numbers<U, B>,
    /// -1/n mod 2^BITS, in a single limb.
    factor: Numbers<U, 1>,
    fold: Numbers<U, B>,
    x: Numbers<U, B>,
    product: Numbers<U, B>,
}

/// Carries out `task` on `unit` with blocks of `B` limbs, unless that takes too many limbs.
pub(in crate::lanes) fn raise<U: Unit, const B: usize>(
    unit: U,
    task: &Task<'_>,
) -> Option<Box<dyn Powers>> {
    let blocks = (task.longest + SPARE_BITS).div_ceil(U::BITS * B);
    if blocks * B > U::MAX_LIMBS {
        return None;
    }
    Some(power::raise(Tiled::<U, B>::at_one(unit, task, blocks), task))
}

impl<U: Unit, const B: usize> Tiled<U, B> {
    /// An engine for the task's moduli, whose running value is 1 in Montgomery form.
    fn at_one(unit: U, task: &Task<'_>, blocks: usize) -> Self {
        let n = Numbers::new(unit, task.moduli, blocks);
        let mut factor = Numbers::new(unit, &[], 1);
        factor.0[0] = [number::factor(unit, n.limbs()[0])];
        let mut fold = Numbers::new(unit, &[&Limbs::from_word(1)], blocks);
        number::shift_down(unit, fold.limbs_mut(), n.limbs(), factor.limbs()[0], B);
        let mut x = Numbers::new(unit, &[], blocks);
        number::one(unit, x.limbs_mut(), n.limbs(), task.shortest);
        let product = Numbers::new(unit, &[], 2 * blocks);
        Self { unit, lanes: task.moduli.len(), n, factor, fold, x, product }
    }

    #[inline(always)]
    fn reduce(&mut self, doubling: U::Vector) {
        let moduli =
            kernel::Moduli { n: &self.n.0, factor: self.factor.limbs()[0], fold: &self.fold.0 };
        kernel::reduce(self.unit, &mut self.x.0, &mut self.product.0, doubling, moduli);
    }
}

impl<U: Unit, const B: usize> Engine for Tiled<U, B> {
    const LANES: usize = U::LANES;

    type Number = Numbers<U, B>;

    fn r_bits(&self) -> usize {
        self.n.limbs().len() * U::BITS
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.n.limbs().len()
    }

    fn load(&self, numbers: &[&Limbs]) -> Numbers<U, B> {
        Numbers::new(self.unit, numbers, self.n.0.len())
    }

    #[inline(never)]
    fn get(&self) -> Numbers<U, B> {
        self.x.clone()
    }

    #[inline(never)]
    fn set(&mut self, number: &Numbers<U, B>) {
        self.x.0.copy_from_slice(&number.0);
    }

    #[inline(never)]
    fn square(&mut self, doubling: Digits<'_>) {
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || {
                kernel::square(unit, &mut self.product.0, &self.x.0);
                self.reduce(unit.load(&doubling.words()));
            },
        );
    }

    #[inline(never)]
    fn multiply(&mut self, operand: &Numbers<U, B>) {
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || {
                kernel::multiply(unit, &mut self.product.0, &self.x.0, &operand.0);
                self.reduce(unit.splat(0));
            },
        );
    }

    #[inline(never)]
    fn select(&self, out: &mut Numbers<U, B>, table: &[Numbers<U, B>; ENTRIES], index: Digits<'_>) {
        self.unit.enter(
            #[inline(always)]
            || {
                let masks = number::masks(self.unit, index);
                for k in 0..out.0.len() {
                    out.0[k] = number::select(
                        self.unit,
                        &masks,
                        #[inline(always)]
                        |i| &table[i].0[k],
                    );
                }
            },
        );
    }

    fn leave_times(&mut self, numbers: &[&Limbs]) -> Vec<Limbs> {
        self.multiply(&self.load(numbers));
        number::residues(self.unit, self.get().limbs_mut(), self.n.limbs(), self.lanes)
    }
}
