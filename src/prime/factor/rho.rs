//! Pollard's rho method, in Brent's form.
//!
//! The walk x -> x^2 + c repeats mod a prime p of n after about sqrt(p) steps, and a difference of
//! two of its points is then a multiple of p.

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::gcd;
use crate::secret::word::{multiply_add, subtract, word_inverse};

/// How many differences are multiplied together before each gcd.
const BATCH: u64 = 256;

/// A proper factor of an odd composite of up to 65536 bits, unless `out_of_time` says so first.
pub(super) fn split(n: &BigUint, out_of_time: &dyn Fn() -> bool) -> Option<BigUint> {
    // A width that is known when compiling keeps short numbers in registers.
    let brent = match n.iter_u64_digits().len() {
        ..=1 => brent::<1>,
        2 => brent::<2>,
        3 => brent::<3>,
        4 => brent::<4>,
        5..=8 => brent::<8>,
        9..=16 => brent::<16>,
        17..=32 => brent::<32>,
        33..=64 => brent::<64>,
        65..=128 => brent::<128>,
        129..=256 => brent::<256>,
        257..=512 => brent::<512>,
        _ => brent::<1024>,
    };
    // A walk that repeats mod every prime at once finds only n, and another is tried.
    (1..).map_while(|c| brent(n, c, out_of_time)).find(|factor| factor != n)
}

/// A factor of `n` above 1, which may be `n`.
fn brent<const W: usize>(n: &BigUint, c: u64, out_of_time: &dyn Fn() -> bool) -> Option<BigUint> {
    let ring = Ring::<W>::new(n);
    let common = |x: &[u64; W]| {
        let halves = x.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        Some(gcd(BigUint::new(halves.collect()), n.clone())).filter(|factor| !factor.is_one())
    };
    let step = |x: &[u64; W]| ring.mul_add(x, x, c);
    let (mut y, mut product) = ([0; W], [0; W]);
    (y[0], product[0]) = (2, 1);
    let mut length: u64 = 1;
    loop {
        // x rests while y takes `length` steps unwatched, and as many more compared with it.
        let (x, batch) = (y, length.min(BATCH));
        for done in (0..2 * length / batch).map(|batches| batches * batch) {
            if out_of_time() {
                return None;
            }
            let mut before = y;
            for _ in 0..batch {
                y = step(&y);
                if done >= length {
                    product = ring.mul_add(&product, &distance(&x, &y), 0);
                }
            }
            if done >= length && common(&product).is_some() {
                // The batch may have caught several primes, so it is retraced step by step.
                return (0..batch).find_map(|_| {
                    before = step(&before);
                    common(&distance(&x, &before))
                });
            }
        }
        length *= 2;
    }
}

/// Montgomery multiplication mod an odd n. The factor 1/R that it brings is a unit, so it changes
/// no gcd, and numbers need not be converted.
struct Ring<const W: usize> {
    n: [u64; W],
    /// -1/n mod 2^64.
    factor: u64,
}

impl<const W: usize> Ring<W> {
    fn new(n: &BigUint) -> Self {
        let mut words = n.iter_u64_digits();
        let n: [u64; W] = std::array::from_fn(|_| words.next().unwrap_or(0));
        Self { n, factor: word_inverse(n[0]).wrapping_neg() }
    }

    /// (a * b + c) / R mod n, for `a` and `b` below n.
    #[inline(always)]
    fn mul_add(&self, a: &[u64; W], b: &[u64; W], c: u64) -> [u64; W] {
        let (mut sum, mut top) = ([0; W], 0);
        sum[0] = c;
        for &word in a {
            let multiple = word.wrapping_mul(b[0]).wrapping_add(sum[0]).wrapping_mul(self.factor);
            let (mut carry, mut reducing_carry) = (0, 0);
            for i in 0..W {
                let (low, reduced);
                (low, carry) = multiply_add(word, b[i], sum[i], carry);
                (reduced, reducing_carry) = multiply_add(multiple, self.n[i], low, reducing_carry);
                // The lowest word is now zero, and is dropped.
                sum[i.saturating_sub(1)] = reduced;
            }
            (sum[W - 1], top) = multiply_add(carry, 1, reducing_carry, top);
        }
        // The sum is below 2n.
        let (less, borrow) = difference(&sum, &self.n);
        if top < borrow { sum } else { less }
    }
}

#[inline(always)]
fn difference<const W: usize>(a: &[u64; W], b: &[u64; W]) -> ([u64; W], u64) {
    let (mut words, mut borrow) = ([0; W], 0);
    for i in 0..W {
        (words[i], borrow) = subtract(a[i], b[i], borrow);
    }
    (words, borrow)
}

/// |a - b|.
#[inline(always)]
fn distance<const W: usize>(a: &[u64; W], b: &[u64; W]) -> [u64; W] {
    let ((forward, borrow), (backward, _)) = (difference(a, b), difference(b, a));
    if borrow == 0 { forward } else { backward }
}
