//! Keys from random probable primes (FIPS 186-5, A.1.3), and the same with safe ones or more than two:
//!
//! ```text
//! p and q from the search -> n -> d -> validate -> pairwise test
//! ```

use super::assemble::{modulus, sorted, sound_exponent};
use super::{PrivateKey, PublicKey};
use crate::Result;
use crate::heap::*;
use crate::run::job::{Job, stuck};
use crate::search::Search;
use crate::search::exponent::Exponent;
use crate::search::sources::Source;
use crate::search::sources::fresh::Fresh;
use crate::search::sources::safe::Safe;
use crate::secret::random::Random;

/// Sound primes are dropped with probability below 2^-90, so a few tries are plenty.
const ATTEMPTS: usize = 4;

/// After so many, keys are made two at a time, as one alone leaves wide vectors partly idle while it
/// is confirmed. The last may never be asked for, which only a long run of quick keys makes up for.
const MADE_ALONE: usize = 16;

/// Makes one key after another. Primes that a search finds too many of go to the next key.
pub(crate) struct Generator<'a> {
    e: Exponent,
    /// A search for each length of prime, longest first, with how many primes a key takes from it.
    searches: Vec<(Search<'a>, usize)>,
    /// For Miller-Rabin's bases.
    random: Random,
    given: usize,
    /// Finished keys, the next one last.
    ready: Vec<PrivateKey>,
}

impl<'a> Generator<'a> {
    /// Where `primes` does not divide `bits`, some of them have one more bit.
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
        Self { e, searches, random, given: 0, ready: Vec::new() }
    }

    pub(crate) fn generate(&mut self) -> Result<PrivateKey> {
        let (job, safe) = (self.searches[0].0.job.clone(), self.searches[0].0.terms.safe);
        job.check()?;
        for _ in 0..ATTEMPTS {
            if self.ready.is_empty() {
                let count = if self.given >= MADE_ALONE && job.backend.lanes() > 2 && !safe {
                    2
                } else {
                    1
                };
                let drafts = (0..count).filter_map(|_| self.draft().transpose());
                self.finish(drafts.collect::<Result<_>>()?)?;
            }
            if let Some(key) = self.ready.pop() {
                self.given += 1;
                self.searches.iter().for_each(|(search, _)| search.rekey());
                self.random.rekey();
                job.count(0, key.factors.len());
                return Ok(key);
            }
        }
        Err(stuck())
    }

    /// A key whose primes have passed only the screen, unless they are unsound together.
    fn draft(&self) -> Result<Option<PrivateKey>> {
        // p > q, with p - 1 and q - 1 coprime to e.
        let mut primes = Vec::new();
        for (search, count) in &self.searches {
            primes.extend(sorted(search.screen(*count)?.into_iter().map(|one| one.p).collect()));
        }

        // n = p * q, and d = 1/e mod lcm(p - 1, q - 1).
        let n = modulus(&primes);
        let Some(d) = sound_exponent(&primes, &self.e.limbs) else { return Ok(None) };
        PrivateKey::validated(PublicKey::new(n, self.e.public.clone())?, &d, &primes).map(Some)
    }

    /// Confirms the primes, and runs the pairwise tests in the same vectors as their rounds.
    fn finish(&mut self, drafts: Vec<PrivateKey>) -> Result<()> {
        let powers: Vec<_> = drafts.iter().flat_map(PrivateKey::pairwise_powers).collect();
        let primes: Vec<_> = powers.iter().map(|power| power.modulus.clone()).collect();

        // The shortest primes need the most rounds.
        let (search, _) = &self.searches[self.searches.len() - 1];
        let (is_prime, powers) = search.confirm(&primes, &powers, &mut self.random)?;
        for (i, key) in drafts.into_iter().enumerate().rev() {
            let own = i * key.factors.len()..(i + 1) * key.factors.len();
            if !is_prime[own.clone()].contains(&false) {
                self.ready.push(key.pairwise_tested(&powers[own])?);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::ErrorKind;
    use crate::lanes::Backend;
    use crate::search::tests::Cycle;
    use crate::secret::tests::generator;

    fn on(stream: &[&BigUint]) -> Generator<'static> {
        let source = Box::new(Cycle(stream.iter().copied().cloned().collect()));
        // 65537 divides 2^257 - 2, and would turn that pseudoprime away before its rounds.
        let e = Exponent::new(&65539u32.into());
        let widest = Backend::with_models().into_iter().max_by_key(|backend| backend.lanes());
        let search = Search::new(&Job::on(widest.unwrap(), 1).unwrap(), source, Some(&e));
        Generator::with(vec![(search, 2)], e, generator(0))
    }

    fn next_modulus(keys: &mut Generator) -> Result<BigUint, ErrorKind> {
        keys.generate().map(|key| key.public_key().modulus().clone()).map_err(|error| error.kind())
    }

    fn modulus_of(stream: &[&BigUint]) -> Result<BigUint, ErrorKind> {
        next_modulus(&mut on(stream))
    }

    fn prime_after(n: BigUint) -> BigUint {
        crate::prime::Builder::after(n).congruent(3, 4).generate().unwrap()
    }

    #[test]
    fn close_primes_never_make_a_key() {
        let p = prime_after(BigUint::from(7u8) << 253);
        let gap = BigUint::from(1u8) << 156;
        let [near, far] = [&p + &gap - 100_000u32, &p + &gap].map(prime_after);
        assert_eq!(modulus_of(&[&p, &near, &near, &p, &p, &far]), Ok(&p * &far));
        assert_eq!(modulus_of(&[&p, &near]), Err(ErrorKind::Random));
        assert_eq!(modulus_of(&[&p]), Err(ErrorKind::Random));
    }

    #[test]
    fn what_fools_the_screen_never_makes_a_key() {
        // The least factor of 2^257 - 1 has 49 bits.
        let pseudoprime = (BigUint::from(1u8) << 257) - 1u8;
        let [p, q] = [6u8, 7].map(|top| prime_after(BigUint::from(top) << 254));
        assert_eq!(modulus_of(&[&pseudoprime, &p, &p, &q]), Ok(&p * &q));

        // In a long run, the bad key is made before a good one, and after one. The rest keep their order.
        let r = prime_after(BigUint::from(13u8) << 253);
        let mut keys = on(&[&p, &q, &pseudoprime, &p, &q, &r]);
        for _ in 0..MADE_ALONE {
            assert_eq!(next_modulus(&mut keys), Ok(&p * &q));
            assert_eq!(next_modulus(&mut keys), Ok(&q * &r));
        }
    }
}
