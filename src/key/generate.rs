//! Keys from random probable primes (FIPS 186-5, A.1.3). Keys with safe primes, or with more than
//! two primes, take the same steps:
//!
//! ```text
//! p and q from the search -> n and d -> validate -> confirm p and q -> pairwise test
//! ```
//!
//! The primes are confirmed late so that the pairwise test can use the SIMD lanes that their rounds
//! of Miller-Rabin leave idle. Until a key has passed both, it is only a draft.

use super::PrivateKey;
use super::assemble::{draft, sorted, sound_exponent};
use crate::Result;
use crate::heap::*;
use crate::run::job::{Job, stuck};
use crate::search::Search;
use crate::search::exponent::Exponent;
use crate::search::sources::Source;
use crate::search::sources::fresh::Fresh;
use crate::search::sources::safe::Safe;
use crate::secret::random::Random;

/// How many times to start a key before giving up. With a working random generator, the chance that
/// an attempt is thrown away is below 2^-90.
const ATTEMPTS: usize = 4;

/// Makes one key after another. If a search finds more primes than a key needs, the next key gets them.
pub(crate) struct Generator<'a> {
    e: Exponent,
    /// A search for each length of prime, longest first, with how many primes a key takes from it.
    searches: Vec<(Search<'a>, usize)>,
    /// Picks the bases for Miller-Rabin.
    random: Random,
}

impl<'a> Generator<'a> {
    /// For keys of `bits` bits that are made of `primes` primes. If the bits do not divide evenly,
    /// some of the primes are one bit longer than the others.
    pub(super) fn new(
        job: &Job<'a>,
        bits: usize,
        primes: usize,
        safe: bool,
        e: Exponent,
        mut random: Random,
    ) -> Self {
        let (length, longer) = (bits / primes, bits % primes);
        let mut searches = Vec::new();
        for (length, count) in [(length + 1, longer), (length, primes - longer)] {
            if count > 0 {
                let source: Box<dyn Source> = match safe {
                    true => Box::new(Safe::new(random.split(), length)),
                    false => Box::new(Fresh::for_key(random.split(), length, primes)),
                };
                searches.push((Search::new(job, source, Some(&e)), count));
            }
        }
        Self::with(searches, e, random)
    }

    pub(crate) fn with(searches: Vec<(Search<'a>, usize)>, e: Exponent, random: Random) -> Self {
        Self { e, searches, random }
    }

    /// Makes one key.
    pub(crate) fn generate(&mut self) -> Result<PrivateKey> {
        self.job().check()?;
        for _ in 0..ATTEMPTS {
            let Some(draft) = self.next_draft()? else { continue };
            let Some(key) = self.confirm_and_test(draft)? else { continue };
            return Ok(self.release(key));
        }
        Err(stuck())
    }

    /// A validated key whose primes have passed only the screen. Returns `None` if the primes miss
    /// one of the standard's conditions, for example by being too close together.
    fn next_draft(&self) -> Result<Option<PrivateKey>> {
        // p > q, with p - 1 and q - 1 coprime to e.
        let mut primes = Vec::new();
        for (search, count) in &self.searches {
            primes
                .extend(sorted(search.next_likely(*count)?.into_iter().map(|one| one.p).collect()));
        }

        // d = 1/e mod lcm(p - 1, q - 1).
        let Some(d) = sound_exponent(&primes, &self.e.limbs) else { return Ok(None) };

        // n = p * q, and then the validator.
        draft(&primes, &self.e.public, &d).map(Some)
    }

    /// Confirms the primes of `draft` with Miller-Rabin, and gives it the pairwise test. Returns
    /// `None` if one of its primes is composite.
    fn confirm_and_test(&mut self, draft: PrivateKey) -> Result<Option<PrivateKey>> {
        // The pairwise test needs one power mod each prime. They are computed along with the rounds.
        let powers = draft.pairwise_powers();
        let primes: Vec<_> = powers.iter().map(|power| power.modulus.clone()).collect();

        // The last search has the shortest primes, which need the most rounds.
        let (search, _) = &self.searches[self.searches.len() - 1];
        let (is_prime, powers) = search.confirm(&primes, &powers, &mut self.random)?;
        if is_prime.contains(&false) {
            return Ok(None);
        }
        Ok(Some(draft.pairwise_tested(&powers)?))
    }

    /// Reports `key` as done. It first re-keys every random generator, so that `key` cannot be made
    /// again from the state that stays in memory.
    fn release(&mut self, key: PrivateKey) -> PrivateKey {
        self.searches.iter().for_each(|(search, _)| search.rekey());
        self.random.rekey();
        self.job().count(0, key.factors.len());
        key
    }

    /// All the searches have the same job.
    fn job(&self) -> &Job<'a> {
        &self.searches[0].0.job
    }
}
