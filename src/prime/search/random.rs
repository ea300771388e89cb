//! The search: draw, trial-divide, screen with base 2, confirm on random bases.
//!
//! Every candidate drawn is screened, and primes leave in the order they were drawn. So a given
//! stream yields the same primes whatever the number of lanes and threads.

use std::collections::BTreeMap;
use std::sync::Mutex;

use zeroize::Zeroizing;

use super::candidates::Candidates;
use super::trial;
use crate::lanes::strong::{self, Rider};
use crate::lanes::{Backend, Bases};
use crate::prime::job::Job;
use crate::prime::threads::{self, in_parallel, lock};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

/// The search gives up after this many candidates for each bit and prime. One in 0.35 * bits is
/// prime and the worst exponent accepts 1 in 8 of those, so chance gets there with odds below 2^-128.
const PATIENCE: u64 = 256;

/// A further condition on a prime, such as suiting a key's exponent.
pub(crate) type Condition<'a> = &'a (dyn Fn(&Limbs) -> bool + Sync);

/// Finds the primes in a stream of candidates of over 32 bits.
pub(crate) struct Search<'a> {
    job: Job<'a>,
    threads: usize,
    bits: usize,
    /// The least number of random bases that a prime passes.
    rounds: usize,
    /// For Miller-Rabin's bases, which must not disturb the candidates' stream.
    random: Random,
    stream: Mutex<Stream<'a>>,
}

struct Stream<'a> {
    candidates: Box<dyn Candidates + 'a>,
    drawn: u64,
    /// Those that passed the screen, by their place in the stream.
    screened: BTreeMap<u64, Limbs>,
}

impl<'a> Search<'a> {
    /// With the rounds that the standard gives a key's primes.
    pub(crate) fn new(
        job: &Job<'a>,
        threads: usize,
        candidates: impl Candidates + 'a,
        random: Random,
    ) -> Self {
        let bits = candidates.bits();
        // A prime takes about bits / 30 screenings, and threads beyond those would only wait.
        let threads = threads.min(1 + bits / 8 / job.backend.lanes());
        let stream =
            Stream { candidates: Box::new(candidates), drawn: 0, screened: BTreeMap::new() };
        let rounds: usize = strong::rounds_for_random(bits);
        Self { job: job.clone(), threads, bits, rounds, random, stream: Mutex::new(stream) }
    }

    /// Raises the number of rounds to `rounds`.
    pub(crate) fn with_rounds(self, rounds: usize) -> Self {
        Self { rounds: self.rounds.max(rounds), ..self }
    }

    /// [`take`](Self::take), as an array.
    pub(crate) fn next<const N: usize>(&mut self, condition: Condition<'_>) -> Result<[Limbs; N]> {
        self.take(N, condition)?.try_into().map_err(|_| stuck())
    }

    /// The next `count` primes that meet `condition`. They are confirmed together, to fill the lanes.
    pub(crate) fn take(&mut self, count: usize, condition: Condition<'_>) -> Result<Vec<Limbs>> {
        Ok(self.take_beside(count, condition, &mut |_| Vec::new())?.0)
    }

    /// [`take`](Self::take), which shows `riders` the numbers that it is about to confirm, and
    /// works out the powers that it asks for alongside. The last call is shown the primes that
    /// are returned, and its powers are returned with them.
    pub(crate) fn take_beside(
        &mut self,
        count: usize,
        condition: Condition<'_>,
        riders: &mut dyn FnMut(&[Limbs]) -> Vec<Rider>,
    ) -> Result<(Vec<Limbs>, Vec<Limbs>)> {
        let limit: u64 = lock(&self.stream).drawn + PATIENCE * (count * self.bits) as u64;
        let (mut primes, mut powers): (Vec<Limbs>, Vec<Limbs>) = (Vec::new(), Vec::new());
        while primes.len() < count {
            let (known, wanted): (usize, usize) = (primes.len(), count - primes.len());
            in_parallel(self.threads, || self.screen(wanted, limit, condition))?;
            let likely = (0..wanted).filter_map(|_| lock(&self.stream).screened.pop_first());
            primes.extend(likely.map(|(_, number)| number));
            let riders: Vec<Rider> = riders(&primes);
            let mut likely: Vec<Limbs> = primes.split_off(known);
            powers = self.confirm(&mut likely, &riders)?;
            self.job.count(0, likely.len() as u64);
            primes.append(&mut likely);
        }
        Ok((primes, powers))
    }

    /// Screens a full vector of survivors at a time, until `wanted` have passed.
    fn screen(&self, wanted: usize, limit: u64, condition: Condition<'_>) -> Result<()> {
        let backend = self.job.backend;
        let divisors = trial::divisors(backend, self.bits);
        let mut scratch = Zeroizing::default();
        let mut batch = vec![(0, Limbs::zero(self.bits.div_ceil(64))); backend.lanes()];
        while lock(&self.stream).screened.len() < wanted {
            self.job.check()?;
            let mut tried = 0;
            for (place, candidate) in &mut batch {
                loop {
                    *place = lock(&self.stream).draw(candidate, limit)?;
                    tried += 1;
                    if !divisors.divide(candidate, &mut scratch) {
                        break;
                    }
                }
            }
            let numbers: Vec<&Limbs> = batch.iter().map(|(_, candidate)| candidate).collect();
            for (entry, passed) in batch.iter().zip(strong::passes(backend, &numbers, Bases::Two)) {
                if passed && condition(&entry.1) {
                    lock(&self.stream).screened.insert(entry.0, entry.1.clone());
                }
            }
            self.job.count(tried, 0);
        }
        Ok(())
    }

    /// Keeps the numbers that pass every round, and returns the values of `riders`. Those take the
    /// idle lanes if they fit there, and any lanes still idle run more rounds.
    fn confirm(&mut self, numbers: &mut Vec<Limbs>, riders: &[Rider]) -> Result<Vec<Limbs>> {
        let (backend, lanes): (Backend, usize) = (self.job.backend, self.job.backend.lanes());
        let least: usize = numbers.len() * self.rounds;
        let room: usize = least.next_multiple_of(lanes);
        let count: usize = if least + riders.len() <= room { room - riders.len() } else { room };
        let owners = (0..numbers.len()).cycle().take(count);
        let rounds: Vec<(usize, Limbs)> =
            owners.map(|i| (i, strong::random_base(&numbers[i], &mut self.random))).collect();
        let total: usize = count + riders.len();
        let batches: Vec<(Vec<bool>, Vec<Limbs>)> =
            threads::map(self.threads, total.div_ceil(lanes), |batch: usize| {
                self.job.check()?;
                let (start, end): (usize, usize) = (batch * lanes, total.min((batch + 1) * lanes));
                let own = rounds[start.min(count)..end.min(count)].iter();
                let (moduli, bases): (Vec<&Limbs>, Vec<&Limbs>) =
                    own.map(|(i, base)| (&numbers[*i], base)).unzip();
                let riders: &[Rider] =
                    &riders[start.saturating_sub(count)..end.saturating_sub(count)];
                Ok(strong::passes_beside(backend, &moduli, Bases::Each(&bases), riders))
            })?;
        let (passed, powers): (Vec<Vec<bool>>, Vec<Vec<Limbs>>) = batches.into_iter().unzip();
        let mut composite: Vec<bool> = vec![false; numbers.len()];
        for ((i, _), passed) in rounds.iter().zip(passed.concat()) {
            composite[*i] |= !passed;
        }
        let mut verdicts = composite.iter();
        numbers.retain(|_| verdicts.next() == Some(&false));
        Ok(powers.into_iter().flatten().collect())
    }
}

impl Stream<'_> {
    /// Draws the next candidate, and returns its place.
    fn draw(&mut self, candidate: &mut Limbs, limit: u64) -> Result<u64> {
        if self.drawn >= limit {
            return Err(stuck());
        }
        self.candidates.draw(candidate);
        self.drawn += 1;
        Ok(self.drawn)
    }
}

/// The error for a search that has run far longer than chance allows.
pub(crate) fn stuck() -> Error {
    Error::new(
        ErrorKind::Random,
        "the search is stuck: it found nothing usable in far more candidates than chance allows",
    )
    .with_hint("check the source of randomness, and the machine's memory and CPU")
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::prime::options::Options;
    use crate::prime::search::candidates::Drawn;
    use crate::secret::tests::generator;

    struct Cycle(Vec<u128>);

    impl Candidates for Cycle {
        fn bits(&self) -> usize {
            67
        }

        fn draw(&mut self, candidate: &mut Limbs) {
            *candidate = Limbs::from_biguint(&self.0[0].into());
            self.0.rotate_left(1);
        }
    }

    fn find<const N: usize>(
        backend: Backend,
        threads: usize,
        candidates: impl Candidates,
    ) -> Result<[BigUint; N]> {
        let options = Options { backend: Some(backend), ..Options::default() };
        let job = Job::new(&options)?;
        let primes = Search::new(&job, threads, candidates, generator(0)).next::<N>(&|_| true)?;
        Ok(primes.map(|p| p.to_biguint_vartime()))
    }

    /// 193707721 * 761838257287, which passes trial division and the base-2 screen.
    const PSEUDOPRIME: u128 = (1 << 67) - 1;
    const PRIME: u128 = (1 << 67) - 19;

    #[test]
    fn random_bases_reject_what_fools_the_screen() {
        for backend in Backend::available() {
            let primes = find(backend, 1, Cycle(vec![PSEUDOPRIME, PRIME, PSEUDOPRIME])).unwrap();
            assert_eq!(primes, [PRIME.into(), PRIME.into()]);
        }
    }

    #[test]
    fn riders_belong_to_the_primes_that_are_returned() {
        for backend in Backend::available() {
            for count in 1..=5 {
                let options = Options { backend: Some(backend), ..Options::default() };
                let stream = Cycle(vec![PRIME, PSEUDOPRIME]);
                let mut search = Search::new(&Job::new(&options).unwrap(), 1, stream, generator(0));
                let rider =
                    |n: &Limbs| Rider { modulus: n.clone(), exponent: Limbs::from_word(67) };
                let mut riders = |all: &[Limbs]| all.iter().map(rider).collect();
                let (_, powers) = search.take_beside(count, &|_| true, &mut riders).unwrap();
                let powers: Vec<_> = powers.iter().map(Limbs::to_biguint_vartime).collect();
                assert_eq!(powers, vec![BigUint::from(19u8); count]);
            }
        }
    }

    #[test]
    fn a_stream_without_primes_is_an_error() {
        for composite in [PSEUDOPRIME, PSEUDOPRIME - 4] {
            let error = find::<1>(Backend::PORTABLE, 2, Cycle(vec![composite])).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Random);
        }
    }

    #[test]
    fn lanes_and_threads_do_not_change_the_primes() {
        let stream = || Drawn::odd(generator(3), 300);
        let expected = find::<5>(Backend::PORTABLE, 1, stream()).unwrap();
        for backend in Backend::available() {
            for threads in [1, 2, 5] {
                assert_eq!(find::<5>(backend, threads, stream()).unwrap(), expected);
            }
        }
    }
}
