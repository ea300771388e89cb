//! The search for secret primes:
//!
//! ```text
//! draw a candidate -> divide by small primes -> screen on base 2 -> confirm on random bases
//! ```
//!
//! Only the [`Source`] of the candidates differs from one kind of prime to another. No branch or
//! memory address depends on a number that is kept. The timing does reveal that other candidates
//! were rejected, and at which step.
//!
//! Every candidate that is drawn gets tested, and those that pass are returned in the order they
//! were drawn. So a source gives the same primes with any number of lanes and threads, until it is
//! re-keyed. After that the primes can differ, because how far the source had drawn ahead depends
//! on the lanes and threads.

pub(crate) mod exponent;
pub(crate) mod miller_rabin;
pub(crate) mod provable;
pub(crate) mod rounds;
pub(crate) mod seed;
pub(crate) mod sources;
#[cfg(test)]
pub(crate) mod tests;

use exponent::Exponent;
use miller_rabin::{Factored, PowerOfTwo, Round};
use sources::{Source, Terms};

use crate::Result;
use crate::heap::*;
use crate::lanes::Scratch;
use crate::run::job::{Job, stuck};
use crate::run::system::{Mutex, in_parallel, lock};
use crate::run::{tables, threads};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// Finds the primes among one source's candidates.
pub(crate) struct Search<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) terms: Terms,
    /// For a key's prime p, the e that must be coprime to p - 1.
    e: Option<Exponent>,
    shared: Mutex<Shared<'a>>,
}

/// What the threads of a search share.
struct Shared<'a> {
    source: Box<dyn Source + 'a>,
    drawn: u64,
    /// The candidates that passed the screen, in the order they were drawn.
    likely: Vec<Candidate>,
}

pub(crate) struct Candidate {
    pub(crate) p: Limbs,
    /// How many candidates were drawn before this one.
    pub(crate) place: u64,
    /// In a search for a safe prime, this is (p - 1) / 2. It is set once p itself has passed the
    /// screen.
    half: Option<Limbs>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(job: &Job<'a>, source: Box<dyn Source + 'a>, e: Option<&Exponent>) -> Self {
        let terms = source.terms();
        if terms.safe {
            job.expect_safe_primes(terms.bits, sources::safe::WHEEL.ilog2() as usize);
        }
        let shared = Mutex::new(Shared { source, drawn: 0, likely: Vec::new() });
        Self { job: job.limited_to(terms.useful_threads()), terms, e: e.cloned(), shared }
    }

    /// The next `count` candidates that pass trial division and the screen, or fewer if the source
    /// runs out. They are nearly always prime. No prime is skipped, unless p - 1 shares a factor
    /// with the key's e.
    pub(crate) fn next_likely(&self, count: usize) -> Result<Vec<Candidate>> {
        let limit = lock(&self.shared).drawn + count as u64 * self.terms.max_candidates();
        in_parallel(self.job.threads, &|| self.search_on_this_thread(count, limit))?;
        let likely = &mut lock(&self.shared).likely;
        Ok(likely.drain(..count.min(likely.len())).collect())
    }

    fn search_on_this_thread(&self, count: usize, limit: u64) -> Result<()> {
        let Terms { bits, safe, .. } = self.terms;
        let backend = self.job.backend.for_bits(bits);
        let (mut p, mut scratch) = (Limbs::zero(bits.div_ceil(64)), Scratch::default());
        let mut batch = Vec::new();
        loop {
            self.job.check()?;

            // Draw and divide, until there is a survivor for each lane or no more are wanted.
            let (small_primes, mut tried) = (tables::divisors(backend, bits, safe), 0);
            while batch.len() < backend.lanes() {
                let Some(place) = lock(&self.shared).draw(&mut p, count, limit)? else { break };
                tried += 1;
                if !small_primes.divide(&p, &mut scratch) {
                    batch.push(Candidate { p: p.clone(), place, half: None });
                }
            }
            if batch.is_empty() {
                return Ok(());
            }

            // Screen the whole batch at once. If p passes and must be a safe prime, (p - 1) / 2 is
            // screened in the next batch.
            let numbers = batch.iter().map(|one| one.half.as_ref().unwrap_or(&one.p));
            let passed = miller_rabin::screen(backend, numbers);
            for (one, passed) in core::mem::take(&mut batch).into_iter().zip(passed) {
                if passed && safe && one.half.is_none() {
                    batch.push(Candidate { half: Some(one.p.shr(1)), ..one });
                } else if passed && self.e.as_ref().is_none_or(|e| e.keeps(&one.p)) {
                    let likely = &mut lock(&self.shared).likely;
                    likely.insert(likely.partition_point(|other| other.place < one.place), one);
                }
            }
            self.job.count(tried, 0);
        }
    }

    /// Returns whether each of the `likely` numbers passes Miller-Rabin on random bases. It also
    /// returns the values of the `extra` powers, which are computed in the lanes after the last
    /// round.
    ///
    /// For a safe prime p = 2q + 1, the rounds test q. If q is prime, then Pocklington's theorem
    /// proves p prime too, since the screen showed that 2^(p - 1) is 1 mod p, and 2^2 - 1 = 3 is
    /// coprime to p.
    pub(crate) fn confirm(
        &self,
        likely: &[Limbs],
        extra: &[PowerOfTwo],
        random: &mut Random,
    ) -> Result<(Vec<bool>, Vec<Limbs>)> {
        let Terms { safe, hidden_twos, .. } = self.terms;
        // The numbers may come from several searches, so some may be longer than this one's.
        let moduli = likely.iter().chain(extra.iter().map(|power| &power.modulus));
        let bits = moduli.map(Limbs::public_bits).max().unwrap_or(0);
        let backend = self.job.backend.for_bits(bits);
        let numbers: Vec<_> =
            likely.iter().map(|p| Factored::new(p.shr(safe.into()), hidden_twos)).collect();

        // A vector costs the same however full it is, so add rounds until the last one is full. If
        // the extra powers fit in its spare lanes, leave those lanes to them, which saves a vector.
        // But add none if the last few can be spread across the lanes, which costs less.
        assert!(self.terms.rounds > 0, "a source whose primes are proven has none to confirm");
        let (lanes, least) = (backend.lanes(), numbers.len() * self.terms.rounds);
        let room = least.next_multiple_of(lanes);
        let count = match least + extra.len() {
            needed if backend.spreads(needed.saturating_sub(1) % lanes + 1, bits) => least,
            needed if needed <= room => room - extra.len(),
            _ => room,
        };
        let rounds: Vec<_> =
            numbers.iter().cycle().take(count).map(|w| Round::random(w, random)).collect();

        let total = count + extra.len();
        let batches = threads::map(self.job.threads, total.div_ceil(lanes), |i| {
            self.job.check()?;
            let (start, end) = (i * lanes, total.min((i + 1) * lanes));
            let extra = &extra[start.saturating_sub(count)..end.saturating_sub(count)];
            Ok(miller_rabin::run(backend, &rounds[start.min(count)..end.min(count)], extra))
        })?;

        let mut is_prime = vec![true; likely.len()];
        for (i, passed) in batches.iter().flat_map(|(passed, _)| passed).enumerate() {
            is_prime[i % likely.len()] &= passed;
        }
        Ok((is_prime, batches.into_iter().flat_map(|(_, powers)| powers).collect()))
    }

    /// The next prime of a source that has no end. `random` picks the bases.
    pub(crate) fn next_prime(&self, random: &mut Random) -> Result<Limbs> {
        let primes = next_primes(core::slice::from_ref(self), random)?;
        self.job.count(0, 1);
        self.rekey();
        random.rekey();
        primes.and_then(|mut primes| primes.pop()).ok_or_else(stuck)
    }

    /// Re-keys the source, so that the candidates already returned cannot be drawn again from its
    /// state. Screened candidates that are still waiting are kept, as they say nothing about the
    /// others.
    pub(crate) fn rekey(&self) {
        lock(&self.shared).source.rekey();
    }
}

/// The next prime of each search, or `None` if one of the searches runs out. To fill the lanes, the
/// primes are confirmed together, all with the [`Terms`] of the first search.
pub(crate) fn next_primes(
    searches: &[Search<'_>],
    random: &mut Random,
) -> Result<Option<Vec<Limbs>>> {
    let mut numbers = vec![Limbs::zero(1); searches.len()];
    let mut is_prime = vec![false; searches.len()];
    for _ in 0..rounds::MOST_CONFIRMED {
        for i in (0..searches.len()).filter(|&i| !is_prime[i]) {
            let Some(likely) = searches[i].next_likely(1)?.pop() else { return Ok(None) };
            numbers[i] = likely.p;
        }
        (is_prime, _) = searches[0].confirm(&numbers, &[], random)?;
        if !is_prime.contains(&false) {
            return Ok(Some(numbers));
        }
    }
    Err(stuck())
}

impl Shared<'_> {
    /// Draws the next candidate into `p`, and returns how many were drawn before it. Returns `None`
    /// if the source has run out, or if `count` candidates have already passed the screen.
    fn draw(&mut self, p: &mut Limbs, count: usize, limit: u64) -> Result<Option<u64>> {
        if self.likely.len() >= count {
            return Ok(None);
        }
        if self.drawn >= limit {
            return Err(stuck());
        }
        self.drawn += 1;
        Ok(self.source.draw(p).then_some(self.drawn - 1))
    }
}
