//! The engine for unoptimised builds: one lane of whole words, a row at a time.
//!
//! Without the optimiser, every iterator and generic tile is a chain of calls. Here nearly all the
//! time goes to [`add_row`], which costs the same in any build.
//!
//! R is at least 32n, so values stay below 2n without being reduced in full. Even the doubled
//! product of two such values reduces to less than 8n^2 / R + n < 2n.

use super::power::{self, Digits, ENTRIES, Engine, SPARE_BITS};
use super::task::{Powers, Task};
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
    let rows = Rows {
        x: Limbs::power_of_two(64 * width).rem(&n),
        multiplier: Multiplier::new(n),
        doubled: Limbs::zero(width),
        zero: Limbs::zero(width),
    };
    power::raise(rows, task)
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
        self.x = number.clone();
    }

    fn square(&mut self, doubling: Digits<'_>) {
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

    fn residues(&self) -> Vec<Limbs> {
        let (mut x, n) = (self.x.clone(), self.multiplier.modulus());
        x.sub_if(n, !x.less_than(n));
        vec![x]
    }
}
