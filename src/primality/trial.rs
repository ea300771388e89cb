//! Trial division: a composite has a factor that is at most its square root.

use num_bigint::BigUint;

use super::{Answer, Method, Verdict};
use crate::arith::word::remainder;
use crate::secret::word::{product, word_inverse};

/// The size of the largest number that is tested. A prime of this size takes over 10^9 divisions.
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
    let mut groups = GROUPS.iter().take_while(|group| group.primes[0].value <= bound);
    let mut found = if n.bit(0) { groups.find_map(|group| group.factor_of(n)) } else { Some(2) };
    if found.is_none() && bound > TABLE_END {
        found = divisors(bound).find(|&divisor| divisor > TABLE_END && remainder(n, divisor) == 0);
    }
    found.filter(|&factor| factor <= bound)
}

/// The largest prime in [`GROUPS`]. Divisors up to it are tried by multiplication, which is faster.
pub(super) const TABLE_END: u64 = 1009;

/// The odd primes up to [`TABLE_END`], six to a group.
static GROUPS: [PrimeProduct; 28] = {
    let mut groups =
        [PrimeProduct { product: OddDivisor::new(1), primes: [OddDivisor::new(1); 6] }; 28];
    let (mut candidate, mut count) = (3, 0);
    while count < 6 * groups.len() {
        let mut divisor = 3;
        while divisor * divisor <= candidate && candidate % divisor != 0 {
            divisor += 2;
        }
        if divisor * divisor > candidate {
            let group = &mut groups[count / 6];
            group.primes[count % 6] = OddDivisor::new(candidate);
            group.product = OddDivisor::new(group.product.value * candidate);
            count += 1;
        }
        candidate += 2;
    }
    assert!(candidate == TABLE_END + 2);
    groups
};

/// Primes whose product fits in a word. One pass over a long number reduces it to a single word,
/// which is then tested for each of the primes.
#[derive(Clone, Copy)]
struct PrimeProduct {
    product: OddDivisor,
    primes: [OddDivisor; 6],
}

impl PrimeProduct {
    /// The least of these primes that divides `n`.
    fn factor_of(&self, n: &BigUint) -> Option<u64> {
        // As in Montgomery's reduction, subtract multiples of the product so that the words of n
        // become zero, from the lowest up. Mod the product, the last carry is -n / 2^(64 * words).
        // So a prime of the group divides that carry if and only if it divides n.
        let reduced = n.iter_u64_digits().fold(0, |carry, word| {
            let (word, borrow) = word.overflowing_sub(carry);
            let multiple = product(word.wrapping_mul(self.product.inverse), self.product.value);
            (multiple >> 64) as u64 + u64::from(borrow)
        });
        // Multiplying by 1 / p mod 2^64 permutes the words, and takes each multiple of p to its
        // quotient. So every other word is taken to a value above the largest quotient.
        self.primes
            .iter()
            .find(|p| reduced.wrapping_mul(p.inverse) <= p.max_quotient)
            .map(|p| p.value)
    }
}

/// An odd number, with what is needed to test whether it divides a word without dividing.
#[derive(Clone, Copy)]
struct OddDivisor {
    value: u64,
    /// 1 / value mod 2^64.
    inverse: u64,
    /// The quotient of the largest word by `value`.
    max_quotient: u64,
}

impl OddDivisor {
    const fn new(value: u64) -> Self {
        Self { value, inverse: word_inverse(value), max_quotient: u64::MAX / value }
    }
}

/// The trial divisors up to `bound`: 2, 3, and each 6k - 1 and 6k + 1. They include every prime.
pub(crate) fn divisors(bound: u64) -> impl Iterator<Item = u64> {
    let wheel = (1..).map(|i| 3 * i + 1 + i % 2);
    [2, 3].into_iter().chain(wheel).take_while(move |&divisor| divisor <= bound)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_least_factor_within_the_bound() {
        let large_prime = (BigUint::from(1u8) << 127u8) - 1u8;
        for k in (1..1100).chain([1009 * 1013, 1013 * 1019]) {
            for bound in [2, 20, 1000, TABLE_END, 1013, 2000] {
                let least = (2..=bound).find(|divisor| k % divisor == 0);
                assert_eq!(small_factor(&(&large_prime * k), bound), least, "{k}, {bound}");
            }
        }
    }
}
