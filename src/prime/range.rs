//! A uniform random prime in a range: the first prime among uniform draws.

use core::fmt::Display;
use core::iter;

use num_bigint::BigUint;

use super::class::Members;
use super::finder::Finder;
use crate::Result;
use crate::error::invalid;
use crate::heap::*;
use crate::secret::random::Random;

/// A range is narrow if it has at most this many members for each bit of their size.
///
/// A wider one spans over 92 average gaps between primes. No gap is known that is even half as
/// long, so a wide range is assumed to hold a prime. The same goes for the members of a residue
/// class with no shared factor, among which primes are no rarer.
const NARROW_PER_BIT: u64 = 64;

/// How many times to draw from a wide range, for each bit, before giving up. Even if the narrowest
/// wide range held just one prime, the chance of missing it would be below 2^-128.
const DRAWS_PER_BIT: u64 = 90 * NARROW_PER_BIT;

pub(crate) struct Range<'a> {
    finder: Finder<'a>,
    random: Random,
    members: Members,
    bits: u64,
    /// For a narrow range, the index of every member. They are drawn without repeats, so the search
    /// can tell for certain that no member is prime.
    indices: Option<Vec<u32>>,
}

impl<'a> Range<'a> {
    /// For `members` of up to `bits` bits, which are drawn by `random`.
    pub(crate) fn new(finder: Finder<'a>, members: Members, bits: usize, random: Random) -> Self {
        let bits = bits as u64;
        let narrow = u32::try_from(&members.count)
            .ok()
            .filter(|&count| u64::from(count) <= NARROW_PER_BIT * bits);
        Self { finder, random, members, bits, indices: narrow.map(|count| (0..count).collect()) }
    }

    /// A prime, unless there is none.
    pub(crate) fn next(&mut self) -> Result<Option<BigUint>> {
        let Self { finder, random, members, bits, .. } = self;
        let prime = match &mut self.indices {
            // Fisher and Yates's shuffle, carried only as far as it is needed.
            Some(indices) => finder.first_prime(&mut (0..indices.len()).rev().map(|last| {
                indices.swap(last, random.word_below_vartime(last as u64 + 1) as usize);
                members.get(indices[last])
            })),
            None => finder.first_prime(
                &mut iter::repeat_with(|| members.get(random.below_vartime(&members.count)))
                    .take((DRAWS_PER_BIT * *bits) as usize),
            ),
        };
        finder.rekey_with(random);
        prime
    }
}

/// Refuses a range whose ends are the wrong way round.
pub(crate) fn check_order<T: Ord + Display>(from: &T, to: &T) -> Result<()> {
    if from <= to {
        return Ok(());
    }
    let cause = format!("the range is reversed: it starts at {from}, after its end at {to}");
    Err(invalid(cause, "swap the two ends"))
}
