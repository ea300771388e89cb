//! Keys from provable primes: FIPS 186-5, A.1.2, and with auxiliary primes A.1.4.

use super::PrivateKey;
use super::pair::{Pair, persist};
use crate::prime::search::provable::Prover;
use crate::prime::search::seed::{Seed, SeedHash};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

/// The key of `seed`, or of a fresh one. The auxiliary primes have `length` bits, or 1 for none.
pub(super) fn generate(
    pair: &Pair<'_>,
    length: usize,
    hash: SeedHash,
    seed: Option<&[u8]>,
    random: &mut Random,
) -> Result<PrivateKey> {
    let Some(seed) = seed else {
        return persist(|| from_seed(pair, [length; 4], Seed::fresh(hash, random)));
    };
    from_seed(pair, [length; 4], Seed::new(hash, seed))?.ok_or_else(|| {
        let cause: &str = "this seed gives no key: the standard's tries run out, as they do for about one seed in 10,000, or more if the exponent has small factors";
        Error::new(ErrorKind::NoPrime, cause).with_hint("use another seed")
    })
}

/// `lengths` are those of p1, p2, q1 and q2.
pub(super) fn from_seed(
    pair: &Pair<'_>,
    lengths: [usize; 4],
    seed: Seed,
) -> Result<Option<PrivateKey>> {
    let mut prover: Prover<'_> = Prover { share: pair.share, seed };
    let Some(p) = prover.construct(pair.half, &lengths[..2], &pair.exponent)? else {
        return Ok(None);
    };
    while let Some(q) = prover.construct(pair.half, &lengths[2..], &pair.exponent)? {
        let primes: [Limbs; 2] = [p.clone(), q];
        if pair.apart(&primes) {
            return pair.key(&primes);
        }
    }
    Ok(None)
}
