//! A sieve for safe primes p = 2q + 1 among public numbers that are a fixed step apart.
//!
//! A small prime divides p where p = 0, and q where p = 1. Most of the work is the remainder of one
//! long number by each small prime, so that is done for many at once, in plain floating point of
//! which the compiler makes vector code. Every value is an integer below 2^53, and so exact.
//!
//! Only quotients are rounded. In any rounding mode they err by little more than 1, which leaves a
//! remainder within its divisor and 2 of zero.

use num_bigint::BigUint;
use num_traits::MulAdd;

use crate::heap::*;
use crate::secret::limbs::Limbs;

/// Divisors are below 2 to this power.
pub(crate) const MAX_DEPTH: usize = 30;

/// A remainder and this many more bits stay below 2^53.
const DIGIT_BITS: usize = 52 - MAX_DEPTH;

/// The divisors that are worked on together.
const GROUP: usize = 32;

/// For a step up to this, a table takes the place of Euclid's algorithm.
const TABLED_STEP: u32 = 1 << 12;

/// Adding this and taking it away rounds to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

type PerDivisor = [f64; GROUP];

/// The numbers start + i * step, for each i below a count.
pub(crate) struct Window {
    /// The digits of each, highest first.
    start: Vec<f64>,
    step: Vec<f64>,
    /// For a small step, -1/a mod step for each a below it, or 0 where there is none.
    inverses: Vec<f64>,
    /// One more than the count: the last takes the strokes that miss the window.
    alive: Vec<bool>,
}

impl Window {
    /// The step is above 1.
    pub(crate) fn new(start: &BigUint, step: &BigUint, count: usize) -> Self {
        let small = u32::try_from(step).ok().filter(|&step| step <= TABLED_STEP).unwrap_or(0);
        let inverses = (0..small).map(|a| minus_inverse(a, small).into()).collect();
        Self { start: digits(start), step: digits(step), inverses, alive: vec![true; count + 1] }
    }

    /// Strikes out each p for which one of `divisors`, primes from 5 up, divides p or (p - 1) / 2.
    /// A divisor of the step is skipped: it divides all or none.
    #[inline(always)]
    pub(super) fn strike<const FUSED: bool>(&mut self, divisors: &[u32]) {
        for divisors in divisors.chunks(GROUP) {
            let mut values = [f64::from(divisors[0]); GROUP];
            values.iter_mut().zip(divisors).for_each(|(value, &l)| *value = l.into());
            let l = DivisorGroup::<FUSED>::new(values);

            // p is 0 at i = -start / step, and 1 at 1 / step further on.
            let (start, inverse) = (l.remainders(&self.start), self.inverse_of_step(&l));
            let (mut to_zero, mut to_one) = (start, start);
            for i in 0..GROUP {
                to_zero[i] = l.least(i, l.product(i, -start[i], inverse[i]));
                to_one[i] = l.least(i, to_zero[i] + inverse[i]);
            }

            let (count, alive) = (self.alive.len() - 1, &mut self.alive[..]);
            for (i, &divisor) in divisors.iter().enumerate().filter(|(i, _)| inverse[*i] != 0.0) {
                for mut next in [integer(to_zero[i]), integer(to_one[i])] {
                    // Most divisors are longer than the window, and a branch on a hit would stall.
                    alive[next.min(count)] = false;
                    while {
                        next += divisor as usize;
                        next < count
                    } {
                        alive[next] = false;
                    }
                }
            }
        }
    }

    /// 1/step mod each divisor, or 0 where there is none.
    #[inline(always)]
    fn inverse_of_step<const FUSED: bool>(&self, l: &DivisorGroup<FUSED>) -> PerDivisor {
        if self.inverses.is_empty() {
            let mut inverse = l.remainders(&self.step);
            for i in 0..GROUP {
                inverse[i] =
                    -f64::from(minus_inverse(l.least(i, inverse[i]) as u32, l.values[i] as u32));
            }
            return inverse;
        }
        // With t = -1/l mod step, the step divides 1 + t * l, and the quotient is the inverse.
        let step = DivisorGroup::<FUSED> {
            values: [self.step[0]; GROUP],
            reciprocals: [self.step[0].recip(); GROUP],
        };
        let mut t = l.values;
        for i in 0..GROUP {
            t[i] = step.least(i, t[i]);
        }
        t.iter_mut().for_each(|t| *t = self.inverses[integer(*t)]);
        for i in 0..GROUP {
            t[i] = if t[i] == 0.0 { 0.0 } else { (1.0 + t[i] * l.values[i]) / step.values[i] };
        }
        t
    }

    /// The i that are left, in ascending order.
    pub(crate) fn survivors(mut self) -> impl Iterator<Item = usize> {
        self.alive.pop();
        (0..).zip(self.alive).filter_map(|(i, alive)| alive.then_some(i))
    }
}

/// A group of divisors, on a CPU that has a `FUSED` multiplication and addition or not.
struct DivisorGroup<const FUSED: bool> {
    values: PerDivisor,
    reciprocals: PerDivisor,
}

impl<const FUSED: bool> DivisorGroup<FUSED> {
    #[inline(always)]
    fn new(values: PerDivisor) -> Self {
        let mut reciprocals = values;
        reciprocals.iter_mut().for_each(|value| *value = value.recip());
        Self { values, reciprocals }
    }

    #[inline(always)]
    fn mul_add(a: f64, b: f64, c: f64) -> f64 {
        if FUSED { MulAdd::mul_add(a, b, c) } else { a * b + c }
    }

    /// `x` less a multiple of divisor `i` that is near it.
    #[inline(always)]
    fn reduce(&self, i: usize, x: f64) -> f64 {
        let quotient = Self::mul_add(x, self.reciprocals[i], ROUNDER) - ROUNDER;
        Self::mul_add(-quotient, self.values[i], x)
    }

    /// `x` mod divisor `i`, for an x below 2^51 in size, which leaves a remainder within the divisor.
    #[inline(always)]
    fn least(&self, i: usize, x: f64) -> f64 {
        let (remainder, l) = (self.reduce(i, x), self.values[i]);
        remainder + if remainder < 0.0 { l } else { 0.0 } - if remainder >= l { l } else { 0.0 }
    }

    /// A number below 2^47 in size that is `a * b` mod divisor `i`, for two remainders. The product
    /// itself is too long to be exact, so `b` is taken in two halves.
    #[inline(always)]
    fn product(&self, i: usize, a: f64, b: f64) -> f64 {
        const HALF: f64 = (1 << (MAX_DEPTH / 2)) as f64;
        let high = (b / HALF + ROUNDER) - ROUNDER;
        self.reduce(i, a * high) * HALF + a * (b - high * HALF)
    }

    /// The number with these `digits`, reduced by each divisor, by Horner's rule.
    #[inline(always)]
    fn remainders(&self, digits: &[f64]) -> PerDivisor {
        let mut remainders = [0.0; GROUP];
        for &digit in digits {
            for i in 0..GROUP {
                remainders[i] =
                    self.reduce(i, Self::mul_add(remainders[i], f64::from(1 << DIGIT_BITS), digit));
            }
        }
        remainders
    }
}

/// A whole number below 2^32.
#[inline(always)]
fn integer(x: f64) -> usize {
    (x + ROUNDER).to_bits() as u32 as usize
}

fn digits(n: &BigUint) -> Vec<f64> {
    let limbs = Limbs::from_biguint(n);
    let starts = (0..n.bits() as usize).step_by(DIGIT_BITS).rev();
    starts.map(|start| (limbs.word_at(start) % (1 << DIGIT_BITS)) as f64).collect()
}

/// -1/a mod m, for an `a` below an `m` above 1, or 0 if there is none.
fn minus_inverse(a: u32, m: u32) -> u32 {
    // Each remainder is -a times the number beside it.
    let (mut row, mut next): ((u32, i64), (u32, i64)) = ((m, 0), (a, -1));
    while let Some(quotient) = row.0.checked_div(next.0) {
        (row, next) = (next, (row.0 % next.0, row.1 - i64::from(quotient) * next.1));
    }
    if row.0 == 1 { row.1.rem_euclid(m.into()) as u32 } else { 0 }
}
