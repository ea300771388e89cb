//! A Montgomery product or square, from the lowest strip of columns to the highest.
//!
//! Each strip sums its share of the product and of the reduction together, and is finished once.
//! With S the weight of a strip, each of the low strips m is moved and not cancelled: m * `fold`,
//! where `fold` is 1/S mod n, is added one strip higher. Only the last of them is cancelled, by
//! Montgomery's multiple q of n, which brings the result back to the size of n.
//!
//! With limbs of at most 0.75 * 2^w, the moves add at most 0.76 * n * R in size, and so does q * n.
//! As R is at least 32n, operands within 2n of zero give a result within 8n^2 / R + 1.52n < 2n.

use zeroize::Zeroizing;

use super::shape::{STRIP, Shape};
use super::strip::{Carry, Finished, Limb, Radix, Strip};
use super::unit::FloatUnit;

/// Limbs from the lowest up, and zeros after them to the end of one more strip.
pub(super) type Number<U> = Zeroizing<Box<[Limb<U>]>>;

/// The moduli, the running value, and room to work in.
pub(super) struct State<U: FloatUnit> {
    pub(super) unit: U,
    pub(super) shape: Shape,
    /// A run, as are the next three.
    pub(super) n: Number<U>,
    /// 1/S mod n.
    pub(super) fold: Number<U>,
    /// -1/n mod S.
    pub(super) factor: Number<U>,
    pub(super) x: Number<U>,
    /// Rows: what x is multiplied by.
    pub(super) operand: Number<U>,
    /// Rows: the low strips.
    pub(super) moved: Number<U>,
}

/// x = x * operand / R mod n.
#[inline(always)]
pub(super) fn multiply<U: FloatUnit>(state: &mut State<U>) {
    let limbs: usize = state.shape.limbs;
    reduce(
        state,
        #[inline(always)]
        |strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize| {
            add_rows(strip, &rows[..column.min(limbs)], x, limbs, column);
            if column < limbs {
                strip.add_tile::<STRIP, 0, 3>(&rows[column..], x);
            }
        },
    );
}

/// x = x^2 * scale / R mod n, where `scale` is 1 or 2. Each product of two different limbs is
/// computed once, with one of them doubled.
#[inline(always)]
pub(super) fn square<U: FloatUnit>(state: &mut State<U>, scale: U::Floats) {
    let (unit, limbs): (U, usize) = (state.unit, state.shape.limbs);
    let twice: U::Floats = unit.add(scale, scale);
    let scale: Limb<U> = Limb { value: scale, words: unit.wrap(scale, twice) };
    let twice_words: U::Pairs = unit.spread(scale.words)[1];
    let pairs = state.x[..limbs].as_chunks::<2>().0;
    for (rows, [even, odd]) in state.operand.as_chunks_mut::<2>().0.iter_mut().zip(pairs) {
        let words: [U::Pairs; 2] = unit.spread(unit.mul_pairs(odd.words, twice_words));
        rows[0] = Limb { value: unit.mul(even.value, twice), words: words[0] };
        rows[1] = Limb { value: unit.mul(odd.value, twice), words: words[1] };
    }
    reduce(
        state,
        #[inline(always)]
        |strip: &mut Strip<U>, rows: &[Limb<U>], x: &[Limb<U>], column: usize| {
            let middle: usize = column / 2;
            if middle < limbs {
                add_rows(strip, &rows[..middle], x, limbs, column);
                strip.add_diagonal(&rows[middle..], &x[middle..], scale);
            }
        },
    );
}

/// Reduces the product that `add_product` adds to each strip, given the operand, x and the strip's
/// first column. The result replaces limbs of x that no later strip reads.
///
/// The rows that were finished last come last in a strip, so that nothing waits for them.
#[inline(always)]
fn reduce<U: FloatUnit>(
    state: &mut State<U>,
    add_product: impl Fn(&mut Strip<U>, &[Limb<U>], &[Limb<U>], usize),
) {
    let State { unit, shape, .. } = *state;
    let (n, fold, operand) = (&state.n[..], &state.fold[..], &state.operand[..]);
    let (x, moved) = (&mut state.x[..], &mut state.moved[..]);
    let radix: Radix<U> = Radix::new(unit, shape.bits);
    let last: usize = STRIP * (shape.blocks() - 1);

    let mut carry: Carry<U> = Carry::none(unit);
    let mut strip: Strip<U> = Strip::new(unit);
    add_product(&mut strip, operand, x, 0);
    for row in (0..last).step_by(STRIP) {
        let m: [Limb<U>; STRIP] = strip.finish(&radix, &mut carry).rows(unit);
        moved[row..][..STRIP].copy_from_slice(&m);
        strip = Strip::new(unit);
        add_full_rows(&mut strip, &moved[..row], &fold[..row + STRIP]);
        add_product(&mut strip, operand, x, row + STRIP);
        strip.add_tile::<STRIP, 0, 3>(&moved[row..], fold);
    }

    // q = m * factor mod S. With q * n the strip's limbs are all zero, and only its carry is kept.
    let m: [Limb<U>; STRIP] = strip.finish(&radix, &mut { carry }).rows(unit);
    let mut low: Strip<U> = Strip::new(unit);
    low.add_tile::<STRIP, 0, 3>(&m, &state.factor);
    let q: [Limb<U>; STRIP] = low.finish(&radix, &mut Carry::none(unit)).rows(unit);
    strip.add_tile::<STRIP, 0, 3>(&q, n);
    strip.finish(&radix, &mut carry);
    moved[last..][..STRIP].copy_from_slice(&q);

    let zero: U::Pairs = unit.pair(unit.splat(0.0), unit.splat(0.0));
    let mut before: U::Pairs = zero;
    for limb in (0..last + STRIP).step_by(STRIP) {
        strip = Strip::new(unit);
        add_rows(&mut strip, &moved[..last], fold, shape.limbs, last + limb);
        add_product(&mut strip, operand, x, last + STRIP + limb);
        strip.add_tile::<STRIP, -3, 3>(&moved[last..], &n[limb + 1..]);
        let result: Finished<U> = strip.finish(&radix, &mut carry);
        x[limb..][..STRIP].copy_from_slice(&result.run(unit, before));
        before = result.words[1];
    }
    x[last + STRIP].words = unit.straddle(before, zero);
}

/// Adds `rows[i] * run[column + c - i]` to column c, for a run of `limbs` limbs. There is an even
/// number of rows, and at most `column`.
#[inline(always)]
fn add_rows<U: FloatUnit>(
    strip: &mut Strip<U>,
    rows: &[Limb<U>],
    run: &[Limb<U>],
    limbs: usize,
    column: usize,
) {
    // The first rows that reach the strip meet the run's last limbs in only some of its columns.
    let edge: usize = column.wrapping_sub(limbs);
    if edge < rows.len() {
        strip.add_tile::<2, -1, -1>(&rows[edge..], &run[limbs - 1..]);
    }
    if edge.wrapping_add(2) < rows.len() {
        strip.add_tile::<2, -1, 1>(&rows[edge.wrapping_add(2)..], &run[limbs - 3..]);
    }
    let first: usize = (column + STRIP).saturating_sub(limbs);
    if first < rows.len() {
        add_full_rows(strip, &rows[first..], &run[..column + STRIP - first]);
    }
}

/// Adds an even number of rows, the first of which meets the last limb of `run` in the last column.
#[inline(always)]
fn add_full_rows<U: FloatUnit>(strip: &mut Strip<U>, rows: &[Limb<U>], mut run: &[Limb<U>]) {
    let (tiles, rest) = rows.as_chunks::<STRIP>();
    for tile in tiles {
        strip.add_tile::<STRIP, -3, 3>(tile, &run[run.len() - 7..]);
        run = &run[..run.len() - STRIP];
    }
    if !rest.is_empty() {
        strip.add_tile::<2, -1, 3>(rest, &run[run.len() - 5..]);
    }
}
