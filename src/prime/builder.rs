//! Random primes of an exact size.

use num_bigint::BigUint;

use super::candidates::Drawn;
use super::job::Job;
use super::options::{Options, option_setters};
use super::search::Search;
use crate::arith::limbs::Limbs;
use crate::arith::random::Random;
use crate::primality::is_prime;
use crate::{Error, ErrorKind, Result};

const SIZES: std::ops::RangeInclusive<usize> = 2..=16384;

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

/// [`generate`], with a choice of generator, threads, progress and cancellation.
///
/// ```
/// let p = rsakit::prime::Builder::new(1024).threads(2).generate()?;
/// assert_eq!(p.bits(), 1024);
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct Builder<'a> {
    bits: usize,
    options: Options<'a>,
}

impl<'a> Builder<'a> {
    /// For primes of exactly `bits` bits.
    pub fn new(bits: usize) -> Self {
        Self { bits, options: Options::default() }
    }

    option_setters!('a);

    /// Finds one prime.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the generator fails, or the work is cancelled.
    pub fn generate(self) -> Result<BigUint> {
        let mut prime = BigUint::ZERO;
        self.generate_each(1, |found| {
            prime = found;
            Ok::<(), Error>(())
        })?;
        Ok(prime)
    }

    /// Finds `count` independent primes, and hands each to `sink` on the calling thread.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), or the first error from `sink`.
    pub fn generate_each<E: From<Error>>(
        mut self,
        count: u64,
        mut sink: impl FnMut(BigUint) -> Result<(), E>,
    ) -> Result<(), E> {
        let bits = self.bits;
        if !SIZES.contains(&bits) {
            let cause = format!("cannot make a prime of {bits} bits");
            let hint = format!("choose a size from {} to {} bits", SIZES.start(), SIZES.end());
            return Err(Error::new(ErrorKind::LimitExceeded, cause).with_hint(hint).into());
        }
        let mut random = self.options.take_random()?;
        let job = &Job::new(&self.options)?;
        if bits <= SMALL_BITS {
            return (0..count).try_for_each(|_| sink(small_prime(job, bits, &mut random)?));
        }
        let worker = |mut random: Random, threads: usize| {
            let mut search = Search::new(job, threads, Drawn::odd(random.split(), bits), random);
            move || search.next(&|_| true).map(|[prime]| prime.to_biguint_vartime())
        };
        job.stream(count, random, worker, sink)
    }
}

/// Draws even numbers too, so that 2 has its chance.
fn small_prime(job: &Job<'_>, bits: usize, random: &mut Random) -> Result<BigUint> {
    job.check()?;
    let mut candidate = Limbs::zero(1);
    let mut tried = 0;
    loop {
        random.fill_bits(&mut candidate, bits);
        candidate.set_bit(bits - 1);
        tried += 1;
        let candidate = candidate.to_biguint_vartime();
        if is_prime(&candidate) {
            job.count(tried, 1);
            return Ok(candidate);
        }
    }
}
