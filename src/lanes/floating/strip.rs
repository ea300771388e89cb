//! Four neighbouring columns of a product: adding to them, and turning them into limbs.

// Indices mirror the column arithmetic, and constant bounds let these loops unroll.
#![allow(clippy::needless_range_loop)]

use zeroize::Zeroize;

use super::shape::STRIP;
use super::unit::{FloatUnit, MAGIC};

/// Half the range of a 32-bit word.
const HALF: f64 = (1u64 << 31) as f64;

/// A limb, and words mod 2^32 to go with it.
///
/// Each product has a row and a run. In a row both words are the limb itself. In a run they are
/// the limb before and this one, and a limb of zero follows the last.
#[derive(Clone, Copy)]
pub(super) struct Limb<U: FloatUnit> {
    pub(super) value: U::Floats,
    pub(super) words: U::Pairs,
}

impl<U: FloatUnit> Zeroize for Limb<U> {
    fn zeroize(&mut self) {
        self.value.zeroize();
        self.words.zeroize();
    }
}

/// The constants for limbs of w bits.
#[derive(Clone, Copy)]
pub(super) struct Radix<U: FloatUnit> {
    /// 2^-w.
    inverse: U::Floats,
    /// MAGIC * 2^w, whose last place is 2^w.
    magic: U::Floats,
    /// That plus MAGIC.
    rounder: U::Floats,
}

impl<U: FloatUnit> Radix<U> {
    #[inline(always)]
    pub(super) fn new(unit: U, bits: usize) -> Self {
        let weight = (1u64 << bits) as f64;
        Self {
            inverse: unit.splat(1.0 / weight),
            magic: unit.splat(MAGIC * weight),
            rounder: unit.splat(MAGIC * weight + MAGIC),
        }
    }
}

/// What a strip needs from the column below it.
#[derive(Clone, Copy)]
pub(super) struct Carry<U: FloatUnit> {
    /// That column's floating-point sum.
    sum: U::Floats,
    /// Has the exact carry in the low bits of its pattern.
    exact: U::Floats,
}

impl<U: FloatUnit> Carry<U> {
    #[inline(always)]
    pub(super) fn none(unit: U) -> Self {
        Self { sum: unit.splat(0.0), exact: unit.splat(0.0) }
    }
}

/// Four finished limbs.
#[derive(Clone, Copy)]
pub(super) struct Finished<U: FloatUnit> {
    pub(super) values: [U::Floats; STRIP],
    pub(super) words: [U::Pairs; 2],
}

impl<U: FloatUnit> Finished<U> {
    #[inline(always)]
    pub(super) fn rows(self, unit: U) -> [Limb<U>; STRIP] {
        let words = [unit.spread(self.words[0]), unit.spread(self.words[1])];
        let mut rows = [Limb { value: self.values[0], words: words[0][0] }; STRIP];
        for c in 1..STRIP {
            rows[c] = Limb { value: self.values[c], words: words[c / 2][c % 2] };
        }
        rows
    }

    /// As part of a run, in which the limb before has the words `before`.
    #[inline(always)]
    pub(super) fn run(self, unit: U, before: U::Pairs) -> [Limb<U>; STRIP] {
        let ([a, b, c, d], [low, high]) = (self.values, self.words);
        [
            Limb { value: a, words: unit.straddle(before, low) },
            Limb { value: b, words: low },
            Limb { value: c, words: unit.straddle(low, high) },
            Limb { value: d, words: high },
        ]
    }
}

/// The sums of four columns, which stay in registers.
#[derive(Clone, Copy)]
pub(super) struct Strip<U: FloatUnit> {
    unit: U,
    /// For even rows and for odd ones: two chains hide the adder's latency, and round less.
    floats: [[U::Floats; STRIP]; 2],
    words: [U::Pairs; 2],
}

impl<U: FloatUnit> Strip<U> {
    /// Each column starts at a bias of -(MAGIC + 2^31), which saves `finish` two additions.
    #[inline(always)]
    pub(super) fn new(unit: U) -> Self {
        let zero = unit.splat(0.0);
        let floats = [[unit.splat(-MAGIC - HALF); STRIP], [zero; STRIP]];
        Self { unit, floats, words: [unit.pair(zero, zero); 2] }
    }

    /// Adds `rows[r] * run[c - r - FROM]` to column c, wherever c - r is from `FROM` to `TO`.
    /// Limbs of the run beyond those two must be zero.
    #[inline(always)]
    pub(super) fn add_tile<const ROWS: usize, const FROM: isize, const TO: isize>(
        &mut self,
        rows: &[Limb<U>],
        run: &[Limb<U>],
    ) {
        let unit = self.unit;
        let last = (TO + 1).min(STRIP as isize - 1);
        let (rows, run) = (&rows[..ROWS], &run[..=(last - FROM) as usize]);
        for (offset, limb) in (FROM..TO + 1).zip(run) {
            for r in 0..ROWS {
                if let Some(sum) = self.floats[r % 2].get_mut(r.wrapping_add_signed(offset)) {
                    *sum = unit.mul_add(*sum, rows[r].value, limb.value);
                }
            }
        }
        for (offset, limb) in (FROM..last + 1).zip(run) {
            for r in 0..ROWS {
                if let c @ (1 | 3) = r.wrapping_add_signed(offset) {
                    self.add_words(c / 2, rows[r].words, limb.words);
                }
            }
        }
    }

    /// Adds the two rows that a square's diagonal crosses, for the first of which `run[0]` is in
    /// column 0. The rows are multiples of the run by the second word of `scale`, and the first
    /// word is half of that: a limb times itself comes once, and every other product twice.
    #[inline(always)]
    pub(super) fn add_diagonal(&mut self, rows: &[Limb<U>], run: &[Limb<U>], scale: Limb<U>) {
        let (unit, rows, run) = (self.unit, &rows[..2], &run[..STRIP]);
        for r in 0..2 {
            let sums = &mut self.floats[r];
            let once = unit.mul(run[r].value, scale.value);
            sums[2 * r] = unit.mul_add(sums[2 * r], once, run[r].value);
            for c in 2 * r + 1..STRIP {
                sums[c] = unit.mul_add(sums[c], rows[r].value, run[c - r].value);
            }
            let own = unit.spread(run[1].words)[r];
            self.add_words(r, unit.mul_pairs(own, scale.words), run[r + 1].words);
        }
        self.add_words(1, rows[0].words, run[3].words);
    }

    #[inline(always)]
    fn add_words(&mut self, half: usize, a: U::Pairs, b: U::Pairs) {
        self.words[half] = self.unit.add_pairs(self.words[half], self.unit.mul_pairs(a, b));
    }

    /// Turns the columns into limbs, and replaces `carry`. No column waits for another.
    ///
    /// A column's sum plus 2^-w of the one below is within 2^31 of its true total. Rounded to a
    /// multiple of 2^w, that *defines* the carry out, and what is left, r, is within 2^31 of the
    /// limb. The limb mod 2^32 is the column's word plus the carry in, which fixes it exactly.
    ///
    /// The bias moves the rounding by 2^31, so |r| <= 2^(w - 1) + 2^31, and a limb is at most
    /// 2^(w - 1) + 2^32 in size.
    #[inline(always)]
    pub(super) fn finish(self, radix: &Radix<U>, carry: &mut Carry<U>) -> Finished<U> {
        let unit = self.unit;
        let mut carries_in = [carry.exact; STRIP];
        // MAGIC + 2^31 - r.
        let mut rests = carries_in;
        for c in 0..STRIP {
            let sum = unit.add(self.floats[0][c], self.floats[1][c]);
            let total = unit.mul_add(sum, carry.sum, radix.inverse);
            carries_in[c] = carry.exact;
            *carry = Carry { sum, exact: unit.add(total, radix.rounder) };
            rests[c] = unit.sub(unit.sub(carry.exact, radix.magic), total);
        }
        let mut limbs = Finished { values: rests, words: self.words };
        for (half, c) in [(0, 0), (1, 2)] {
            let words =
                unit.add_pairs(self.words[half], unit.pair(carries_in[c], carries_in[c + 1]));
            // MAGIC + 2^31 + limb - r.
            let [first, second] =
                unit.split(unit.add_pairs(words, unit.pair(rests[c], rests[c + 1])));
            limbs.values[c] = unit.sub(first, rests[c]);
            limbs.values[c + 1] = unit.sub(second, rests[c + 1]);
            limbs.words[half] = words;
        }
        limbs
    }
}
