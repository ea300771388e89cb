//! Factoring: trial division, then perfect powers, then Pollard's rho, within a time limit.

mod rho;

use alloc::collections::BinaryHeap;
use core::iter;
use core::time::Duration;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::arith::modulo::check_size;
use crate::arith::word::{low_word, remainder};
use crate::heap::*;
use crate::lanes::Backend;
use crate::primality::deterministic::is_prime_word;
use crate::primality::rounds::random_bases;
use crate::primality::{ADVERSARIAL_ROUNDS, is_prime, miller_rabin};
use crate::run::system::{LazyLock, stopwatch};
use crate::run::tables::odd_primes_below;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

/// Trial division takes out every prime of up to this many bits.
const TRIAL_BITS: u64 = 16;

/// A number of one word is trial-divided only up to here. Pollard's rho finds larger primes sooner.
const WORD_TRIAL_BOUND: u64 = 1 << 10;

/// A primality test on up to this many bits is so quick that it does not check the timeout.
const QUICK_BITS: u64 = 2048;

/// From this many bits up, even one exponentiation takes so long that the timeout is checked during
/// it.
const SLOW_BITS: u64 = 12288;

static SMALL_PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    iter::once(2).chain(odd_primes_below(1 << TRIAL_BITS)).map(u64::from).collect()
});

/// What [`factor`] found. Each list is in ascending order, and a factor appears as often as it
/// divides the number. The product of all three lists is the number. For 0 and 1 the lists are
/// empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Factors {
    primes: Vec<BigUint>,
    composites: Vec<BigUint>,
    undecided: Vec<BigUint>,
}

impl Factors {
    /// The prime factors, each tested as thoroughly as by [`is_prime`].
    pub fn primes(&self) -> &[BigUint] {
        &self.primes
    }

    /// Factors that are proven composite, and that there was no time to split.
    pub fn composites(&self) -> &[BigUint] {
        &self.composites
    }

    /// Factors that there was no time to test for primality. Each has over 2048 bits.
    pub fn undecided(&self) -> &[BigUint] {
        &self.undecided
    }

    /// Whether the number was factored completely into primes.
    pub fn is_complete(&self) -> bool {
        self.composites.is_empty() && self.undecided.is_empty()
    }
}

/// Every factor found, in the order of the three lists, so that they multiply to the number. All
/// are prime if it [is complete](Factors::is_complete).
impl IntoIterator for Factors {
    type Item = BigUint;
    type IntoIter = alloc::vec::IntoIter<BigUint>;

    fn into_iter(self) -> Self::IntoIter {
        [self.primes, self.composites, self.undecided].concat().into_iter()
    }
}

/// Splits `n` into primes, as far as it can within `timeout`. Variable-time.
///
/// The time grows with the square root of the second largest prime factor. If that has 16 digits it
/// takes seconds, and every two more digits take ten times as long. Without a timeout, a call on
/// the modulus of a real key never returns.
///
/// # Errors
///
/// If `n` has over 65536 bits, or the operating system gives no randomness. In a browser, where
/// Rust has no clock, also if there is a timeout.
///
/// ```
/// use std::time::Duration;
///
/// let factors = rsakit::prime::factor(&360u32.into(), Some(Duration::from_secs(60)))?;
/// assert!(factors.is_complete());
/// assert_eq!(factors.primes(), [2u8, 2, 2, 3, 3, 5].map(Into::into));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn factor(n: &BigUint, timeout: Option<Duration>) -> Result<Factors> {
    check_size("the number", n)?;
    let elapsed = stopwatch();
    if timeout.is_some() && elapsed.is_none() {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "there is no clock here to keep a timeout by",
        )
        .with_hint("factor without one, in a worker that can be ended"));
    }
    let out_of_time =
        &|| timeout.zip(elapsed).is_some_and(|(timeout, elapsed)| elapsed() >= timeout);

    let (mut factors, mut unfactored) = (Factors::default(), n.clone());
    for &prime in SMALL_PRIMES.iter().take_while(|_| n.bits() > 64) {
        while remainder(&unfactored, prime) == 0 {
            unfactored /= prime;
            factors.primes.push(prime.into());
        }
    }
    // The parts still to be factored, each with the power to which it divides n.
    let mut parts = vec![(unfactored, 1)];
    while let Some((part, times)) = parts.pop() {
        if let Ok(word) = u64::try_from(&part) {
            factors.primes.extend(factor_word(word).repeat(times).into_iter().map(BigUint::from));
            continue;
        }
        if let Some((root, exponent)) = perfect_power(&part, out_of_time) {
            parts.push((root, times * exponent));
            continue;
        }
        let list = match test_in_time(&part, out_of_time)? {
            None => &mut factors.undecided,
            Some(true) => &mut factors.primes,
            Some(false) => match rho::split(&part, out_of_time) {
                None => &mut factors.composites,
                Some(divisor) => {
                    let (mut cofactor, mut exponent) = (part, 0);
                    while (&cofactor % &divisor).is_zero() {
                        (cofactor, exponent) = (cofactor / &divisor, exponent + 1);
                    }
                    parts.extend([(cofactor, times), (divisor, times * exponent)]);
                    continue;
                }
            },
        };
        list.extend(iter::repeat_n(part, times));
    }
    for list in [&mut factors.primes, &mut factors.composites, &mut factors.undecided] {
        *list = ascending(core::mem::take(list));
    }
    Ok(factors)
}

/// The primes of `n`, ascending and with repeats. One word takes a millisecond or so at worst.
pub(crate) fn factor_word(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    for &prime in SMALL_PRIMES.iter().take_while(|&&prime| prime < WORD_TRIAL_BOUND) {
        if prime * prime > n {
            break;
        }
        while n.is_multiple_of(prime) {
            n /= prime;
            primes.push(prime);
        }
    }
    let mut parts = Vec::from_iter((n > 1).then_some(n));
    while let Some(part) = parts.pop() {
        if is_prime_word(part) {
            primes.push(part);
        } else if let Some(divisor) = rho::split(&part.into(), &|| false) {
            parts.extend([low_word(&divisor), part / low_word(&divisor)]);
        }
    }
    ascending(primes)
}

/// A heap sorts these few numbers as well as `sort` does, and is far less to compile.
fn ascending<T: Ord>(numbers: Vec<T>) -> Vec<T> {
    BinaryHeap::from(numbers).into_sorted_vec()
}

/// Writes `n` as root^k for a prime k, if it can. Trial division has removed the small primes, so
/// the root has over [`TRIAL_BITS`] bits, which limits k.
fn perfect_power(n: &BigUint, out_of_time: &dyn Fn() -> bool) -> Option<(BigUint, usize)> {
    let in_time = || n.bits() <= QUICK_BITS || !out_of_time();
    let exponents = SMALL_PRIMES.iter().take_while(|&&k| k <= n.bits() / TRIAL_BITS && in_time());
    exponents
        .map(|&k| k as u32)
        .filter(|&k| may_be_power(n, k.into()))
        .find_map(|k| Some((n.nth_root(k), k as usize)).filter(|(root, _)| root.pow(k) == *n))
}

/// A quick test that every kth power passes. If n is one, then n^j is 0 or 1 mod any prime
/// q = jk + 1. Nearly every other number fails, which saves computing its root.
fn may_be_power(n: &BigUint, k: u64) -> bool {
    (1..).filter(|j| is_prime_word(j * k + 1)).take(4).all(|j| {
        let q = j * k + 1;
        let residue = remainder(n, q);
        (0..j).fold(1, |power, _| power * residue % q) <= 1
    })
}

/// Whether the odd `n` is prime, unless the time runs out first.
fn test_in_time(n: &BigUint, out_of_time: &dyn Fn() -> bool) -> Result<Option<bool>> {
    if n.bits() <= QUICK_BITS {
        return Ok(Some(is_prime(n)));
    }
    // An exponentiation on the lanes cannot be interrupted. So run Fermat's test first, and check
    // the time after each squaring.
    if n.bits() >= SLOW_BITS {
        let mut power = BigUint::one();
        for bit in (0..n.bits()).rev() {
            if out_of_time() {
                return Ok(None);
            }
            power = ((&power * &power) << u8::from(n.bit(bit))) % n;
        }
        if power != 2u8.into() {
            return Ok(Some(false));
        }
    }
    let (backend, mut random) = (Backend::current()?, Random::from_system()?);
    let bases: Vec<BigUint> = random_bases(n, &mut random).take(ADVERSARIAL_ROUNDS).collect();
    for bases in bases.chunks(backend.lanes()) {
        if out_of_time() {
            return Ok(None);
        }
        if !miller_rabin::all_pass(backend, n, bases) {
            return Ok(Some(false));
        }
    }
    Ok(Some(true))
}
