//! The engine on one lane of whole words, a row at a time. It serves unoptimised builds, and the
//! powers by e on back ends that cannot spread one number across their lanes.
//!
//! Without the optimiser, every iterator and generic tile is a chain of calls. Here nearly all the
//! time goes to [`add_row`], which costs the same in any build.
//!
//! For a task, R is at least 32n, so values stay below 2n without being reduced in full. Even the
//! doubled product of two such values reduces to less than 8n^2 / R + n < 2n. A ring never doubles,
//! so it needs no spare bits: its values are any numbers below R.

use super::power::{self, Digits, ENTRIES, Engine, SPARE_BITS};
use super::task::{Powers, Ring, Task};
use crate::heap::*;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::multiplier::Multiplier;
use crate::secret::word::add_row;

struct Rows {
    multiplier: Multiplier,
    x: Limbs,
    doubled: Limbs,
    /// Zeros to copy from. Without the optimiser, copying is the only fast way to clear a slice.
    zero: Limbs,
}

/// Carries out a `task` of one modulus.
pub(super) fn raise(task: &Task<'_>) -> Box<dyn Powers> {
    let width = (task.longest + SPARE_BITS).div_ceil(64);
    let n = task.moduli[0].resized(width);
    let one = Limbs::power_of_two(64 * width).rem(&n);
    power::raise(Rows::new(n, one), task)
}

/// The numbers mod an odd `n`, given R^2 mod n for the R that has as many words as n.
pub(super) fn ring(n: &Limbs, r_squared: &Limbs) -> Box<dyn Ring> {
    power::ring(Rows::new(n.clone(), Limbs::zero(n.width())), r_squared)
}

impl Rows {
    fn new(n: Limbs, x: Limbs) -> Self {
        let zero = Limbs::zero(n.width());
        Self { multiplier: Multiplier::new(n), x, doubled: zero.clone(), zero }
    }
}

impl Engine for Rows {
    const LANES: usize = 1;

    type Number = Limbs;

    fn r_bits(&self) -> usize {
        64 * self.x.width()
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.x.width()
    }

    fn load(&self, numbers: &[&Limbs]) -> Limbs {
        numbers[0].resized(self.x.width())
    }

    fn get(&self) -> Limbs {
        self.x.clone()
    }

    fn set(&mut self, number: &Limbs) {
        self.x.words_mut().copy_from_slice(number.words());
    }

    fn square(&mut self, doubling: Digits<'_>) {
        if doubling.are_absent() {
            return self.multiplier.square(self.x.words_mut(), 1);
        }
        let doubled = self.doubled.words_mut();
        doubled.copy_from_slice(self.x.words());
        add_row(doubled, 0, self.x.words(), doubling.lane(0));
        self.multiplier.multiply(self.x.words_mut(), doubled);
    }

    fn multiply(&mut self, operand: &Limbs) {
        self.multiplier.multiply(self.x.words_mut(), operand.words());
    }

    fn select(&self, out: &mut Limbs, table: &[Limbs; ENTRIES], index: Digits<'_>) {
        let out = out.words_mut();
        out.copy_from_slice(self.zero.words());
        for (i, entry) in table.iter().enumerate() {
            add_row(out, 0, entry.words(), Choice::equal(index.lane(0), i as u64).mask() & 1);
        }
    }

    fn leave_times(&mut self, numbers: &[&Limbs]) -> Vec<Limbs> {
        self.multiply(&self.load(numbers));
        // The product is below (R * n + R * n) / R = 2n, so one subtraction reduces it fully.
        let (mut x, n) = (self.x.clone(), self.multiplier.modulus());
        x.sub_if(n, !x.less_than(n));
        vec![x]
    }
}
