//! The inner loops of every back end: product, square and Montgomery reduction.
//!
//! A number is cut into blocks of `B` limbs. Block i of one operand times block j of another is a
//! tile, which adds to the 2B - 1 columns from (i + j) * B on. All the tiles with one i + j are
//! summed while those columns stay in registers; then the lower B are final, and the window moves
//! up. So any size runs at the speed of the tile, and `B` is the most that the registers hold.
//!
//! Carries are propagated once a column, when it is final. For n limbs a column then holds at
//! most n products, which is the bound that [`Unit::MAX_LIMBS`] rests on.

// Indices mirror the column arithmetic, and constant bounds let these loops unroll.
#![allow(clippy::needless_range_loop)]

use super::unit::Unit;

pub(super) type Block<U, const B: usize> = [<U as Unit>::Vector; B];

/// The 2B columns being summed, and the carry into the first.
struct Window<U: Unit, const B: usize> {
    unit: U,
    columns: [[U::Sum; B]; 2],
    carry: U::Sum,
}

impl<U: Unit, const B: usize> Window<U, B> {
    #[inline(always)]
    fn new(unit: U) -> Self {
        Self { unit, columns: [[unit.empty(); B]; 2], carry: unit.empty() }
    }

    #[inline(always)]
    fn add_product(&mut self, column: usize, a: U::Vector, b: U::Vector) {
        let sum = &mut self.columns[column / B][column % B];
        *sum = self.unit.mul_add(*sum, a, b);
    }

    /// Adds the tiles of `rising[0]` and the last of `falling`, of `rising[1]` and the one before...
    #[inline(always)]
    fn add_tiles(&mut self, rising: &[Block<U, B>], falling: &[Block<U, B>]) {
        for (a, b) in rising.iter().zip(falling.iter().rev()) {
            self.add_tile(a, b);
        }
    }

    #[inline(always)]
    fn add_tile(&mut self, a: &Block<U, B>, b: &Block<U, B>) {
        for i in 0..B {
            for j in 0..B {
                self.add_product(i + j, a[i], b[j]);
            }
        }
    }

    /// Adds the limbs of `block`, doubled in the lanes where `doubling` is 1, to the lower columns.
    #[inline(always)]
    fn add_limbs(&mut self, block: &Block<U, B>, doubling: U::Vector) {
        let unit = self.unit;
        for i in 0..B {
            self.columns[0][i] =
                unit.join(self.columns[0][i], unit.widen(unit.shl(block[i], doubling)));
        }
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
        self.columns = [self.columns[1], [self.unit.empty(); B]];
    }

    /// Writes out the lower columns and moves up.
    #[inline(always)]
    fn emit(&mut self, out: &mut Block<U, B>) {
        for i in 0..B {
            out[i] = self.finish(self.columns[0][i]);
        }
        self.advance();
    }

    /// Like [`emit`](Self::emit) for a square: doubles the columns and adds the squares of the
    /// limbs of `diagonal`, which span two blocks, of which this is number `HALF`.
    #[inline(always)]
    fn emit_square<const HALF: usize>(&mut self, out: &mut Block<U, B>, diagonal: &Block<U, B>) {
        let unit = self.unit;
        for i in 0..B {
            let mut column = unit.join(self.columns[0][i], self.columns[0][i]);
            if (HALF * B + i).is_multiple_of(2) {
                let limb = diagonal[(HALF * B + i) / 2];
                column = unit.mul_add(column, limb, limb);
            }
            out[i] = self.finish(column);
        }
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
    let mut window = Window::new(unit);
    for (k, out) in product.iter_mut().enumerate() {
        let (first, end) = ((k + 1).saturating_sub(a.len()), a.len().min(k + 1));
        window.add_tiles(&a[first..end], &b[first..end]);
        window.emit(out);
    }
}

/// `product = a * a`, computing each product of two different limbs once.
#[inline(always)]
pub(super) fn square<U: Unit, const B: usize>(
    unit: U,
    product: &mut [Block<U, B>],
    a: &[Block<U, B>],
) {
    let mut window = Window::new(unit);
    for (k, (diagonal, out)) in a.iter().zip(product.chunks_exact_mut(2)).enumerate() {
        for i in 0..B {
            for j in 0..B {
                if i < j {
                    window.add_product(i + j, diagonal[i], diagonal[j]);
                }
            }
        }
        window.add_tiles(&a[k + 1..], &a[..k]);
        window.emit_square::<0>(&mut out[0], diagonal);
        window.add_tiles(&a[k + 1..], &a[..=k]);
        window.emit_square::<1>(&mut out[1], diagonal);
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

/// `out = t * 2^doubling / R mod n`, and below t * 2^doubling / R + 2n. R is S to the number of
/// blocks in n. The lower half of `t` is overwritten.
///
/// Montgomery's method cancels the lowest limb with a multiple of n, and each multiple must wait
/// for two multiplications after the last. So it is used for the final block only. Each block m
/// before that is moved instead: m = m * (1/S) * S mod n, so m * `fold` is added one block higher.
/// That is the same number of tiles, with nothing to wait for. The moves add less than n * R in
/// all, and so does the final block.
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
    let (out, upper, fold) = (&mut out[..=last], &upper[..=last], &fold[..=last]);
    let mut window = Window::new(unit);
    for k in 0..last {
        window.add_tiles(&m[..k], &fold[..k]);
        window.add_limbs(&m[k], doubling);
        window.emit(&mut m[k]);
    }

    window.add_tiles(&m[..last], &fold[..last]);
    window.add_limbs(&m[last], doubling);
    for i in 0..B {
        let sum = unit.join(window.columns[0][i], window.carry);
        let limb = unit.mul_low(sum, factor);
        window.carry = unit.cancel(sum, limb, n[0][0]);
        for j in 1..B {
            window.add_product(i + j, limb, n[0][j]);
        }
        m[last][i] = limb;
    }
    window.advance();

    for k in 0..last {
        window.add_tiles(&m[k..last], &fold[k + 1..]);
        window.add_tile(&m[last], &n[k + 1]);
        window.add_limbs(&upper[k], doubling);
        window.emit(&mut out[k]);
    }
    window.add_limbs(&upper[last], doubling);
    window.emit(&mut out[last]);
}
