//! Four neighbouring columns of a product: adding to them, and turning them into limbs.

use zeroize::Zeroize;

use super::shape::STRIP;
use super::unit::{FloatUnit, MAGIC};
use crate::lanes::unrolled::unrolled;

/// Half the range of a 32-bit word.
const HALF: f64 = (1u64 << 31) as f64;

/// A limb as a double, with two 32-bit words for the wrapping sums.
///
/// The two operands of a product store their words in different layouts, so that one multiplication
/// of pairs serves two columns:
///
/// - As a *row*, a limb has its own value mod 2^32 in both words.
/// - In a *run*, a limb has the previous limb in its first word and itself in the second. A run
///   ends with an extra limb of zero.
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
    /// MAGIC * 2^w. Adding it rounds a number to a multiple of 2^w.
    magic: U::Floats,
    /// `magic` + MAGIC. The second term cancels the MAGIC in a column's bias.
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
    /// A double whose low bits hold the exact carry out of that column.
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
        let [a, b, c, d] = self.values;
        let (low, high) = (unit.spread(self.words[0]), unit.spread(self.words[1]));
        [
            Limb { value: a, words: low[0] },
            Limb { value: b, words: low[1] },
            Limb { value: c, words: high[0] },
            Limb { value: d, words: high[1] },
        ]
    }

    /// The four limbs in the layout of a run. `before` holds the words of the previous limb.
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
    /// One set of sums for the even rows and one for the odd. Two independent chains hide the
    /// latency of an addition, and have a smaller rounding error than one.
    floats: [[U::Floats; STRIP]; 2],
    words: [U::Pairs; 2],
}

impl<U: FloatUnit> Strip<U> {
    /// Each column starts at a bias of -(MAGIC + 2^31), which saves `finish` two additions.
    #[inline(always)]
    pub(super) fn new(unit: U) -> Self {
        let (bias, zero) = (unit.splat(-MAGIC - HALF), unit.splat(0.0));
        let floats = [[bias, bias, bias, bias], [zero, zero, zero, zero]];
        Self { unit, floats, words: [unit.pair(zero, zero), unit.pair(zero, zero)] }
    }

    /// Adds `rows[r] * run[c - r - FROM]` to column c, wherever c - r is from `FROM` to `TO`. Any
    /// limb of the run that a column would need from outside that range must be zero.
    #[inline(always)]
    pub(super) fn add_tile<const ROWS: usize, const FROM: isize, const TO: isize>(
        &mut self,
        rows: &[Limb<U>],
        run: &[Limb<U>],
    ) {
        let unit = self.unit;
        // This one assertion lets the optimiser drop the bounds check on each index below.
        let last = if TO < 3 { TO + 1 } else { TO };
        assert!(rows.len() >= ROWS && run.len() > (last - FROM) as usize);
        unrolled!(for K in 0..9 {
            unrolled!(for R in 0..4 {
                if const { R < ROWS && column(R, K, FROM, TO) < STRIP } {
                    let sum = &mut self.floats[R % 2][const { column(R, K, FROM, TO) }];
                    *sum = unit.mul_add(*sum, rows[R].value, run[K].value);
                }
            });
        });
        // A limb's pair of words serves an odd column and the even one before it, so this loop goes
        // one limb further than the loop above.
        unrolled!(for K in 0..9 {
            unrolled!(for R in 0..4 {
                if const { R < ROWS && matches!(column(R, K, FROM, TO + 1), 1 | 3) } {
                    let half = const { column(R, K, FROM, TO + 1) / 2 };
                    self.add_words(half, rows[R].words, run[K].words);
                }
            });
        });
    }

    /// Adds the two rows of a square that cross its diagonal in this strip. The square of `run[0]`
    /// falls in column 0.
    ///
    /// In a square, a limb times itself counts once and every other product twice. So `rows` holds
    /// the run's limbs times twice the scale. `scale` has the scale as its value and first word,
    /// and twice the scale as its second word.
    #[inline(always)]
    pub(super) fn add_diagonal(&mut self, rows: &[Limb<U>], run: &[Limb<U>], scale: Limb<U>) {
        let (unit, [first, second, ..], [a, b, c, d, ..]) = (self.unit, rows, run) else {
            unreachable!("a diagonal has two rows and four limbs")
        };
        let ([even, odd], own) = (&mut self.floats, unit.spread(b.words));
        even[0] = unit.mul_add(even[0], unit.mul(a.value, scale.value), a.value);
        even[1] = unit.mul_add(even[1], first.value, b.value);
        even[2] = unit.mul_add(even[2], first.value, c.value);
        even[3] = unit.mul_add(even[3], first.value, d.value);
        odd[2] = unit.mul_add(odd[2], unit.mul(b.value, scale.value), b.value);
        odd[3] = unit.mul_add(odd[3], second.value, c.value);
        self.add_words(0, unit.mul_pairs(own[0], scale.words), b.words);
        self.add_words(1, unit.mul_pairs(own[1], scale.words), c.words);
        self.add_words(1, first.words, d.words);
    }

    #[inline(always)]
    fn add_words(&mut self, half: usize, a: U::Pairs, b: U::Pairs) {
        self.words[half] = self.unit.add_pairs(self.words[half], self.unit.mul_pairs(a, b));
    }

    /// Turns the columns into limbs, and replaces `carry`. No column waits for another.
    ///
    /// A column's sum, plus 2^-w times the sum of the column below, is within 2^31 of its true
    /// total. The carry out is *defined* by rounding that estimate to a multiple of 2^w. The
    /// remainder r is then within 2^31 of the true limb. The limb mod 2^32 is also known: it is the
    /// column's word plus the carry in. Those two facts determine the limb exactly.
    ///
    /// The bias moves the rounding by 2^31, so |r| <= 2^(w - 1) + 2^31, and a limb is at most
    /// 2^(w - 1) + 2^32 in size.
    #[inline(always)]
    pub(super) fn finish(self, radix: &Radix<U>, carry: &mut Carry<U>) -> Finished<U> {
        let unit = self.unit;
        let mut carries_in = self.floats[0];
        // Each of these becomes MAGIC + 2^31 - r.
        let mut remainders = self.floats[0];
        unrolled!(for C in 0..4 {
            let sum = unit.add(self.floats[0][C], self.floats[1][C]);
            let total = unit.mul_add(sum, carry.sum, radix.inverse);
            carries_in[C] = carry.exact;
            *carry = Carry { sum, exact: unit.add(total, radix.rounder) };
            remainders[C] = unit.sub(unit.sub(carry.exact, radix.magic), total);
        });
        let low = unit.add_pairs(self.words[0], unit.pair(carries_in[0], carries_in[1]));
        let high = unit.add_pairs(self.words[1], unit.pair(carries_in[2], carries_in[3]));
        // Each of these is MAGIC + 2^31 + limb - r, so subtracting the value above leaves the limb.
        let [a, b] = unit.split(unit.add_pairs(low, unit.pair(remainders[0], remainders[1])));
        let [c, d] = unit.split(unit.add_pairs(high, unit.pair(remainders[2], remainders[3])));
        let mut values = [a, b, c, d];
        unrolled!(for C in 0..4 {
            values[C] = unit.sub(values[C], remainders[C]);
        });
        Finished { values, words: [low, high] }
    }
}

/// The column c that row `r` and limb `k` of a tile add to, if c - r is from `from` to `to`. The
/// result is past the strip where there is no such column.
const fn column(r: usize, k: usize, from: isize, to: isize) -> usize {
    let offset = k as isize + from;
    if offset <= to { r.wrapping_add_signed(offset) } else { STRIP }
}
