//! Probable primes p with a large auxiliary prime in p - 1 and another in p + 1 (FIPS 186-5, B.9).

use super::progression::{Form, Progression, key_prime_floor};
use super::walk::{Exponent, Share, Walk, first_primes};
use crate::Result;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;

/// A random odd number of `bits` bits, from which to look for an auxiliary prime.
pub(crate) fn auxiliary_start(bits: usize, random: &mut Random) -> Limbs {
    let mut start: Limbs = Limbs::zero(bits.div_ceil(64));
    random.fill_bits(&mut start, bits);
    classify(start.words_mut());
    start.set_bit(0);
    start.set_bit(bits - 1);
    start
}

/// A random X, from which to look for a key's prime of `bits` bits.
pub(crate) fn prime_start(bits: usize, random: &mut Random) -> Limbs {
    let least: Limbs = key_prime_floor(bits).add(&Limbs::from_word(1));
    let mut offset: Limbs = random.below(&Limbs::power_of_two(bits).sub(&least));
    classify(offset.words_mut());
    offset.add(&least).resized(bits.div_ceil(64))
}

/// The first probable prime at or above each of the odd `starts`, unless one would be longer.
pub(crate) fn next_primes(
    share: Share<'_>,
    starts: &[Limbs],
    rounds: usize,
    random: &mut Random,
) -> Result<Option<Vec<Limbs>>> {
    let walk = |start: &Limbs| {
        let bits: usize = start.public_bits();
        // That is far wider than any known gap between primes.
        Walk::new(share, Progression::new(start, &Limbs::from_word(2), bits), 64 * bits, None)
    };
    first_primes(&starts.iter().map(walk).collect::<Vec<Walk<'_>>>(), rounds, random)
}

/// The prime for each of `starts` and the next two of `auxiliary`, unless one's tries run out.
pub(crate) fn derive(
    share: Share<'_>,
    auxiliary: &[Limbs],
    starts: &[Limbs],
    e: &Exponent,
    rounds: usize,
    random: &mut Random,
) -> Result<Option<Vec<Limbs>>> {
    let walk = |(pair, x): (&[Limbs], &Limbs)| {
        let bits: usize = x.public_bits();
        Some(Walk::new(
            share,
            Form::new(&pair[0], &pair[1])?.from(x, None, bits),
            20 * bits,
            Some(e),
        ))
    };
    let walks: Option<Vec<Walk<'_>>> = auxiliary.chunks(2).zip(starts).map(walk).collect();
    walks.map_or(Ok(None), |walks: Vec<Walk<'_>>| first_primes(&walks, rounds, random))
}
