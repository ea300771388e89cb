//! Montgomery's reduction from a table, so that no step waits for the one before.
//!
//! Dividing t by 2^(50 * k) mod n is a fold: t's limbs from k up, plus each lower limb i times
//! 2^(50 * (i - k)) mod n. Those k factors are the rows of the table.

use super::slots::{Slots, carried, for_each_strip, limb, moved_up, split};
use crate::lanes::task::MAX_LANES;
use crate::lanes::unrolled::{filled, skip, unrolled};

/// Fills `table` with its rows, each as long as `n`, and the number 1 after them. The low 50 bits of
/// `factor` are -1/n mod 2^50.
///
/// Row i is row i + 1 divided by 2^50 mod n, by one step of Montgomery's plain reduction. So a row
/// is at most n. Its limbs are not carried, and are little over 2^51.
#[inline(always)]
pub(super) fn fill_table<U: Slots, const M: usize>(
    unit: U,
    table: &mut [U::Vector],
    n: &[U::Vector],
    factor: U::Vector,
) {
    let zero = unit.splat(0);
    let mut start = table.len() - n.len();
    table[start] = unit.slide(zero, unit.splat(1), M);
    while start > 0 {
        let lowest = unit.widen(limb::<U, M>(unit, U::slots(skip(table, start)), 0));
        let multiple = split(unit, unit.mul_low(lowest, factor)).0;
        // That multiple of n makes the lowest limb zero, and all the others move one limb down.
        let (mut above, mut v) = (zero, n.len());
        while v > 0 {
            v -= 1;
            let sum = unit.mul_add(unit.widen(table[start + v]), multiple, n[v]);
            let (low, high) = unit.parts(sum);
            let (limbs, carry) = split(unit, low);
            let moved_down = unit.slide(above, limbs, MAX_LANES - M);
            table[start - n.len() + v] = unit.add(moved_down, unit.add(high, carry));
            above = limbs;
        }
        start -= n.len();
    }
}

/// Sets `x` to t / 2^(50 * limbs) mod n, in folds of at most `rows` limbs. `rows` is the height of
/// `table`, and unless it is `limbs`, that many limbs fill whole vectors. `t` is overwritten.
#[inline(always)]
pub(super) fn reduce<U: Slots, const M: usize>(
    unit: U,
    x: &mut [U::Vector],
    mut t: &mut [U::Vector],
    table: &[U::Vector],
    rows: usize,
    mut limbs: usize,
) {
    let zero = unit.splat(0);
    loop {
        // The last k rows of a table are the table for k limbs.
        let k = if limbs < rows { limbs } else { rows };
        let table = skip(table, (rows - k) * x.len());
        let mut fold = Fold { unit, t: U::slots(t), table, k, highs: zero, carries: zero };
        for_each_strip!(x.len(), |start, S| fold.strip::<M, S>(x, start));
        limbs -= k;
        if limbs == 0 {
            return;
        }
        // Put the result back, below the limbs that this fold did not reach. No high part is
        // left over, because a row is at most n, and so its top limb is zero.
        let (carry, end) = (unit.slide(zero, fold.carries, M), t.len());
        t = &mut t[k * M / MAX_LANES..end];
        #[allow(clippy::manual_memcpy, reason = "a kernel calls nothing")]
        for v in 0..x.len() {
            t[v] = x[v];
        }
        t[x.len()] = unit.add(t[x.len()], carry);
    }
}

/// A fold of `k` limbs, between its strips. It adds less than k * (2^50 + 2^14) * n to the number.
/// As k is at most 64, it adds less than 2^59 to a slot.
struct Fold<'a, U: Slots> {
    unit: U,
    t: &'a [u64],
    table: &'a [U::Vector],
    k: usize,
    /// The high parts of the last vector's sums.
    highs: U::Vector,
    carries: U::Vector,
}

impl<U: Slots> Fold<'_, U> {
    /// Writes the `S` vectors of the result from `start` on.
    #[inline(always)]
    fn strip<const M: usize, const S: usize>(&mut self, x: &mut [U::Vector], start: usize) {
        let (unit, mut sums) = (self.unit, filled::<_, S>(self.unit.empty()));
        let (lower, upper) = (&self.t[..self.k * M], skip(self.t, self.k * M + start * MAX_LANES));
        let mut at = start;
        for i in 0..self.k {
            let (limb, row) = (limb::<U, M>(unit, lower, i), &self.table[at..at + S]);
            unrolled!(for V in 0..S {
                sums[V] = unit.mul_add(sums[V], limb, row[V]);
            });
            at += x.len();
        }
        let (out, upper) = (&mut x[start..start + S], &upper[..S * MAX_LANES]);
        unrolled!(for V in 0..S {
            let kept = unit.load(skip(upper, V * MAX_LANES).first_chunk().expect("a vector"));
            let (low, high) = unit.parts(sums[V]);
            let high = moved_up::<U, M>(unit, high, &mut self.highs, 1);
            out[V] = carried::<U, M>(unit, unit.add(unit.add(low, kept), high), &mut self.carries);
        });
    }
}
