//! The walk along a secret progression: trial-divide, screen with base 2, confirm on random bases.
//!
//! No branch or address depends on a number that is kept. But which of its neighbours were
//! rejected, and by which stage, does show, and they are a fixed step from it.

use std::collections::BTreeMap;
use std::iter::{Enumerate, Take};
use std::sync::Mutex;

use num_bigint::BigUint;
use zeroize::Zeroizing;

use super::hidden::{Subject, passes_fermat, passes_strong};
use super::progression::Progression;
use super::trial;
use crate::Result;
use crate::lanes::strong::random_base;
use crate::primality::deterministic::is_prime_word;
use crate::prime::job::Job;
use crate::prime::threads::{self, in_parallel, lock};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// A job, and the threads of it that one search may use.
#[derive(Clone, Copy)]
pub(crate) struct Share<'j> {
    pub(crate) job: &'j Job<'j>,
    pub(crate) threads: usize,
}

impl Share<'_> {
    /// Threads start anew for each prime, which only long exponentiations repay.
    fn threads_for(self, bits: usize) -> usize {
        self.threads.min(1 + (bits / 512).pow(2))
    }
}

/// A key's public exponent e, as a condition on its primes.
pub(crate) struct Exponent {
    pub(crate) value: Limbs,
    is_known_prime: bool,
}

impl Exponent {
    pub(crate) fn new(e: &BigUint) -> Self {
        Self {
            value: Limbs::from_biguint(e),
            is_known_prime: e.try_into().is_ok_and(is_prime_word),
        }
    }

    /// Whether e is coprime to candidate - 1.
    pub(super) fn suits(&self, candidate: &Limbs) -> Choice {
        if self.is_known_prime {
            !candidate.rem(&self.value).equals_word(1)
        } else {
            candidate.sub_word(1).inverse(&self.value).1
        }
    }
}

pub(super) struct Walk<'j> {
    share: Share<'j>,
    bits: usize,
    exponent: Option<&'j Exponent>,
    members: Mutex<Enumerate<Take<Progression>>>,
    /// Those that passed the screen, by their place.
    screened: Mutex<BTreeMap<usize, Limbs>>,
}

impl<'j> Walk<'j> {
    /// For the first `tries` members, of over 32 bits, that suit `exponent`.
    pub(super) fn new(
        share: Share<'j>,
        members: Progression,
        tries: usize,
        exponent: Option<&'j Exponent>,
    ) -> Self {
        let bits: usize = members.bits;
        let members = Mutex::new(members.take(tries).enumerate());
        Self { share, bits, exponent, members, screened: Mutex::default() }
    }

    /// The next member that passes the screen, after its place. No prime is passed over.
    pub(super) fn next_likely(&self) -> Result<Option<(usize, Limbs)>> {
        in_parallel(self.share.threads_for(self.bits), || self.screen())?;
        Ok(lock(&self.screened).pop_first())
    }

    /// Screens a full vector of survivors at a time, until one has passed. Every member that is
    /// taken is screened, so the order holds whatever the number of lanes and threads.
    fn screen(&self) -> Result<()> {
        let job: &Job<'_> = self.share.job;
        let (divisors, mut scratch) =
            (trial::divisors(job.backend, self.bits), Zeroizing::default());
        while lock(&self.screened).is_empty() {
            job.check()?;
            let mut tried: u64 = 0;
            let batch: Vec<(usize, Limbs)> = std::iter::from_fn(|| lock(&self.members).next())
                .inspect(|_| tried += 1)
                .filter(|(_, member)| !divisors.divide(member, &mut scratch))
                .take(job.backend.lanes())
                .collect();
            if batch.is_empty() {
                break;
            }
            let numbers: Vec<&Limbs> = batch.iter().map(|(_, member)| member).collect();
            let passed: Vec<bool> = passes_fermat(job.backend, &numbers);
            for ((place, member), passed) in batch.into_iter().zip(passed) {
                // An unsuitable member is thrown away.
                if passed && self.exponent.is_none_or(|e: &Exponent| e.suits(&member).declassify())
                {
                    lock(&self.screened).insert(place, member);
                }
            }
            job.count(tried, 0);
        }
        Ok(())
    }
}

/// The first member of each walk that passes `rounds` rounds of Miller-Rabin, unless one has none.
///
/// They are confirmed together, to fill the lanes, and lanes that would be idle run more rounds.
pub(super) fn first_primes(
    walks: &[Walk<'_>],
    rounds: usize,
    random: &mut Random,
) -> Result<Option<Vec<Limbs>>> {
    let mut primes: Vec<Option<Limbs>> = vec![None; walks.len()];
    loop {
        let open: Vec<usize> = (0..walks.len()).filter(|&i: &usize| primes[i].is_none()).collect();
        let Some(&Walk { share, bits, .. }) = open.first().map(|&i: &usize| &walks[i]) else {
            return Ok(primes.into_iter().collect());
        };
        let mut subjects: Vec<Subject> = Vec::new();
        for &i in &open {
            let Some((_, likely)) = walks[i].next_likely()? else { return Ok(None) };
            subjects.push(Subject::new(likely));
        }
        let lanes: usize = share.job.backend.lanes();
        let all: Vec<(&Subject, Limbs)> = (subjects.iter().cycle())
            .take((open.len() * rounds).next_multiple_of(lanes))
            .map(|subject: &Subject| (subject, random_base(&subject.n, random)))
            .collect();
        let passed: Vec<bool> =
            threads::map(share.threads_for(bits), all.len() / lanes, |vector: usize| {
                share.job.check()?;
                Ok(passes_strong(share.job.backend, &all[vector * lanes..][..lanes]))
            })?
            .concat();
        for (turn, (&i, subject)) in open.iter().zip(&subjects).enumerate() {
            let is_prime: bool =
                passed[turn..].iter().step_by(open.len()).all(|&passed: &bool| passed);
            primes[i] = is_prime.then(|| subject.n.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Backend;
    use crate::prime::options::Options;
    use crate::secret::tests::generator;

    #[test]
    fn an_exponent_suits_just_what_is_coprime_after_taking_one() {
        for e in [7u32, 15] {
            let suits = |c| Exponent::new(&e.into()).suits(&Limbs::from_word(c)).declassify();
            assert!((2..200).all(|c| suits(c) == (num_integer::gcd(c - 1, e.into()) == 1)));
        }
    }

    #[test]
    fn random_bases_reject_what_fools_the_screen_and_the_walk_goes_on() {
        // 2^67 - 1 passes trial division and the screen.
        let start = (BigUint::from(1u8) << 67u8) - 1u8;
        for backend in Backend::available() {
            let job = Job::new(&Options { backend: Some(backend), ..Options::default() }).unwrap();
            let first = |tries: usize| {
                let walks = [&start - 18u8, start.clone()].map(|first| {
                    let members =
                        Progression::new(&Limbs::from_biguint(&first), &Limbs::from_word(2), 68);
                    Walk::new(Share { job: &job, threads: 1 }, members, tries, None)
                });
                let primes = first_primes(&walks, 20, &mut generator(0)).unwrap()?;
                Some(primes.iter().map(Limbs::to_biguint_vartime).collect::<Vec<_>>())
            };
            assert_eq!(first(3), Some(vec![&start - 18u8, &start + 4u8]));
            assert_eq!(first(2), None);
        }
    }
}
