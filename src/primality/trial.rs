//! Trial division: a composite has a factor that is at most its square root.

use num_bigint::BigUint;

use super::{Answer, Method, Verdict};
use crate::arith::word::remainder;
use crate::secret::word::{product, word_inverse};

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
    let mut groups = GROUPS.iter().take_while(|group| group.primes[0].value <= bound);
    let mut found = if n.bit(0) { groups.find_map(|group| group.factor_of(n)) } else { Some(2) };
    if found.is_none() && bound > TABLED {
        found = divisors(bound).find(|&divisor| divisor > TABLED && remainder(n, divisor) == 0);
    }
    found.filter(|&factor| factor <= bound)
}

/// [`GROUPS`] holds the odd primes up to here, which are tried with no division.
pub(super) const TABLED: u64 = 1009;

static GROUPS: [PrimeProduct; 28] = {
    let mut groups = [PrimeProduct { product: Odd::new(1), primes: [Odd::new(1); 6] }; 28];
    let (mut candidate, mut count) = (3, 0);
    while count < 6 * groups.len() {
        let mut divisor = 3;
        while divisor * divisor <= candidate && candidate % divisor != 0 {
            divisor += 2;
        }
        if divisor * divisor > candidate {
            let group = &mut groups[count / 6];
            group.primes[count % 6] = Odd::new(candidate);
            group.product = Odd::new(group.product.value * candidate);
            count += 1;
        }
        candidate += 2;
    }
    assert!(candidate == TABLED + 2);
    groups
};

/// Primes whose product fits in a word, so that one pass over a number serves them all.
#[derive(Clone, Copy)]
struct PrimeProduct {
    product: Odd,
    primes: [Odd; 6],
}

impl PrimeProduct {
    fn factor_of(&self, n: &BigUint) -> Option<u64> {
        // A multiple of the product cancels each word from the lowest up, and what is carried
        // out at the top is n times a unit.
        let remainder = n.iter_u64_digits().fold(0, |carry, word| {
            let (word, borrow) = word.overflowing_sub(carry);
            let multiple = product(word.wrapping_mul(self.product.inverse), self.product.value);
            (multiple >> 64) as u64 + u64::from(borrow)
        });
        // Multiplying by the inverse divides a multiple exactly, and takes any other word higher.
        self.primes.iter().find(|p| remainder.wrapping_mul(p.inverse) <= p.most).map(|p| p.value)
    }
}

#[derive(Clone, Copy)]
struct Odd {
    value: u64,
    /// 1 / value mod 2^64.
    inverse: u64,
    /// The largest quotient of a word.
    most: u64,
}

impl Odd {
    const fn new(value: u64) -> Self {
        Self { value, inverse: word_inverse(value), most: u64::MAX / value }
    }
}

/// 2, 3 and the numbers 6k - 1 and 6k + 1 up to `bound`, among which are all the primes.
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
            for bound in [2, 20, 1000, TABLED, 1013, 2000] {
                let least = (2..=bound).find(|divisor| k % divisor == 0);
                assert_eq!(small_factor(&(&large_prime * k), bound), least, "{k}, {bound}");
            }
        }
    }
}
