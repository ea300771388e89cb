//! Questions about primes, as methods of every type of integer.

use core::time::Duration;

use num_bigint::{BigInt, BigUint};

use super::builder::next;
use super::factor::{Factors, factor};
use crate::Result;
use crate::primality::is_prime;

/// [`is_prime`], [`next`] and [`factor`] as methods of any integer type. Variable-time.
///
/// ```
/// use rsakit::prime::Number;
///
/// assert!(97u64.is_prime() && !(-7).is_prime());
/// assert_eq!(100.next_prime()?, 101u8.into());
/// assert_eq!(360.factors(None)?.primes().len(), 6);
/// # Ok::<(), rsakit::Error>(())
/// ```
pub trait Number: Clone + Into<BigInt> {
    /// Whether the number is prime, as [`is_prime`] decides it. Negative numbers are not prime.
    fn is_prime(&self) -> bool {
        self.clone().into().try_into().is_ok_and(|n| is_prime(&n))
    }

    /// The least prime above the number.
    ///
    /// # Errors
    ///
    /// As [`next`].
    fn next_prime(&self) -> Result<BigUint> {
        next(&self.clone().into().try_into().unwrap_or_default())
    }

    /// The factors of the number without its sign.
    ///
    /// # Errors
    ///
    /// As [`factor`].
    fn factors(&self, timeout: Option<Duration>) -> Result<Factors> {
        factor(self.clone().into().magnitude(), timeout)
    }
}

impl<T: Clone + Into<BigInt>> Number for T {}
