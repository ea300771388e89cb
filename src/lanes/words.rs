//! The engine for unoptimised builds: one lane of whole words, a row at a time.
//!
//! Without the optimiser, every iterator and generic tile is a chain of calls. Here nearly all the
//! time goes to [`add_row`], which costs the same in any build.
//!
//! R is at least 32n, so values stay below 2n: even a doubled product of two such reduces to less
//! than 8n^2 / R + n.

use super::power::{self, Digits, Engine, SPARE_BITS};
use super::task::{Powers, Task};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::word::{add_row, word_inverse};

struct Rows {
    n: Limbs,
    /// -1/n mod 2^64.
    factor: u64,
    x: Limbs,
    doubled: Limbs,
    product: Limbs,
    /// As wide as `product`. Copying is the one quick way to clear a slice without the optimiser.
    zero: Limbs,
}

/// Carries out a `task` of one modulus.
pub(super) fn raise(task: &Task<'_>) -> Box<dyn Powers> {
    let width: usize = (task.longest + SPARE_BITS).div_ceil(64);
    let n: Limbs = task.moduli[0].resized(width);
    let rows: Rows = Rows {
        factor: word_inverse(n.word(0)).wrapping_neg(),
        x: Limbs::power_of_two(64 * width).rem(&n),
        n,
        doubled: Limbs::zero(width),
        product: Limbs::zero(2 * width),
        zero: Limbs::zero(2 * width),
    };
    power::raise(rows, task)
}

impl Rows {
    /// x = x * doubled / R.
    fn multiply_by_doubled(&mut self) {
        let (n, y): (&[u64], &[u64]) = (self.n.words(), self.doubled.words());
        let (x, t): (&mut [u64], &mut [u64]) = (self.x.words_mut(), self.product.words_mut());
        t.copy_from_slice(self.zero.words());
        let (width, mut i): (usize, usize) = (n.len(), 0);
        while i < width {
            t[i + width] = add_row(t, i, y, x[i]);
            // The row cancels word i. Its carry waits in a word of x that is read no more.
            x[i] = add_row(t, i, n, t[i].wrapping_mul(self.factor));
            i += 1;
        }
        add_row(x, 0, &t[width..], 1);
    }
}

impl Engine for Rows {
    const LANES: usize = 1;

    type Number = Limbs;

    fn r_bits(&self) -> usize {
        64 * self.n.width()
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.n.width()
    }

    fn load(&self, numbers: &[&Limbs]) -> Limbs {
        numbers[0].resized(self.n.width())
    }

    fn get(&self) -> Limbs {
        self.x.clone()
    }

    fn set(&mut self, number: &Limbs) {
        self.x = number.clone();
    }

    fn square(&mut self, doubling: Digits<'_>) {
        let doubled: &mut [u64] = self.doubled.words_mut();
        doubled.copy_from_slice(self.x.words());
        add_row(doubled, 0, self.x.words(), doubling.lane(0));
        self.multiply_by_doubled();
    }

    fn multiply(&mut self, operand: &Limbs) {
        self.doubled.words_mut().copy_from_slice(operand.words());
        self.multiply_by_doubled();
    }

    fn select<const N: usize>(&self, out: &mut Limbs, table: &[Limbs; N], index: Digits<'_>) {
        let out: &mut [u64] = out.words_mut();
        out.copy_from_slice(&self.zero.words()[..out.len()]);
        for (i, entry) in table.iter().enumerate() {
            add_row(out, 0, entry.words(), Choice::equal(index.lane(0), i as u64).mask() & 1);
        }
    }

    fn residues(&self) -> Vec<Limbs> {
        let mut x: Limbs = self.x.clone();
        x.sub_if(&self.n, !x.less_than(&self.n));
        vec![x]
    }
}
