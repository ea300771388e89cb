//! A sieve for safe primes p = 2q + 1 among public numbers that are a fixed step apart.
//!
//! A small prime l divides p if p is 0 mod l, and divides q if p is 1 mod l. Most of the work is
//! finding the remainder of one long number by each small prime. That is done for many primes at
//! once, in plain floating point, which the compiler turns into vector code. Every value is an
//! integer below 2^53, so it is exact.
//!
//! Only the quotients are rounded. In any rounding mode a quotient is off by little more than 1, so
//! the size of a remainder is at most its divisor plus 2.

use num_bigint::BigUint;
use num_traits::MulAdd;

use crate::heap::*;
use crate::secret::limbs::Limbs;

/// Divisors are below 2 to this power.
pub(crate) const MAX_DEPTH: usize = 30;

/// The length of a digit. A remainder that is shifted up by one digit stays below 2^53.
const DIGIT_BITS: usize = 52 - MAX_DEPTH;

/// How many divisors are worked on together.
const GROUP: usize = 32;

/// If the step is at most this, its inverses come from a table and not from Euclid's algorithm.
const TABLED_STEP: u32 = 1 << 12;

/// Adding this to a number and then subtracting it rounds the number to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

type PerDivisor = [f64; GROUP];

/// The numbers start + i * step, for each i below a count.
pub(crate) struct Window {
    /// The digits of the start, and below those of the step, most significant first.
    start: Vec<f64>,
    step: Vec<f64>,
    /// For a small step, -1/a mod step for each a below it, or 0 where there is none.
    inverses: Vec<f64>,
    /// Whether each number has survived so far. An extra entry at the end absorbs the writes that
    /// fall outside the window.
    alive: Vec<bool>,
}

impl Window {
    /// A window in which every number is still alive. `step` must be above 1.
    pub(crate) fn new(start: &BigUint, step: &BigUint, count: usize) -> Self {
        let small = u32::try_from(step).ok().filter(|&step| step <= TABLED_STEP).unwrap_or(0);
        let inverses = (0..small).map(|a| minus_inverse(a, small).into()).collect();
        Self { start: digits(start), step: digits(step), inverses, alive: vec![true; count + 1] }
    }

    /// Strikes out each p for which one of `divisors` divides p or (p - 1) / 2. The divisors must
    /// be primes of at least 5. One that divides the step is skipped, because it treats every
    /// number in the window alike.
    #[inline(always)]
    pub(super) fn strike<const FUSED: bool>(&mut self, divisors: &[u32]) {
        for divisors in divisors.chunks(GROUP) {
            let mut values = [f64::from(divisors[0]); GROUP];
            values.iter_mut().zip(divisors).for_each(|(value, &l)| *value = l.into());
            let l = DivisorGroup::<FUSED>::new(values);

            // Mod l, p is 0 at the index -start / step, and is 1 at that index plus 1 / step.
            let (start, inverse) = (l.remainders(&self.start), self.inverse_of_step(&l));
            let (mut to_zero, mut to_one) = (start, start);
            for i in 0..GROUP {
                to_zero[i] = l.least(i, l.product(i, -start[i], inverse[i]));
                to_one[i] = l.least(i, to_zero[i] + inverse[i]);
            }

            let (count, alive) = (self.alive.len() - 1, &mut self.alive[..]);
            for (i, &divisor) in divisors.iter().enumerate().filter(|(i, _)| inverse[*i] != 0.0) {
                for mut next in [integer(to_zero[i]), integer(to_one[i])] {
                    // Most divisors are larger than the window, so they may miss it. Write the
                    // first entry unconditionally, because the CPU could not predict a branch here.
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

    /// The indices i of the numbers that survived, in ascending order.
    pub(crate) fn survivors(mut self) -> impl Iterator<Item = usize> {
        self.alive.pop();
        (0..).zip(self.alive).filter_map(|(i, alive)| alive.then_some(i))
    }
}

/// The divisors that are worked on together, with their reciprocals. `FUSED` says whether the CPU
/// has a fused multiply-add.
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

    /// `x` minus a nearby multiple of divisor `i`. The result may be negative.
    #[inline(always)]
    fn reduce(&self, i: usize, x: f64) -> f64 {
        let quotient = Self::mul_add(x, self.reciprocals[i], ROUNDER) - ROUNDER;
        Self::mul_add(-quotient, self.values[i], x)
    }

    /// The least non-negative remainder of `x` by divisor `i`. |x| must be below 2^51, so that one
    /// correction after [`reduce`](Self::reduce) is enough.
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

/// Converts a whole number below 2^32 to an integer.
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
    // Extended Euclid. Each row is (r, t), where the remainder r is -a * t mod m.
    let (mut row, mut next): ((u32, i64), (u32, i64)) = ((m, 0), (a, -1));
    while let Some(quotient) = row.0.checked_div(next.0) {
        (row, next) = (next, (row.0 % next.0, row.1 - i64::from(quotient) * next.1));
    }
    if row.0 == 1 { row.1.rem_euclid(m.into()) as u32 } else { 0 }
}
