//! Montgomery's product and square on 64-bit words: in place, in constant time, with no allocation.
//!
//! With R = 2^(64 * width), a value may be any number below R. The Montgomery product of two such
//! values is less than R + n. Subtracting n whenever the result carries out of the top word keeps
//! it below R, and needs no comparison.
//!
//! Nearly all the work is in rows, each of which adds a number times one word. A row is as fast in
//! an unoptimised build as in any other. But in such a build an iterator costs more than a short
//! row, so the loops over rows use `while`. With `lto = "off"`, `zip` costs as much, so no loop here
//! uses it.

use zeroize::Zeroizing;

use super::adx::Adx;
use super::choice::Choice;
use super::limbs::Limbs;
use super::word::{add_row, add_row_plainly, multiply_add, word_inverse};

/// Multiplies mod an odd n. Every number has the width of n.
pub(crate) struct Multiplier {
    n: Limbs,
    /// R - n.
    complement: Limbs,
    /// -1/n mod 2^64, which gives away the lowest word of n.
    factor: Zeroizing<u64>,
    /// Scratch space for a product. Its low half must be zero before each product, and the
    /// reduction leaves it so.
    room: Limbs,
}

/// Calls `method::<W>`, where W is the width of n if that is one of a few small widths. The
/// compiler can then unroll the rows. W = 0 selects the general code for any width.
macro_rules! by_width {
    ($self:ident.$method:ident($($argument:expr),*)) => {
        match $self.n.width() {
            _ if cfg!(any(rsakit_unoptimised, not(target_pointer_width = "64"))) => {
                $self.$method::<0>($($argument),*)
            }
            2 => $self.$method::<2>($($argument),*),
            3 => $self.$method::<3>($($argument),*),
            4 => $self.$method::<4>($($argument),*),
            6 => $self.$method::<6>($($argument),*),
            8 => $self.$method::<8>($($argument),*),
            _ => $self.$method::<0>($($argument),*),
        }
    };
}

impl Multiplier {
    pub(crate) fn new(n: Limbs) -> Self {
        let factor = Zeroizing::new(word_inverse(n.word(0)).wrapping_neg());
        Self { complement: n.negated(), factor, room: Limbs::zero(2 * n.width()), n }
    }

    pub(crate) fn modulus(&self) -> &Limbs {
        &self.n
    }

    /// x = x * y / R mod n. Each slice may hold several numbers one after another, which are
    /// multiplied in pairs.
    pub(crate) fn multiply(&mut self, x: &mut [u64], y: &[u64]) {
        by_width!(self.multiply_at(x, y));
    }

    /// x = x^2 / R mod n, repeated `times` times, for each number in `x`. A square takes three
    /// quarters of the work of a product.
    pub(crate) fn square(&mut self, x: &mut [u64], times: usize) {
        by_width!(self.square_at(x, times));
    }

    /// x = x + y, for a y of at most n.
    pub(crate) fn add(&self, x: &mut [u64], y: &[u64]) {
        by_width!(self.add_at(x, y));
    }

    #[inline(never)]
    fn multiply_at<const W: usize>(&mut self, xs: &mut [u64], ys: &[u64]) {
        let (width, adx) = if W > 0 { (W, None) } else { (self.n.width(), Adx::detect()) };
        let (n, complement) = (&self.n.words()[..width], &self.complement.words()[..width]);
        let mut ys = ys.chunks_exact(width);
        for x in xs.chunks_exact_mut(width) {
            let Some(y) = ys.next() else { return };
            let mut local = [[0; W]; 2];
            let t = if W > 0 { local.as_flattened_mut() } else { self.room.words_mut() };
            multiply::<W>(adx, t, x, y);
            reduce::<W>(adx, x, t, n, complement, *self.factor);
        }
    }

    #[inline(never)]
    fn square_at<const W: usize>(&mut self, xs: &mut [u64], times: usize) {
        let (width, adx) = if W > 0 { (W, None) } else { (self.n.width(), Adx::detect()) };
        let (n, complement) = (&self.n.words()[..width], &self.complement.words()[..width]);
        for _ in 0..times {
            for x in xs.chunks_exact_mut(width) {
                let mut local = [[0; W]; 2];
                let t = if W > 0 { local.as_flattened_mut() } else { self.room.words_mut() };
                square::<W>(adx, t, x);
                reduce::<W>(adx, x, t, n, complement, *self.factor);
            }
        }
    }

    fn add_at<const W: usize>(&self, x: &mut [u64], y: &[u64]) {
        let width = if W > 0 { W } else { x.len() };
        add::<W>(None, &mut x[..width], &y[..width], &self.complement.words()[..width]);
    }
}

/// Sets t to x * y. The low half of t must be zero beforehand.
#[inline(always)]
fn multiply<const W: usize>(adx: Option<Adx>, t: &mut [u64], x: &[u64], y: &[u64]) {
    let (width, mut i) = (x.len(), 0);
    while i < width {
        t[i + width] = row::<W>(adx, t, i, y, x[i]);
        i += 1;
    }
}

/// Sets t to x^2. The low half of t must be zero beforehand.
#[inline(always)]
fn square<const W: usize>(adx: Option<Adx>, t: &mut [u64], x: &[u64]) {
    // Each product of two different words, once.
    let (width, mut i) = (x.len(), 0);
    while i < width {
        t[i + width] = row::<W>(adx, t, 2 * i + 1, &x[i + 1..], x[i]);
        i += 1;
    }
    // Twice those, and the square of each word.
    if let Some(adx) = adx {
        return adx.add_diagonal(t, x);
    }
    let (mut carry, mut shifted, mut i) = (0, 0, 0);
    while i < width {
        let (low, high) = (t[2 * i], t[2 * i + 1]);
        (t[2 * i], carry) = multiply_add(x[i], x[i], low << 1 | shifted, carry);
        (t[2 * i + 1], carry) = multiply_add(carry, 1, high << 1 | low >> 63, 0);
        (shifted, i) = (high >> 63, i + 1);
    }
}

/// x = t / R mod n, which leaves the low half of t zero.
#[inline(always)]
fn reduce<const W: usize>(
    adx: Option<Adx>,
    x: &mut [u64],
    t: &mut [u64],
    n: &[u64],
    complement: &[u64],
    factor: u64,
) {
    let (width, mut i) = (n.len(), 0);
    while i < width {
        // This multiple of n cancels word i. Its carry belongs to word i of the result.
        x[i] = row::<W>(adx, t, i, n, t[i].wrapping_mul(factor));
        i += 1;
    }
    add::<W>(adx, x, &t[width..2 * width], complement);
}

/// x = x + y, with n subtracted if the sum is R or more.
#[inline(always)]
fn add<const W: usize>(adx: Option<Adx>, x: &mut [u64], y: &[u64], complement: &[u64]) {
    if W > 0 {
        let carry = add_masked(x, y, Choice::YES);
        add_masked(x, complement, Choice::odd(carry));
    } else {
        // `black_box` hides that the carry is 0 or 1. An optimiser that knew it could turn the next
        // row into a branch.
        let carry = core::hint::black_box(row::<W>(adx, x, 0, y, 1));
        row::<W>(adx, x, 0, complement, carry);
    }
}

/// Adds `y` to `x` if `choice` holds, and returns the carry out of the top word.
#[inline(always)]
fn add_masked(x: &mut [u64], y: &[u64], choice: Choice) -> u64 {
    let mut carry = false;
    for i in 0..x.len() {
        let (sum, first) = x[i].overflowing_add(y[i] & choice.mask());
        let (sum, second) = sum.overflowing_add(carry.into());
        (x[i], carry) = (sum, first | second);
    }
    carry.into()
}

#[inline(always)]
fn row<const W: usize>(
    adx: Option<Adx>,
    sum: &mut [u64],
    start: usize,
    row: &[u64],
    factor: u64,
) -> u64 {
    match adx {
        Some(adx) => adx.add_row(sum, start, row, factor),
        None if W > 0 => add_row_plainly(sum, start, row, factor),
        None => add_row(sum, start, row, factor),
    }
}
