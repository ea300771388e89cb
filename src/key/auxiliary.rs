//! Keys from probable primes on auxiliary primes: FIPS 186-5, A.1.5 and A.1.6.

use super::PrivateKey;
use super::method::Table;
use super::pair::{Pair, persist};
use crate::Result;
use crate::prime::search::auxiliary::{auxiliary_start, derive, next_primes, prime_start};
use crate::prime::search::provable::Prover;
use crate::prime::search::seed::{Seed, SeedHash};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// Where p1, p2, q1 and q2 come from.
pub(super) enum Source {
    /// They are provable primes of these lengths.
    Seed(Seed, [usize; 4]),
    /// They are the first probable primes from these odd numbers on.
    Starts([Limbs; 4]),
}

/// With a `hash`, the auxiliary primes are provable.
pub(super) fn generate(
    pair: &Pair<'_>,
    hash: Option<SeedHash>,
    random: &mut Random,
) -> Result<PrivateKey> {
    let lengths: [usize; 4] = [Table::for_size(2 * pair.half).auxiliary_bits; 4];
    persist(|| {
        let source: Source = match hash {
            Some(hash) => Source::Seed(Seed::fresh(hash, random), lengths),
            None => Source::Starts(lengths.map(|bits: usize| auxiliary_start(bits, random))),
        };
        let starts: [Limbs; 2] = [pair.half; 2].map(|bits: usize| prime_start(bits, random));
        from_starts(pair, source, &starts, random)
    })
}

/// `starts` are Xp and Xq. `random` only picks Miller-Rabin's bases and blinds the pairwise test.
pub(super) fn from_starts(
    pair: &Pair<'_>,
    source: Source,
    starts: &[Limbs; 2],
    random: &mut Random,
) -> Result<Option<PrivateKey>> {
    let (share, table) = (pair.share, Table::for_size(2 * pair.half));
    let auxiliary: Option<Vec<Limbs>> = match source {
        Source::Seed(seed, lengths) => Prover { share, seed }.auxiliary(&lengths)?,
        Source::Starts(starts) => next_primes(share, &starts, table.auxiliary_rounds, random)?,
    };
    let Some(auxiliary) = auxiliary.filter(|_| pair.apart(starts)) else { return Ok(None) };
    let primes: Option<Vec<Limbs>> =
        derive(share, &auxiliary, starts, &pair.exponent, table.rounds, random)?;
    primes.map_or(Ok(None), |primes: Vec<Limbs>| pair.key(&primes))
}
