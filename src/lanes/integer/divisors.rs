//! Trial division by many small primes at once, with multiplications only.
//!
//! A few primes are multiplied together to make a modulus M of one limb. Cancelling a number's
//! limbs from the lowest up, as Montgomery reduction does, leaves r = -number / 2^k mod M, where k
//! is the number of bits cancelled. This file calls r the remainder.
//!
//! A prime of M divides the number exactly when it divides r. It divides the number minus 1 exactly
//! when it divides the difference between r and the remainder of 1.

use zeroize::Zeroizing;

use super::unit::Unit;
use crate::heap::*;
use crate::lanes::task::{Divisors, MAX_LANES, Scratch, union};
use crate::lanes::unrolled::{filled, unrolled};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::word::word_inverse;

/// The most primes in one modulus. More would save nothing, because each prime still needs a final
/// test of its own.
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
    /// In a table for safe primes, the remainders that the number 1 leaves.
    ones: Option<[U::Vector; G]>,
}

/// The stages, with the smallest primes first, so that most numbers are rejected by the first
/// stage.
struct Table<U: Unit, const G: usize> {
    unit: U,
    stages: Vec<Stage<U, G>>,
}

/// Prepares trial division by odd `primes`, given in ascending order.
pub(in crate::lanes) fn divisors<U: Unit>(
    unit: U,
    primes: &[u32],
    safe_width: Option<usize>,
) -> Box<dyn Divisors> {
    Box::new(unit.enter(
        #[inline(always)]
        || Table::<U, 8>::new(unit, primes, safe_width),
    ))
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

    /// The remainder r of the number with these `limbs`, taking each of the values as the modulus
    /// M.
    #[inline(always)]
    fn remainders(&self, unit: U, limbs: &[u64]) -> [U::Vector; G] {
        // m is chosen so that m * M and limb - r have the same low limb, which cancels. The new r
        // is the high limb of m * M plus the borrow. That is at most M, so it still fits in one
        // limb.
        let mut remainders: [_; G] = filled(unit.splat(0));
        for &limb in limbs {
            let limb = unit.splat(limb);
            unrolled!(for I in 0..G {
                let m = unit.mul_low(unit.widen(unit.sub(limb, remainders[I])), self.inverses[I]);
                remainders[I] = unit.add_high(unit.borrow(limb, remainders[I]), m, self.values[I]);
            });
        }
        remainders
    }
}

impl<U: Unit, const G: usize> Table<U, G> {
    #[inline(always)]
    fn new(unit: U, mut primes: &[u32], safe_width: Option<usize>) -> Self {
        let slots = G * U::LANES;
        let mut stages = Vec::new();
        let mut one = vec![0; (64 * safe_width.unwrap_or(1)).div_ceil(U::BITS)];
        one[0] = 1;
        while !primes.is_empty() {
            // The last stage is padded with its last prime.
            let prime = |i: usize| u64::from(primes[i.min(primes.len() - 1)]);
            let fits = |count: &usize| {
                u128::from(prime(count * slots)).pow(*count as u32) < u128::from(U::MASK)
            };
            let count = (1..=MAX_FACTORS).rfind(fits).unwrap_or(1);
            let modulus = |slot: usize| (0..count).map(|i| prime(i * slots + slot)).product();
            let moduli = Odd::new(unit, modulus);
            stages.push(Stage {
                ones: if safe_width.is_some() { Some(moduli.remainders(unit, &one)) } else { None },
                moduli,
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
        let mut remainders = self.moduli.remainders(unit, limbs);
        let found = self.divides_remainders(unit, &remainders);
        let Some(ones) = &self.ones else { return found };
        unrolled!(for I in 0..G {
            let below = unit.equal(unit.borrow(remainders[I], ones[I]), unit.splat(1));
            remainders[I] =
                unit.add(unit.sub(remainders[I], ones[I]), unit.and(self.moduli.values[I], below));
        });
        found | self.divides_remainders(unit, &remainders)
    }

    #[inline(always)]
    fn divides_remainders(&self, unit: U, remainders: &[U::Vector; G]) -> Choice {
        // Let q = r / p mod 2^BITS. Then p divides r exactly when the high limb of q * p is zero.
        // Subtracting 1 turns a zero into all ones, while any other high limb stays below p, and so
        // below 2^31. So bit 31 gives the answer.
        let mut signs = unit.splat(0);
        for primes in &self.factors {
            unrolled!(for I in 0..G {
                let q = unit.mul_low(unit.widen(remainders[I]), primes.inverses[I]);
                signs = unit.or(signs, unit.add_high(unit.splat(u64::MAX), q, primes.values[I]));
            });
        }
        Choice::odd(union(&unit.store(signs), U::LANES) >> 31)
    }
}

impl<U: Unit, const G: usize> Divisors for Table<U, G> {
    /// Whether `n` has a small factor.
    fn divide(&self, n: &Limbs, scratch: &mut Scratch) -> bool {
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
                    // The verdict may be public. A number with a factor is thrown away, and every
                    // other number goes through all the stages.
                    if stage.divides(self.unit, scratch).declassify() {
                        return true;
                    }
                }
                false
            },
        )
    }
}
