//! Keys from a seed, by C2SP det-keygen. A seed must give the same key for ever.

use num_bigint::BigUint;

use crate::Result;
use crate::arith::modulo::STRONG_BITS;
use crate::error::invalid;
use crate::heap::*;
use crate::key::PrivateKey;
use crate::key::assemble::{draft, exponent_for};
use crate::key::public::DEFAULT_EXPONENT;
use crate::run::job::{Job, stuck};
use crate::search::Search;
use crate::search::sources::seeded::Drbg;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

const MIN_SEED_BYTES: usize = 16;

/// How many pairs of primes to try. A pair is thrown away with probability about 2^-15, so the
/// chance that all of them are is below 2^-128.
const ATTEMPTS: usize = 9;

/// Refuses what the specification does not allow.
pub(crate) fn check(seed: &[u8], bits: usize, e: &BigUint) -> Result<()> {
    Err(if seed.len() < MIN_SEED_BYTES {
        let cause =
            format!("the seed is {} bytes, but needs at least {MIN_SEED_BYTES}", seed.len());
        invalid(cause, "use 32 random bytes")
    } else if bits < STRONG_BITS || !bits.is_multiple_of(16) {
        let cause = format!("a seeded key cannot have {bits} bits");
        invalid(cause, "choose a multiple of 16, from 2048 up")
    } else if *e != DEFAULT_EXPONENT.into() {
        invalid(format!("a seeded key cannot have the exponent {e}"), "keep the exponent 65537")
    } else {
        return Ok(());
    })
}

/// The key for `seed`. `random` only picks Miller-Rabin's bases.
pub(crate) fn generate(
    job: &Job<'_>,
    seed: &[u8],
    bits: usize,
    random: &mut Random,
) -> Result<PrivateKey> {
    let e = Limbs::from_word(DEFAULT_EXPONENT.into());
    // The specification checks e against the two primes together, and keeps them in the order
    // found. Giving e to the search, or sorting the primes, would make a different key.
    let search = Search::new(job, Box::new(Drbg::new(seed, bits)), None);
    let mut primes = Vec::new();
    for _ in 0..ATTEMPTS {
        primes.extend(search.next_likely(2 - primes.len())?.into_iter().map(|likely| likely.p));
        let gcd = primes[0].sub_word(1).gcd(&primes[1].sub_word(1));
        let (d, invertible) = exponent_for(&primes, &e);
        // The verdict may be public, because an unsuitable pair is thrown away.
        let suitable = (invertible & gcd.less_than(&Limbs::power_of_two(32))).declassify();
        let key = suitable.then(|| draft(&primes, &DEFAULT_EXPONENT.into(), &d)).transpose()?;

        let pairwise = key.as_ref().map_or(Vec::new(), PrivateKey::pairwise_powers);
        let (is_prime, powers) = search.confirm(&primes, &pairwise, random)?;
        match (key, &is_prime[..]) {
            (Some(key), [true, true]) => {
                job.count(0, 2);
                return key.pairwise_tested(&powers);
            }
            (_, [true, false]) => primes.truncate(1),
            (_, [false, true]) => drop(primes.remove(0)),
            _ => primes.clear(),
        }
    }
    Err(stuck())
}
