//! The inner loops of the integer engine that works by tiles: product, square and Montgomery
//! reduction.
//!
//! A number is cut into blocks of `B` limbs. Block i of one operand times block j of the other is a
//! tile, which adds to the 2B - 1 columns from (i + j) * B on. All the tiles with the same i + j
//! are summed while those columns stay in registers. The lower B columns are then final, and the
//! accumulator moves up by one block. So any size runs at the speed of the tile, and `B` is as
//! large as the registers allow.
//!
//! A column's carry is propagated only once, when the column is final. For n limbs a column then
//! holds at most n products, and [`Unit::MAX_LIMBS`] relies on that bound.

use super::unit::Unit;
use crate::lanes::unrolled::{filled, skip, unrolled};

pub(super) type Block<U, const B: usize> = [<U as Unit>::Vector; B];

/// The 2B columns being summed, and the carry into the first.
struct Accumulator<U: Unit, const B: usize> {
    unit: U,
    columns: [[U::Sum; B]; 2],
    carry: U::Sum,
}

impl<U: Unit, const B: usize> Accumulator<U, B> {
    #[inline(always)]
    fn new(unit: U) -> Self {
        Self { unit, columns: [filled(unit.empty()), filled(unit.empty())], carry: unit.empty() }
    }

    /// Adds `a * b[j]` to column `I + j`, for each j from `FROM` on.
    #[inline(always)]
    fn add_row<const I: usize, const FROM: usize>(&mut self, a: U::Vector, b: &Block<U, B>) {
        unrolled!(for J in 0..B {
            if const { J >= FROM } {
                let sum = &mut self.columns[const { (I + J) / B }][const { (I + J) % B }];
                *sum = self.unit.mul_add(*sum, a, b[J]);
            }
        });
    }

    /// Adds the tiles that pair the blocks of `rising`, from first to last, with the blocks of
    /// `falling`, from last to first.
    #[inline(always)]
    fn add_tiles(&mut self, mut rising: &[Block<U, B>], mut falling: &[Block<U, B>]) {
        while let ([a, higher @ ..], [lower @ .., b]) = (rising, falling) {
            self.add_tile(a, b);
            (rising, falling) = (higher, lower);
        }
    }

    #[inline(always)]
    fn add_tile(&mut self, a: &Block<U, B>, b: &Block<U, B>) {
        unrolled!(for I in 0..B {
            self.add_row::<I, 0>(a[I], b);
        });
    }

    /// Adds the limbs of `block`, doubled in the lanes where `doubling` is 1, to the lower columns.
    #[inline(always)]
    fn add_limbs(&mut self, block: &Block<U, B>, doubling: U::Vector) {
        let unit = self.unit;
        unrolled!(for I in 0..B {
            self.columns[0][I] =
                unit.join(self.columns[0][I], unit.widen(unit.shl(block[I], doubling)));
        });
    }

    /// Takes the limb out of a final column, and keeps its carry.
    #[inline(always)]
    fn finish(&mut self, column: U::Sum) -> U::Vector {
        let sum = self.unit.join(column, self.carry);
        self.carry = self.unit.carry(sum);
        self.unit.low(sum)
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.columns = [self.columns[1], filled(self.unit.empty())];
    }

    /// Writes out the lower columns and moves up.
    #[inline(always)]
    fn emit(&mut self, out: &mut Block<U, B>) {
        unrolled!(for I in 0..B {
            out[I] = self.finish(self.columns[0][I]);
        });
        self.advance();
    }

    /// Like [`emit`](Self::emit), for a square. It doubles the columns, and adds the squares of the
    /// limbs of `diagonal`. Those squares span two blocks of the result, and `HALF` says which of
    /// the two this is.
    #[inline(always)]
    fn emit_square<const HALF: usize>(&mut self, out: &mut Block<U, B>, diagonal: &Block<U, B>) {
        let unit = self.unit;
        unrolled!(for I in 0..B {
            let mut column = unit.join(self.columns[0][I], self.columns[0][I]);
            if const { (HALF * B + I).is_multiple_of(2) } {
                let limb = diagonal[(HALF * B + I) / 2];
                column = unit.mul_add(column, limb, limb);
            }
            out[I] = self.finish(column);
        });
        self.advance();
    }
}

/// `product = a * b`.
#[inline(always)]
pub(super) fn multiply<U: Unit, const B: usize>(
    unit: U,
    product: &mut [Block<U, B>],
    a: &[Block<U, B>],
    b: &[Block<U, B>],
) {
    let mut sums = Accumulator::new(unit);
    for k in 0..product.len() {
        let (first, end) = ((k + 1).saturating_sub(a.len()), a.len().min(k + 1));
        sums.add_tiles(&a[first..end], &b[first..end]);
        sums.emit(&mut product[k]);
    }
}

/// `product = a * a`, computing each product of two different limbs once.
#[inline(always)]
pub(super) fn square<U: Unit, const B: usize>(
    unit: U,
    product: &mut [Block<U, B>],
    a: &[Block<U, B>],
) {
    let mut sums = Accumulator::new(unit);
    for k in 0..a.len() {
        let diagonal = &a[k];
        unrolled!(for I in 0..B {
            sums.add_row::<I, { I + 1 }>(diagonal[I], diagonal);
        });
        sums.add_tiles(skip(a, k + 1), &a[..k]);
        sums.emit_square::<0>(&mut product[2 * k], diagonal);
        sums.add_tiles(skip(a, k + 1), &a[..k + 1]);
        sums.emit_square::<1>(&mut product[2 * k + 1], diagonal);
    }
}

/// The moduli n, as [`reduce`] needs them.
pub(super) struct Moduli<'a, U: Unit, const B: usize> {
    pub(super) n: &'a [Block<U, B>],
    /// -1/n mod 2^BITS.
    pub(super) factor: U::Vector,
    /// 1/S mod n, at most n, where S = 2^(B * BITS) is the weight of a block.
    pub(super) fold: &'a [Block<U, B>],
}

/// Sets `out` to t * 2^doubling / R mod n. The result is below t * 2^doubling / R + 2n. R is S to
/// the power of the number of blocks in n. The lower half of `t` is overwritten.
///
/// Montgomery's method cancels the lowest limb with a multiple of n. Each multiple depends on the
/// previous one through two multiplications, and the CPU must wait for them. So that method is used
/// only for the last low block. Each earlier block m is folded instead: since m = m * (1/S) * S mod
/// n, it is dropped and m * `fold` is added one block higher. That takes the same number of tiles,
/// with no waiting. The folds together add less than n * R, and so does the last block.
#[inline(always)]
pub(super) fn reduce<U: Unit, const B: usize>(
    unit: U,
    out: &mut [Block<U, B>],
    t: &mut [Block<U, B>],
    doubling: U::Vector,
    Moduli { n, factor, fold }: Moduli<'_, U, B>,
) {
    let last = n.len() - 1;
    let (m, upper) = t.split_at_mut(n.len());
    let (out, upper, fold) = (&mut out[..n.len()], &upper[..n.len()], &fold[..n.len()]);
    let mut sums = Accumulator::new(unit);
    for k in 0..last {
        sums.add_tiles(&m[..k], &fold[..k]);
        sums.add_limbs(&m[k], doubling);
        sums.emit(&mut m[k]);
    }

    sums.add_tiles(&m[..last], &fold[..last]);
    sums.add_limbs(&m[last], doubling);
    unrolled!(for I in 0..B {
        let sum = unit.join(sums.columns[0][I], sums.carry);
        let limb = unit.mul_low(sum, factor);
        sums.carry = unit.cancel(sum, limb, n[0][0]);
        sums.add_row::<I, 1>(limb, &n[0]);
        m[last][I] = limb;
    });
    sums.advance();

    for k in 0..last {
        sums.add_tiles(&m[k..last], skip(fold, k + 1));
        sums.add_tile(&m[last], &n[k + 1]);
        sums.add_limbs(&upper[k], doubling);
        sums.emit(&mut out[k]);
    }
    sums.add_limbs(&upper[last], doubling);
    sums.emit(&mut out[last]);
}
