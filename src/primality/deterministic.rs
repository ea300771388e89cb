//! Miller-Rabin on bases that are known to decide every number below a bound.

use num_bigint::BigUint;

use super::miller_rabin::MillerRabin;
use super::rounds::{Criterion, on_bases};
use super::{Answer, Method, Verdict};
use crate::arith::word::WordModulus;

const PRIMES: &[u64] = &[2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// Rows of a bound and its bases. The bound is the least composite that passes on all those bases,
/// so any smaller number that passes on them is prime.
const TABLE: [(u128, &[u64]); 13] = [
    (2_047, &[2]),
    (1_373_653, &[2, 3]),
    (9_080_191, &[31, 73]),
    (25_326_001, &[2, 3, 5]),
    (3_215_031_751, &[2, 3, 5, 7]),
    (4_759_123_141, &[2, 7, 61]),
    (1_122_004_669_633, &[2, 13, 23, 1_662_803]),
    (2_152_302_898_747, PRIMES.split_at(5).0),
    (3_474_749_660_383, PRIMES.split_at(6).0),
    (341_550_071_728_321, PRIMES.split_at(7).0),
    (3_825_123_056_546_413_051, PRIMES.split_at(9).0),
    (318_665_857_834_031_151_167_461, PRIMES.split_at(12).0),
    (BOUND, PRIMES),
];

/// The bound of the last row. This test takes only numbers below it.
pub(super) const BOUND: u128 = 3_317_044_064_679_887_385_961_981;

/// Whether `n` is small enough for this test.
pub(crate) fn covers(n: &BigUint) -> bool {
    u128::try_from(n).is_ok_and(|n| n < BOUND)
}

/// The first row whose bound is above `n`, which must be below [`BOUND`].
fn row(n: u128) -> (u128, &'static [u64]) {
    TABLE.into_iter().find(|&(bound, _)| n < bound).unwrap_or((BOUND, PRIMES))
}

/// Decides an odd `n` that is at least 5 and below [`BOUND`].
pub(super) fn test(n: &BigUint, explain: bool) -> Verdict {
    let (bound, bases) = row(n.try_into().unwrap_or(BOUND));
    let mut verdict =
        on_bases::<MillerRabin>(n, &mut bases.iter().map(|&base| base.into()), explain);
    verdict.method = Method::Deterministic;
    if !verdict.is_prime() {
        return verdict;
    }
    verdict.answer = Answer::Prime;
    verdict.noting(explain, || format!("no composite below {bound} passes the bases {bases:?}"))
}

/// Whether `n` is prime, exactly and with no allocation.
pub(crate) fn is_prime_word(n: u64) -> bool {
    if let Some(&factor) = PRIMES.iter().find(|&&prime| n.is_multiple_of(prime)) {
        return n == factor;
    }
    n > 1 && {
        let modulus = WordModulus::new(n);
        row(n.into()).1.iter().all(|&base| MillerRabin::passes_word(&modulus, base))
    }
}
