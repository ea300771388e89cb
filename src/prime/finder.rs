//! Finding primes among public candidates, with every lane and thread in use.
//!
//! The caller can influence these candidates, so each gets as many rounds of Miller-Rabin as a
//! number that was chosen to deceive.

use core::cell::LazyCell;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;
use zeroize::Zeroizing;

use crate::Result;
use crate::arith::batch::{Batch, suits_words};
use crate::heap::*;
use crate::primality::deterministic::{self, is_prime_word};
use crate::primality::rounds::random_bases;
use crate::primality::{is_prime, miller_rabin};
use crate::run::job::Job;
use crate::run::{tables, threads};
use crate::search::miller_rabin::screen;
use crate::search::rounds;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

pub(crate) struct Finder<'a> {
    pub(crate) job: Job<'a>,
    bits: usize,
    random: Random,
    /// How many numbers have been tested on random bases since the last prime was found.
    tested: u64,
}

impl<'a> Finder<'a> {
    /// For candidates of about `bits` bits.
    pub(crate) fn new(job: &Job<'a>, bits: usize, random: Random) -> Self {
        // Each batch starts its own threads, which is worthwhile only for long exponentiations.
        let job = job.limited_to(1 + (bits / 512).pow(2));
        Self { job, bits: bits.max(64), random, tested: 0 }
    }

    /// Re-keys `draws`, the generator of the candidates, once a prime is found. It also re-keys the
    /// generator of the bases, because `draws` was split from that one.
    pub(crate) fn rekey_with(&mut self, draws: &mut Random) {
        draws.rekey();
        self.random.rekey();
    }

    /// How many numbers keep every lane and thread busy.
    pub(crate) fn batch_size(&self) -> usize {
        if self.on_words() { 1 } else { self.job.threads * self.job.backend.lanes() }
    }

    /// Whether the candidates are so short that they are best screened one by one.
    fn on_words(&self) -> bool {
        self.job.threads == 1 && suits_words(self.bits, self.job.backend.lanes())
    }

    /// The first prime among `candidates`, in their order.
    pub(crate) fn first_prime(
        &mut self,
        candidates: &mut dyn Iterator<Item = BigUint>,
    ) -> Result<Option<BigUint>> {
        let mut scratch = Zeroizing::default();
        loop {
            self.job.check()?;
            // A candidate of one word gets an exact test at once. If it is prime it ends the batch,
            // and it is the answer unless an earlier candidate in the batch is prime.
            let (mut batch, mut small, mut tried) = (Vec::new(), None, 0);
            let divisors = LazyCell::new(|| tables::divisors(self.job.backend, self.bits, false));
            while batch.len() < self.batch_size() && small.is_none() {
                let Some(candidate) = candidates.next() else { break };
                tried += 1;
                if let Ok(word) = u64::try_from(&candidate) {
                    small = is_prime_word(word).then_some(candidate);
                } else if candidate.bit(0)
                    && !divisors.divide(&Limbs::from_biguint(&candidate), &mut scratch)
                {
                    batch.push(candidate);
                }
            }
            let mut found = small;
            for (candidate, passed) in batch.iter().zip(self.which_pass_screen(&batch)?) {
                if passed && self.confirm(candidate)? {
                    found = Some(candidate.clone());
                    break;
                }
            }
            self.job.count(tried, found.is_some().into());
            if found.is_some() || tried == 0 {
                return Ok(found);
            }
        }
    }

    /// Whether each of the odd `numbers` passes the screen on base 2.
    pub(crate) fn which_pass_screen(&self, numbers: &[BigUint]) -> Result<Vec<bool>> {
        if self.on_words() {
            let passes = |n| miller_rabin::all_pass(self.job.backend, n, &[2u8.into()]);
            return Ok(numbers.iter().map(passes).collect());
        }
        let passed = self.in_batches(numbers, self.job.backend.lanes(), |numbers| {
            let limbs: Vec<Limbs> = numbers.iter().map(Limbs::from_biguint).collect();
            screen(self.job.backend, limbs.iter())
        })?;
        Ok(passed.concat())
    }

    /// Whether the odd `n` is prime. The answer is exact for a small `n`, and otherwise is wrong
    /// with probability at most 2^-128.
    pub(crate) fn confirm(&mut self, n: &BigUint) -> Result<bool> {
        if deterministic::covers(n) {
            return Ok(is_prime(n));
        }
        self.tested += 1;
        let bases: Vec<BigUint> =
            random_bases(n, &mut self.random).take(rounds::for_chosen(self.tested)).collect();
        let prime = AtomicBool::new(true);
        self.in_batches(&bases, Batch::capacity(self.job.backend, n), |bases| {
            if prime.load(Relaxed) && !miller_rabin::all_pass(self.job.backend, n, bases) {
                prime.store(false, Relaxed);
            }
        })?;
        if prime.load(Relaxed) {
            self.tested = 0;
        }
        Ok(prime.into_inner())
    }

    /// Cuts `items` into batches of `size`, shares them among the threads, and returns the result
    /// of `work` for each batch, in order.
    fn in_batches<T: Send>(
        &self,
        items: &[BigUint],
        size: usize,
        work: impl Fn(&[BigUint]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let batches: Vec<&[BigUint]> = items.chunks(size).collect();
        threads::map(self.job.threads, batches.len(), |i| {
            self.job.check().map(|()| work(batches[i]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Backend;
    use crate::secret::tests::generator;

    #[test]
    fn keeps_the_order_and_rejects_what_fools_the_screen() {
        // 2^101 - 1 is a strong pseudoprime to base 2 with two large factors.
        let [pseudoprime, prime] = [101u8, 107].map(|k| (BigUint::from(1u8) << k) - 1u8);
        for (backend, bits) in Backend::available().into_iter().flat_map(|b| [(b, 107), (b, 1024)])
        {
            let mut finder = Finder::new(&Job::on(backend, 2).unwrap(), bits, generator(0));
            let mut first =
                |all: &[&BigUint]| finder.first_prime(&mut all.iter().copied().cloned());
            let two = &BigUint::from(2u8);
            assert_eq!(first(&[&pseudoprime; 40]), Ok(None));
            assert_eq!(first(&[&pseudoprime, &prime, two]), Ok(Some(prime.clone())));
            assert_eq!(first(&[&pseudoprime, two, &prime]), Ok(Some(two.clone())));
        }
    }
}
