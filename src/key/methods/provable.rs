//! Keys from provable primes: FIPS 186-5, A.1.2, and with auxiliary primes A.1.4.

use super::method::Table;
use super::pair::{ATTEMPTS, Pair};
use crate::key::PrivateKey;
use crate::run::job::stuck;
use crate::search::provable::Prover;
use crate::search::seed::{Seed, SeedHash};
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

/// Makes the key that `seed` gives, or without one, a key from a fresh random seed. If `auxiliary`
/// is set, its primes are built on auxiliary primes.
pub(crate) fn generate(
    pair: &Pair<'_>,
    auxiliary: bool,
    hash: SeedHash,
    seed: Option<&[u8]>,
    random: &mut Random,
) -> Result<PrivateKey> {
    let length = if auxiliary { Table::for_size(2 * pair.half).auxiliary_bits } else { 1 };
    let Some(seed) = seed else {
        let attempt = |_| from_seed(pair, [length; 4], Seed::fresh(hash, random)).transpose();
        return (0..ATTEMPTS).find_map(attempt).unwrap_or_else(|| Err(stuck()));
    };
    from_seed(pair, [length; 4], Seed::new(hash, seed))?.ok_or_else(|| {
        let cause = "this seed gives no key: the standard's tries run out, as they do for about one seed in 10,000, or more if the exponent has small factors";
        Error::new(ErrorKind::NoPrime, cause).with_hint("use another seed")
    })
}

/// The key that `seed` gives, if it gives one. `lengths` are the lengths in bits of the auxiliary
/// primes p1, p2, q1 and q2, where 1 means that there is no such prime.
pub(super) fn from_seed(
    pair: &Pair<'_>,
    lengths: [usize; 4],
    seed: Seed,
) -> Result<Option<PrivateKey>> {
    let mut prover = Prover { job: &pair.job, seed };
    let Some(p) = prover.construct(pair.half, &lengths[..2], &pair.e)? else {
        return Ok(None);
    };
    while let Some(q) = prover.construct(pair.half, &lengths[2..], &pair.e)? {
        let primes = [p.clone(), q];
        if pair.apart(&primes) {
            return pair.key(&primes);
        }
    }
    Ok(None)
}
