//! Keys from probable primes p with a large auxiliary prime in p - 1 and another in p + 1
//! (FIPS 186-5, A.1.5, A.1.6 and B.9).

use super::method::Table;
use super::pair::{ATTEMPTS, Pair};
use crate::Result;
use crate::heap::*;
use crate::key::PrivateKey;
use crate::run::job::stuck;
use crate::search::provable::Prover;
use crate::search::seed::{Seed, SeedHash};
use crate::search::sources::progression::{Form, Progression, key_prime_floor};
use crate::search::{Search, next_primes};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;

/// Where the four auxiliary primes come from. The standard calls them p1, p2, q1 and q2.
pub(super) enum Auxiliary {
    /// Provable primes of these lengths in bits, made from the seed.
    Seed(Seed, [usize; 4]),
    /// The first probable prime at or above each of these odd numbers.
    Starts([Limbs; 4]),
}

/// Makes a key. With a `hash` its auxiliary primes are provable (A.1.5), and without one they are
/// probable (A.1.6).
pub(crate) fn generate(
    pair: &Pair<'_>,
    hash: Option<SeedHash>,
    random: &mut Random,
) -> Result<PrivateKey> {
    let lengths = [Table::for_size(2 * pair.half).auxiliary_bits; 4];
    for _ in 0..ATTEMPTS {
        let auxiliary = match hash {
            Some(hash) => Auxiliary::Seed(Seed::fresh(hash, random), lengths),
            None => Auxiliary::Starts(lengths.map(|bits| auxiliary_start(bits, random))),
        };
        let starts = [pair.half; 2].map(|bits| prime_start(bits, random));
        if let Some(key) = from_starts(pair, auxiliary, &starts, random)? {
            return Ok(key);
        }
    }
    Err(stuck())
}

/// The key whose primes are found by searching upwards from `starts`, which the standard calls Xp
/// and Xq. Returns `None` if these inputs give no key. `random` only picks Miller-Rabin's bases.
pub(super) fn from_starts(
    pair: &Pair<'_>,
    auxiliary: Auxiliary,
    starts: &[Limbs; 2],
    random: &mut Random,
) -> Result<Option<PrivateKey>> {
    let (job, bits, table) = (&pair.job, pair.half, Table::for_size(2 * pair.half));
    let auxiliary = match auxiliary {
        Auxiliary::Seed(seed, lengths) => Prover { job, seed }.auxiliary(&lengths)?,
        Auxiliary::Starts(starts) => {
            let searches = starts.map(|x| {
                // 64 tries for each bit cover far more than any known gap between primes.
                let (bits, tries, two) =
                    (x.public_bits(), 64 * x.public_bits(), Limbs::from_word(2));
                let odd = Progression::new(&x, &two, bits, tries, table.auxiliary_rounds);
                Search::new(job, Box::new(odd), None)
            });
            next_primes(&searches, random)?
        }
    };
    let Some(auxiliary) = auxiliary.filter(|_| pair.apart(starts)) else { return Ok(None) };

    let mut searches = Vec::new();
    for (r, x) in auxiliary.chunks(2).zip(starts) {
        let Some(form) = Form::new(&r[0], &r[1]) else { return Ok(None) };
        let members =
            Progression::new(&form.first_from(x), &form.step, bits, 20 * bits, table.rounds);
        searches.push(Search::new(job, Box::new(members), Some(&pair.e)));
    }
    next_primes(&searches, random)?.map_or(Ok(None), |primes| pair.key(&primes))
}

/// A random odd number of `bits` bits, from which to look for an auxiliary prime.
fn auxiliary_start(bits: usize, random: &mut Random) -> Limbs {
    let mut start = Limbs::zero(bits.div_ceil(64));
    random.fill_bits(&mut start, bits);
    classify(start.words_mut());
    start.set_bit(0);
    start.set_bit(bits - 1);
    start
}

/// The standard's X: a random start for the search for a key's prime of `bits` bits.
fn prime_start(bits: usize, random: &mut Random) -> Limbs {
    let least = key_prime_floor(bits).add(&Limbs::from_word(1));
    let mut offset = random.below(&Limbs::power_of_two(bits).sub(&least));
    classify(offset.words_mut());
    offset.add(&least).resized(bits.div_ceil(64))
}
