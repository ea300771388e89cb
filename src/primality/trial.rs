//! Trial division: a composite has a factor that is at most its square root.

use num_bigint::BigUint;

use super::{Answer, Method, Verdict};
use crate::arith::word::remainder;

/// A prime of this size takes over a thousand million divisions.
pub(super) const MAX_BITS: u64 = 64;

/// Decides an `n` of at least 2.
pub(super) fn test(n: u64, explain: bool) -> Verdict {
    let root = n.isqrt();
    match divisors(root).find(|&divisor| n.is_multiple_of(divisor)) {
        Some(factor) => Verdict::divisible_by(factor, Method::Trial),
        None => Verdict::new(Answer::Prime, Method::Trial)
            .noting(explain, || format!("no prime up to {root}, the square root, divides n")),
    }
}

/// The least prime up to `bound` that divides `n`.
pub(crate) fn small_factor(n: &BigUint, bound: u64) -> Option<u64> {
    divisors(bound).find(|&divisor| remainder(n, divisor) == 0)
}

/// 2, 3 and the numbers 6k - 1 and 6k + 1 up to `bound`, among which are all the primes.
pub(crate) fn divisors(bound: u64) -> impl Iterator<Item = u64> {
    let wheel = (1..).map(|i: u64| 3 * i + 1 + i % 2);
    [2, 3].into_iter().chain(wheel).take_while(move |&divisor| divisor <= bound)
}
