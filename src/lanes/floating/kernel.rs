//! A Montgomery product or square, from the lowest strip of columns to the highest.
//!
//! A strip is four neighbouring columns. Each strip sums its share of both the product and the
//! reduction, and is then turned into limbs just once.
//!
//! The reduction folds. Let S be the weight of a strip, and `fold` be 1/S mod n. A low strip m is
//! not cancelled. It is dropped, and m * `fold` is added one strip higher, which is the same mod n.
//! Only the last low strip is cancelled, by adding Montgomery's multiple q of n, which brings the
//! result back to the size of n.
//!
//! With limbs of at most 0.75 * 2^w in size, the folds together add at most 0.76 * n * R in size,
//! and so does q * n. R is at least 32n, so operands between -2n and 2n give a result whose size is
//! at most 8n^2 / R + 1.52n < 2n.

use zeroize::Zeroizing;

use super::shape::{STRIP, Shape};
use super::strip::{Carry, Limb, Radix, Strip};
use super::unit::FloatUnit;
use crate::heap::*;
use crate::lanes::unrolled::{skip, unrolled};

/// A number's limbs from the lowest up, padded with zeros to whole strips, and then one more strip
/// of zeros.
pub(super) type Number<U> = Zeroizing<Box<[Limb<U>]>>;

/// The moduli, the running value, and room to work in.
pub(super) struct State<U: FloatUnit> {
    pub(super) unit: U,
    pub(super) shape: Shape,
    /// The moduli. This and the next three fields have the layout of a run: see [`Limb`].
    pub(super) n: Number<U>,
    /// 1/S mod n.
    pub(super) fold: Number<U>,
    /// -1/n mod S.
    pub(super) factor: Number<U>,
    pub(super) x: Number<U>,
    /// The number that x is multiplied by, in the layout of rows.
    pub(super) operand: Number<U>,
    /// A strip of zeros and then the finished low strips, in the layout of rows.
    pub(super) moved: Number<U>,
}

/// The product to be reduced. Each call adds the product's terms for the strip that starts at
/// `column`.
trait Product<U: FloatUnit> {
    /// For a column below the number of limbs.
    fn add_low(&self, strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize);

    /// For a column in the upper half. `rows` must have exactly the number of limbs, and `x` two
    /// more.
    fn add_high(&self, strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize);
}

struct Plain;

impl<U: FloatUnit> Product<U> for Plain {
    #[inline(always)]
    fn add_low(&self, strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize) {
        add_full_rows(strip, &rows[..column], &x[..column + STRIP]);
        strip.add_tile::<STRIP, 0, 3>(skip(rows, column), x);
    }

    #[inline(always)]
    fn add_high(&self, strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize) {
        add_last_rows(strip, skip(rows, column - rows.len()), &x[..rows.len() + 1]);
    }
}

/// Each product of two different limbs is computed once, with one of them doubled.
struct Square<U: FloatUnit> {
    scale: Limb<U>,
}

impl<U: FloatUnit> Product<U> for Square<U> {
    #[inline(always)]
    fn add_low(&self, strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize) {
        let middle = column / 2;
        add_full_rows(strip, &rows[..middle], &x[..column + STRIP]);
        strip.add_diagonal(skip(rows, middle), skip(x, middle), self.scale);
    }

    #[inline(always)]
    fn add_high(&self, strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize) {
        let middle = column / 2;
        if middle < rows.len() {
            add_last_rows(strip, &rows[column - rows.len()..middle], &x[..rows.len() + 1]);
            strip.add_diagonal(skip(rows, middle), skip(x, middle), self.scale);
        }
    }
}

/// x = x * operand / R mod n. `limbs` must equal `state.shape.limbs`. It is passed separately so
/// that the caller can make it a constant.
#[inline(always)]
pub(super) fn multiply<U: FloatUnit>(state: &mut State<U>, operand: &[U::Floats], limbs: usize) {
    let (rows, operand) = (&mut state.operand[..limbs], &operand[..limbs]);
    for i in 0..limbs {
        rows[i] = Limb { value: operand[i], words: state.unit.wrap(operand[i], operand[i]) };
    }
    reduce(state, Plain, limbs);
}

/// x = x^2 * scale / R mod n, where `scale` is 1 or 2.
#[inline(always)]
pub(super) fn square<U: FloatUnit>(state: &mut State<U>, scale: U::Floats, limbs: usize) {
    let unit = state.unit;
    let twice = unit.add(scale, scale);
    let scale = Limb { value: scale, words: unit.wrap(scale, twice) };
    let twice_words = unit.spread(scale.words)[1];
    let (mut rows, mut x) = (&mut state.operand[..limbs], &state.x[..limbs]);
    while let ([first, second, later_rows @ ..], [even, odd, later_limbs @ ..]) = (rows, x) {
        let words = unit.spread(unit.mul_pairs(odd.words, twice_words));
        *first = Limb { value: unit.mul(even.value, twice), words: words[0] };
        *second = Limb { value: unit.mul(odd.value, twice), words: words[1] };
        (rows, x) = (later_rows, later_limbs);
    }
    reduce(state, Square { scale }, limbs);
}

/// Reduces `product`. The result replaces limbs of x that no later strip reads.
///
/// Within a strip, the rows that were finished most recently are added last, so that the CPU does
/// not have to wait for them.
#[inline(always)]
fn reduce<U: FloatUnit>(state: &mut State<U>, product: impl Product<U>, limbs: usize) {
    let unit = state.unit;
    let radix = Radix::new(unit, state.shape.bits);
    let (blocks, end) = (limbs.div_ceil(STRIP), limbs.next_multiple_of(STRIP));
    let [n, fold, operand] =
        [&state.n[..end + STRIP], &state.fold[..end + STRIP], &state.operand[..end + STRIP]];
    let [x, moved] = [&mut state.x[..end + STRIP], &mut state.moved[..end + STRIP]];

    let mut carry = Carry::none(unit);
    let mut strip = Strip::new(unit);
    product.add_low(&mut strip, operand, x, 0);
    for block in 1..blocks {
        let column = STRIP * block;
        store(moved, column, strip.finish(&radix, &mut carry).rows(unit));
        strip = Strip::new(unit);
        add_full_rows(&mut strip, &moved[STRIP..column], &fold[..column]);
        product.add_low(&mut strip, operand, x, column);
        strip.add_tile::<STRIP, 0, 3>(skip(moved, column), fold);
    }

    // q = m * factor mod S. Adding q * n makes all the strip's limbs zero, so only its carry is
    // kept.
    let m = strip.finish(&radix, &mut { carry }).rows(unit);
    let mut low = Strip::new(unit);
    low.add_tile::<STRIP, 0, 3>(&m, &state.factor);
    let q = low.finish(&radix, &mut Carry::none(unit)).rows(unit);
    strip.add_tile::<STRIP, 0, 3>(&q, n);
    strip.finish(&radix, &mut carry);
    store(moved, end, q);

    let zero = unit.pair(unit.splat(0.0), unit.splat(0.0));
    let mut before = zero;
    for block in 0..blocks {
        let limb = STRIP * block;
        strip = Strip::new(unit);
        add_last_rows(&mut strip, &moved[end + limb - limbs..end], &fold[..limbs + 1]);
        product.add_high(&mut strip, &operand[..limbs], &x[..limbs + 2], end + limb);
        strip.add_tile::<STRIP, -3, 3>(skip(moved, end), skip(n, limb + 1));
        let result = strip.finish(&radix, &mut carry);
        store(x, limb, result.run(unit, before));
        before = result.words[1];
    }
    x[end].words = unit.straddle(before, zero);
}

/// Writes four limbs to `number`, from `start` on.
#[inline(always)]
fn store<U: FloatUnit>(number: &mut [Limb<U>], start: usize, limbs: [Limb<U>; STRIP]) {
    assert!(start < number.len() && number.len() - start >= STRIP);
    unrolled!(for C in 0..4 {
        number[start + C] = limbs[C];
    });
}

/// Adds an even number of rows at the top end of `run`, whose last limb is a zero. In column 0, the
/// first row is multiplied by that zero. So the first four rows contribute to only some of the
/// columns.
#[inline(always)]
fn add_last_rows<U: FloatUnit>(strip: &mut Strip<U>, rows: &[Limb<U>], run: &[Limb<U>]) {
    let limbs = run.len() - 1;
    if let [_, _, _, _, rest @ ..] = rows {
        strip.add_tile::<STRIP, -3, -1>(rows, skip(run, limbs - 3));
        add_full_rows(strip, rest, &run[..limbs]);
    } else if rows.len() >= 2 {
        strip.add_tile::<2, -1, -1>(rows, skip(run, limbs - 1));
    }
}

/// Adds an even number of rows, each of which contributes to all four columns. In the last column,
/// the first row is multiplied by the last limb of `run`. The run must have at least three more
/// limbs than there are rows.
#[inline(always)]
fn add_full_rows<U: FloatUnit>(strip: &mut Strip<U>, mut rows: &[Limb<U>], mut run: &[Limb<U>]) {
    debug_assert!(run.len() >= rows.len() + 3);
    while let ([_, _, _, _, later_rows @ ..], 7..) = (rows, run.len()) {
        strip.add_tile::<STRIP, -3, 3>(rows, skip(run, run.len() - 7));
        (rows, run) = (later_rows, &run[..run.len() - STRIP]);
    }
    if rows.len() >= 2 && run.len() >= 5 {
        strip.add_tile::<2, -1, 3>(rows, skip(run, run.len() - 5));
    }
}
