//! The generators' entry points: a prime of a size, a safe one, one in a range, and the next one.

use std::iter;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::job::Job;
use super::options::{Options, option_setters};
use super::search::candidates::Drawn;
use super::search::finder::Finder;
use super::search::random::{Search, stuck};
use super::search::range::{self, Range};
use super::search::safe::SafePrimes;
use crate::primality::error_bound::rounds_for_uniform;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

const SIZES: RangeInclusive<usize> = 2..=16384;

/// Up to here a candidate may be one of the trial divisors, and an exact test is cheap.
const SMALL_BITS: usize = 64;

/// A random prime of exactly `bits` bits, from 2 to 16384. Every such prime has the same chance.
///
/// The result is a public number, which is not wiped, and the time taken may show the power of
/// two in p - 1. For a key's primes, use [`PrivateKey::generate`](crate::PrivateKey::generate).
///
/// # Errors
///
/// If the size is out of range, or the operating system gives no randomness.
///
/// ```
/// let p = rsakit::prime::generate(512)?;
/// assert_eq!(p.bits(), 512);
/// assert!(rsakit::primality::is_prime(&p));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn generate(bits: usize) -> Result<BigUint> {
    Builder::new(bits).generate()
}

/// The least prime above `n`. Variable-time.
///
/// # Errors
///
/// If `n` has over 16384 bits, or the operating system gives no randomness.
///
/// ```
/// assert_eq!(rsakit::prime::next(&13u8.into())?, 17u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn next(n: &BigUint) -> Result<BigUint> {
    Builder::after(n.clone()).generate()
}

/// Every kind of generator, with a choice of randomness, threads, progress and cancellation.
///
/// ```
/// use rsakit::prime::Builder;
///
/// assert_eq!(Builder::new(1024).threads(2).generate()?.bits(), 1024);
/// assert_eq!(Builder::safe(5).generate()?, 23u8.into());
/// assert_eq!(Builder::in_range(90u8..=100).generate()?, 97u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct Builder<'a> {
    goal: Goal,
    options: Options<'a>,
}

enum Goal {
    Size(usize),
    Safe(usize),
    Between(BigUint, BigUint),
    After(BigUint),
}

impl<'a> Builder<'a> {
    /// For primes of exactly `bits` bits, as [`generate`] makes them.
    pub fn new(bits: usize) -> Self {
        Self::with_goal(Goal::Size(bits))
    }

    /// For safe primes of exactly `bits` bits: primes p for which (p - 1) / 2 is prime too.
    ///
    /// The search steps on from a random start. So it is not constant-time, and above 64 bits a
    /// safe prime after a long gap is likelier than others. That suits public parameters.
    pub fn safe(bits: usize) -> Self {
        Self::with_goal(Goal::Safe(bits))
    }

    /// For primes in `range`, each with the same chance. Variable-time.
    pub fn in_range(range: RangeInclusive<impl Into<BigUint>>) -> Self {
        let (from, to) = range.into_inner();
        Self::with_goal(Goal::Between(from.into(), to.into()))
    }

    /// For the primes above `n`, in ascending order. Variable-time.
    pub fn after(n: impl Into<BigUint>) -> Self {
        Self::with_goal(Goal::After(n.into()))
    }

    fn with_goal(goal: Goal) -> Self {
        Self { goal, options: Options::default() }
    }

    option_setters!('a);

    /// Finds one prime.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the generator fails, or the work is cancelled.
    /// [`ErrorKind::NoPrime`] if there is no prime of the kind wanted.
    pub fn generate(self) -> Result<BigUint> {
        let mut prime = BigUint::ZERO;
        self.generate_each(1, |found| {
            prime = found;
            Ok::<(), Error>(())
        })?;
        Ok(prime)
    }

    /// Finds `count` primes, and hands each to `sink` on the calling thread. Random ones are
    /// independent, so a small size or range may give the same one twice.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), or the first error from `sink`.
    pub fn generate_each<E: From<Error>>(
        mut self,
        count: u64,
        mut sink: impl FnMut(BigUint) -> Result<(), E>,
    ) -> Result<(), E> {
        self.goal.validate()?;
        let random = self.options.take_random()?;
        let job = &Job::new(&self.options)?;
        let between = |from: &BigUint, to: &BigUint, random: Random, threads: usize| {
            let mut range = Range::new(job, threads, from, to, random);
            move || range.next()
        };
        match &self.goal {
            &Goal::Size(bits @ ..=SMALL_BITS) => {
                let (from, to) = (1u64 << (bits - 1), u64::MAX >> (64 - bits));
                let mut make = between(&from.into(), &to.into(), random, 1);
                (0..count).try_for_each(|_| sink(make()?))
            }
            &Goal::Size(bits) => {
                let worker = |mut random: Random, threads: usize| {
                    let candidates = Drawn::odd(random.split(), bits);
                    let mut search = Search::new(job, threads, candidates, random)
                        .with_rounds(rounds_for_uniform(bits));
                    move || search.next(&|_| true).map(|[prime]| prime.to_biguint_vartime())
                };
                job.stream(count, random, worker, sink)
            }
            &Goal::Safe(bits) => {
                let primes = &SafePrimes::new(bits)?;
                let worker = |mut random: Random, threads: usize| {
                    let mut finder = Finder::new(job, threads, bits, random.split());
                    move || primes.next(&mut finder, &mut random)
                };
                job.stream(count, random, worker, sink)
            }
            Goal::Between(from, to) => job.stream(
                count,
                random,
                |random, threads| between(from, to, random, threads),
                sink,
            ),
            Goal::After(n) => {
                // One finder with all the threads, since each prime starts from the one before.
                let mut finder = Finder::new(job, job.threads, n.bits() as usize, random);
                let mut last = n.clone();
                (0..count).try_for_each(|_| {
                    let above = iter::successors(Some(&last + 1u8), |n| Some(n + 1u8));
                    last = finder.first_prime(above)?.ok_or_else(stuck)?;
                    sink(last.clone())
                })
            }
        }
    }
}

impl Goal {
    fn validate(&self) -> Result<()> {
        let bits = match self {
            Self::Size(bits) | Self::Safe(bits) => *bits,
            Self::Between(from, to) => {
                range::check_order(from, to)?;
                to.bits().max(2) as usize
            }
            Self::After(n) => n.bits().max(2) as usize,
        };
        if SIZES.contains(&bits) {
            return Ok(());
        }
        let hint = format!("choose a size from {} to {} bits", SIZES.start(), SIZES.end());
        Err(Error::new(ErrorKind::LimitExceeded, format!("cannot make a prime of {bits} bits"))
            .with_hint(hint))
    }
}
