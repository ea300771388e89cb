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

/// Makes one key after another. Primes that a search finds too many of go to the next key.
pub(crate) struct Generator<'a> {
    pub(crate) e: Exponent,
    /// A search for each length of prime, longest first, with how many primes a key takes from it.
    pub(crate) searches: Vec<(Search<'a>, usize)>,
    /// For Miller-Rabin's bases.
    pub(crate) random: Random,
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
        Self { e, searches, random }
    }

    pub(crate) fn generate(&mut self) -> Result<PrivateKey> {
        let Self { e, searches, random } = self;
        for _ in 0..ATTEMPTS {
            // p > q, with p - 1 and q - 1 coprime to e.
            let mut primes = Vec::new();
            for (search, count) in &*searches {
                primes
                    .extend(sorted(search.screen(*count)?.into_iter().map(|one| one.p).collect()));
            }

            // n = p * q, and d = 1/e mod lcm(p - 1, q - 1).
            let n = modulus(&primes);
            let Some(d) = sound_exponent(&primes, &e.limbs) else { continue };
            let key = PrivateKey::validated(PublicKey::new(n, e.public.clone())?, &d, &primes)?;

            // The primes have passed only the screen so far. Their rounds come now, so that the
            // pairwise test can use the lanes that those leave idle. The shortest need the most.
            let (search, _) = &searches[searches.len() - 1];
            let (is_prime, powers) = search.confirm(&primes, &key.pairwise_powers(), random)?;
            if !is_prime.contains(&false) {
                search.job.count(0, primes.len());
                return key.pairwise_tested(&powers);
            }
        }
        Err(stuck())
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

    fn modulus_of(stream: &[&BigUint]) -> Result<BigUint, ErrorKind> {
        let source = Box::new(Cycle(stream.iter().copied().cloned().collect()));
        let e = Exponent::new(&65537u32.into());
        let search = Search::new(&Job::on(Backend::PORTABLE, 1).unwrap(), source, Some(&e));
        let key = Generator { e, searches: vec![(search, 2)], random: generator(0) }.generate();
        key.map(|key| key.public_key().modulus().clone()).map_err(|error| error.kind())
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
    }
}
