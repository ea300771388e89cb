//! Trial division by many small primes at once, with multiplications only.
//!
//! Primes are multiplied into moduli M of one limb. Cancelling a number's limbs from the lowest
//! up, as Montgomery reduction does, leaves r = number / 2^k mod M. A prime of M divides the
//! number exactly when it divides r.

use zeroize::Zeroizing;

use super::Divisors;
use super::unit::{MAX_LANES, Unit};
use crate::arith::choice::Choice;
use crate::arith::limbs::{Limbs, word_inverse};

/// The most primes in one modulus. More would save nothing: each has its own final test.
const MAX_FACTORS: usize = 4;

/// `G` vectors of odd numbers, each with its inverse mod 2^BITS.
struct Odd<U: Unit, const G: usize> {
    values: [U::Vector; G],
    inverses: [U::Vector; G],
}

/// The primes that are tried together. `G` independent vectors hide the multiplier's latency.
struct Stage<U: Unit, const G: usize> {
    moduli: Odd<U, G>,
    factors: Vec<Odd<U, G>>,
}

/// The stages, smallest primes first, so that most numbers leave at the first.
pub(super) struct Table<U: Unit, const G: usize> {
    unit: U,
    stages: Vec<Stage<U, G>>,
}

impl<U: Unit, const G: usize> Odd<U, G> {
    #[inline(always)]
    fn new(unit: U, value: impl Fn(usize) -> u64) -> Self {
        let mut odd = Self { values: [unit.splat(0); G], inverses: [unit.splat(0); G] };
        for g in 0..G {
            let (mut values, mut inverses) = ([0; MAX_LANES], [0; MAX_LANES]);
            for lane in 0..U::LANES {
                values[lane] = value(g * U::LANES + lane);
                inverses[lane] = word_inverse(values[lane]) & U::MASK;
            }
            (odd.values[g], odd.inverses[g]) = (unit.load(&values), unit.load(&inverses));
        }
        odd
    }
}

impl<U: Unit, const G: usize> Table<U, G> {
    /// Takes odd primes in ascending order.
    pub(super) fn new(unit: U, mut primes: &[u32]) -> Self {
        let slots = G * U::LANES;
        let mut stages = Vec::new();
        while !primes.is_empty() {
            // The last stage is padded with its last prime.
            let prime = |i: usize| u64::from(primes[i.min(primes.len() - 1)]);
            let fits = |count: &usize| {
                u128::from(prime(count * slots)).pow(*count as u32) < u128::from(U::MASK - 1)
            };
            let count = (1..=MAX_FACTORS).rfind(fits).unwrap_or(1);
            let modulus = |slot: usize| (0..count).map(|i| prime(i * slots + slot)).product();
            stages.push(Stage {
                moduli: Odd::new(unit, modulus),
                factors: (0..count)
                    .map(|i| Odd::new(unit, |slot| prime(i * slots + slot)))
                    .collect(),
            });
            primes = &primes[primes.len().min(count * slots)..];
        }
        Self { unit, stages }
    }
}

impl<U: Unit, const G: usize> Stage<U, G> {
    #[inline(always)]
    fn divides(&self, unit: U, limbs: &[u64]) -> Choice {
        let mut factors = self.moduli.inverses;
        for factor in &mut factors {
            *factor = unit.and(unit.sub(unit.splat(0), *factor), unit.splat(U::MASK));
        }
        // From r <= M + 1, (r + limb + m * M) / 2^BITS <= M + 1 again, so r stays one limb.
        let mut rests = [unit.empty(); G];
        for &limb in limbs {
            let limb = unit.widen(unit.splat(limb));
            for g in 0..G {
                let sum = unit.join(rests[g], limb);
                rests[g] = unit.cancel(sum, unit.mul_low(sum, factors[g]), self.moduli.values[g]);
                rests[g] = unit.widen(unit.low(rests[g]));
            }
        }
        // q = r / p mod 2^BITS is the true quotient, and p divides r, if q * p has no high limb.
        // Less one, that limb then turns negative.
        let mut signs = unit.splat(0);
        for primes in &self.factors {
            for (g, &rest) in rests.iter().enumerate() {
                let quotient = unit.mul_low(rest, primes.inverses[g]);
                let high =
                    unit.low(unit.carry(unit.mul_add(unit.empty(), quotient, primes.values[g])));
                signs = unit.or(signs, unit.sub(high, unit.splat(1)));
            }
        }
        Choice::odd(unit.store(signs).iter().fold(0, |all, sign| all | sign) >> 63)
    }
}

impl<U: Unit, const G: usize> Divisors for Table<U, G> {
    fn divide(&self, n: &Limbs, scratch: &mut Zeroizing<Vec<u64>>) -> bool {
        let count = (64 * n.width()).div_ceil(U::BITS);
        if scratch.len() != count {
            *scratch = Zeroizing::new(vec![0; count]);
        }
        for (i, limb) in scratch.iter_mut().enumerate() {
            *limb = n.word_at(i * U::BITS) & U::MASK;
        }
        self.unit.enter(
            #[inline(always)]
            || {
                for stage in &self.stages {
                    // A number with a factor is thrown away, and every other passes every stage.
                    if stage.divides(self.unit, scratch).declassify() {
                        return true;
                    }
                }
                false
            },
        )
    }
}
