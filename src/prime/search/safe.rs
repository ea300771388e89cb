//! Safe primes p = 2q + 1: sieve p and q together from a random start, then screen on the lanes.
//!
//! Above 7 every safe prime is 11 mod 12. A small prime divides p where p = 0, and q where p = 1.

use num_bigint::BigUint;

use super::finder::Finder;
use super::trial::odd_primes_below;
use crate::arith::word::remainder;
use crate::primality::deterministic::is_prime_word;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

const STEP: u64 = 12;

/// What the searches for one size share.
pub(crate) struct SafePrimes {
    bits: usize,
    /// The primes to sieve with, from 5 up.
    divisors: Vec<u32>,
}

impl SafePrimes {
    pub(crate) fn new(bits: usize) -> Result<Self> {
        if bits < 3 {
            return Err(Error::new(ErrorKind::NoPrime, format!("no prime of {bits} bits is safe"))
                .with_hint("the least safe prime, 5, has 3 bits"));
        }
        // A divisor costs one remainder and spares screenings, whose cost grows with the cube.
        let bound = ((bits as u64).pow(3) / 1024).clamp(1 << 8, 1 << 25);
        Ok(Self { bits, divisors: odd_primes_below(bound as u32).split_off(1) })
    }

    /// Each prime has a start of its own, so no two are related.
    pub(crate) fn next(&self, finder: &mut Finder<'_>, random: &mut Random) -> Result<BigUint> {
        if self.bits <= 64 {
            return self.small(finder, random);
        }
        let least = BigUint::from(1u8) << (self.bits - 1);
        loop {
            let drawn = random.below_vartime(&least) + &least;
            let start = &drawn + (STEP - 1 - remainder(&drawn, STEP));
            let survivors = self.sieve(&start).map(|steps| &start + STEP * steps);
            let in_size = survivors.take_while(|p| p.bits() == self.bits as u64);
            if let Some(prime) = self.first_safe(finder, in_size)? {
                return Ok(prime);
            }
        }
    }

    /// Fresh draws and an exact test. Every size from 3 to 64 bits has a safe prime.
    fn small(&self, finder: &Finder<'_>, random: &mut Random) -> Result<BigUint> {
        finder.job.check()?;
        let (least, mut tried) = (1 << (self.bits - 1), 0);
        loop {
            let p = (least + random.word_below_vartime(least)) | 1;
            tried += 1;
            if is_prime_word(p) && is_prime_word(p / 2) {
                finder.job.count(tried, 1);
                return Ok(p.into());
            }
        }
    }

    /// The numbers of steps from `start` at which neither p nor q has one of the divisors.
    fn sieve(&self, start: &BigUint) -> impl Iterator<Item = u64> + use<> {
        // One step in about bits^2 / 16 is a safe prime, so most windows hold one.
        let mut alive = vec![true; (self.bits * self.bits / 4).min(1 << 22)];
        // Two divisors share each pass over the long number.
        for pair in self.divisors.chunks(2) {
            let rest = remainder(start, pair.iter().map(|&divisor| u64::from(divisor)).product());
            for divisor in pair.iter().map(|&divisor| u64::from(divisor)) {
                // Every divisor is its own inverse mod 12, which makes this quotient exact.
                let step_inverse = (1 + divisor * (STEP - divisor % STEP)) / STEP;
                let to_zero = (divisor - rest % divisor) * step_inverse % divisor;
                for first in [to_zero, (to_zero + step_inverse) % divisor] {
                    let multiples = alive.iter_mut().skip(first as usize).step_by(divisor as usize);
                    multiples.for_each(|entry| *entry = false);
                }
            }
        }
        (0..).zip(alive).filter_map(|(steps, alive)| alive.then_some(steps))
    }

    /// When a p passes the screen, its q takes a lane in the next batch.
    fn first_safe(
        &self,
        finder: &mut Finder<'_>,
        mut candidates: impl Iterator<Item = BigUint>,
    ) -> Result<Option<BigUint>> {
        let mut batch: Vec<BigUint> = Vec::new();
        loop {
            let halves = batch.len();
            batch.extend(candidates.by_ref().take(finder.batch_size() - halves));
            if batch.is_empty() {
                return Ok(None);
            }
            let passed = finder.screen(&batch)?;
            finder.job.count((batch.len() - halves) as u64, 0);
            for (i, number) in std::mem::take(&mut batch).into_iter().enumerate() {
                if passed[i] && i >= halves {
                    batch.push(number >> 1);
                } else if passed[i] && finder.confirm(&number)? {
                    // Pocklington: q is prime, 2^(p-1) = 1 and 3 does not divide p, so p is prime.
                    finder.job.count(0, 1);
                    return Ok(Some(number * 2u8 + 1u8));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sieve_strikes_out_just_the_steps_with_a_small_factor() {
        let primes = SafePrimes::new(100).unwrap();
        let start = STEP as u128 * ((1 << 96) + 12345) + 11;
        let clean = |p: u128| primes.divisors.iter().all(|&divisor| p % u128::from(divisor) > 1);
        let expected: Vec<u64> =
            (0..2500).filter(|&k| clean(start + u128::from(STEP * k))).collect();
        assert!(expected.len() > 50);
        assert_eq!(primes.sieve(&start.into()).collect::<Vec<_>>(), expected);
    }
}
