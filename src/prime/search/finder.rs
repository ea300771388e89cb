//! Finding primes among public candidates, with every lane and thread in use.
//!
//! The caller steers these candidates, so each prime gets the rounds of a number that someone chose.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;
use zeroize::Zeroizing;

use super::hidden::passes_fermat;
use super::trial;
use crate::Result;
use crate::primality::deterministic::{self, is_prime_word};
use crate::primality::error_bound::rounds_for_chosen;
use crate::primality::rounds::random_bases;
use crate::primality::{is_prime, miller_rabin};
use crate::prime::job::Job;
use crate::prime::threads;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

pub(crate) struct Finder<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) threads: usize,
    bits: usize,
    random: Random,
    /// How many numbers have been put to the random rounds since the last prime.
    tested: u64,
}

impl<'a> Finder<'a> {
    /// For candidates of about `bits` bits.
    pub(crate) fn new(job: &Job<'a>, threads: usize, bits: usize, random: Random) -> Self {
        // Threads start anew for each batch, which only long exponentiations repay.
        let threads: usize = threads.min(1 + (bits / 512).pow(2));
        Self { job: job.clone(), threads, bits: bits.max(64), random, tested: 0 }
    }

    /// How many numbers keep every lane and thread busy.
    pub(crate) fn batch_size(&self) -> usize {
        self.threads * self.job.backend.lanes()
    }

    /// The first prime among `candidates`, in their order.
    pub(crate) fn first_prime(
        &mut self,
        mut candidates: impl Iterator<Item = BigUint>,
    ) -> Result<Option<BigUint>> {
        let mut scratch = Zeroizing::default();
        loop {
            self.job.check()?;
            // A prime of one word ends the batch, and is the answer if none before it is prime.
            let (mut batch, mut small, mut tried) = (Vec::new(), None, 0);
            while batch.len() < self.batch_size() && small.is_none() {
                let Some(candidate) = candidates.next() else { break };
                tried += 1;
                if let Ok(word) = u64::try_from(&candidate) {
                    small = is_prime_word(word).then_some(candidate);
                } else if candidate.bit(0)
                    && !trial::divisors(self.job.backend, self.bits)
                        .divide(&Limbs::from_biguint(&candidate), &mut scratch)
                {
                    batch.push(candidate);
                }
            }
            let mut found = small;
            for (candidate, passed) in batch.iter().zip(self.screen(&batch)?) {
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

    /// Whether each of the odd `numbers` passes Fermat's test on base 2.
    pub(crate) fn screen(&self, numbers: &[BigUint]) -> Result<Vec<bool>> {
        let passed = self.by_vectors(numbers, |numbers| {
            let limbs: Vec<Limbs> = numbers.iter().map(Limbs::from_biguint).collect();
            passes_fermat(self.job.backend, &limbs.iter().collect::<Vec<_>>())
        })?;
        Ok(passed.concat())
    }

    /// Whether the odd `n` is prime: exactly if it is small, and otherwise to within 2^-128.
    pub(crate) fn confirm(&mut self, n: &BigUint) -> Result<bool> {
        if deterministic::covers(n) {
            return Ok(is_prime(n));
        }
        self.tested += 1;
        let bases: Vec<BigUint> =
            random_bases(n, &mut self.random).take(rounds_for_chosen(self.tested)).collect();
        let prime = AtomicBool::new(true);
        self.by_vectors(&bases, |bases| {
            if prime.load(Relaxed) && !miller_rabin::all_pass(self.job.backend, n, bases) {
                prime.store(false, Relaxed);
            }
        })?;
        if prime.load(Relaxed) {
            self.tested = 0;
        }
        Ok(prime.into_inner())
    }

    /// The result of `work` for each vector of `items`, from whichever thread is free.
    fn by_vectors<T: Send>(
        &self,
        items: &[BigUint],
        work: impl Fn(&[BigUint]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let vectors: Vec<&[BigUint]> = items.chunks(self.job.backend.lanes()).collect();
        threads::map(self.threads, vectors.len(), |i| self.job.check().map(|()| work(vectors[i])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Backend;
    use crate::prime::options::Options;
    use crate::secret::tests::generator;

    #[test]
    fn keeps_the_order_and_rejects_what_fools_the_screen() {
        // 2^101 - 1 is a strong pseudoprime to base 2 with two large factors.
        let [pseudoprime, prime] = [101u8, 107].map(|k| (BigUint::from(1u8) << k) - 1u8);
        for backend in Backend::available() {
            let options = Options { backend: Some(backend), ..Options::default() };
            let job = Job::new(&options).unwrap();
            let mut finder = Finder::new(&job, 2, 1024, generator(0));
            let mut first = |all: &[&BigUint]| finder.first_prime(all.iter().copied().cloned());
            let two = &BigUint::from(2u8);
            assert_eq!(first(&[&pseudoprime; 40]), Ok(None));
            assert_eq!(first(&[&pseudoprime, &prime, two]), Ok(Some(prime.clone())));
            assert_eq!(first(&[&pseudoprime, two, &prime]), Ok(Some(two.clone())));
        }
    }
}
