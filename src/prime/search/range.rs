//! A uniform random prime in a range: the first prime among uniform draws.

use std::fmt::Display;
use std::iter;

use num_bigint::BigUint;

use super::finder::Finder;
use crate::prime::job::Job;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

/// A range of more numbers than this for each bit is 92 average gaps wide. No gap between primes
/// is known that is even half of that, so such a range is taken to hold a prime.
const NARROW_PER_BIT: u64 = 64;

/// The draws from a wide range, for each bit: they miss even a lone prime in the narrowest one
/// with odds below 2^-128.
const PATIENCE_PER_BIT: u64 = 90 * NARROW_PER_BIT;

pub(crate) struct Range<'a> {
    finder: Finder<'a>,
    random: Random,
    from: BigUint,
    to: BigUint,
    width: BigUint,
    /// Every offset into a narrow range. Drawing them without repeats finds out if none is prime.
    offsets: Option<Vec<u32>>,
}

impl<'a> Range<'a> {
    pub(crate) fn new(
        job: &Job<'a>,
        threads: usize,
        from: &BigUint,
        to: &BigUint,
        mut random: Random,
    ) -> Self {
        let width = to - from + 1u8;
        let narrow = u32::try_from(&width)
            .ok()
            .filter(|&width| u64::from(width) <= NARROW_PER_BIT * to.bits().max(1));
        Self {
            finder: Finder::new(job, threads, to.bits() as usize, random.split()),
            random,
            from: from.clone(),
            to: to.clone(),
            width,
            offsets: narrow.map(|width| (0..width).collect()),
        }
    }

    pub(crate) fn next(&mut self) -> Result<BigUint> {
        let Self { finder, random, from, to, width, .. } = self;
        let found = match &mut self.offsets {
            // Fisher and Yates's shuffle, carried only as far as it is needed.
            Some(offsets) => finder.first_prime((0..offsets.len()).rev().map(|last| {
                offsets.swap(last, random.word_below_vartime(last as u64 + 1) as usize);
                &*from + offsets[last]
            }))?,
            None => finder.first_prime(
                iter::repeat_with(|| random.below_vartime(width) + &*from)
                    .take((PATIENCE_PER_BIT * to.bits()) as usize),
            )?,
        };
        found.ok_or_else(|| {
            Error::new(ErrorKind::NoPrime, format!("no prime from {from} to {to}"))
                .with_hint("widen the range")
        })
    }
}

/// Refuses a range whose ends are the wrong way round.
pub(crate) fn check_order<T: Ord + Display>(from: &T, to: &T) -> Result<()> {
    if from <= to {
        return Ok(());
    }
    let cause = format!("the range is reversed: it starts at {from}, after its end at {to}");
    Err(Error::new(ErrorKind::InvalidInput, cause).with_hint("swap the two ends"))
}
