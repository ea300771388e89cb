//! The default test. It is exact for small numbers, and for large ones its error bound holds even
//! if the number was built to fool primality tests.

use num_bigint::BigUint;
use sha2::{Digest, Sha256};

use super::miller_rabin::MillerRabin;
use super::rounds::at_random;
use super::{ADVERSARIAL_ROUNDS, Method, Verdict, baillie_psw, deterministic, trial};
use crate::secret::random::Random;

/// Whether `n` is prime. Variable-time.
///
/// The answer is exact below 3,317,044,064,679,887,385,961,981. Above that, a composite is taken
/// for a prime with probability at most 2^-128, even if it was built to fool primality tests.
///
/// ```
/// assert!(rsakit::primality::is_prime(&877u32.into()));
/// assert!(!rsakit::primality::is_prime(&561u32.into()));
/// ```
pub fn is_prime(n: &BigUint) -> bool {
    if let Ok(word) = u64::try_from(n) {
        return deterministic::is_prime_word(word);
    }
    if trial::small_factor(n, trial::TABLE_END).is_some() {
        return false;
    }
    // Most composites are rejected in less time than it takes to ask the system for randomness, so
    // the steps that need none come first.
    let first = test_without_randomness(n, false);
    if first.is_proven() {
        return first.is_prime();
    }
    // If the system has no randomness, the bases come from a hash of the number. Whoever chooses
    // the number cannot steer that hash, so each number that they try still has the same error
    // bound.
    let mut random = Random::from_system()
        .unwrap_or_else(|_| Random::from_seed(&Sha256::digest(n.to_bytes_be()).into()));
    at_random::<MillerRabin>(n, ADVERSARIAL_ROUNDS, &mut random, false).is_prime()
}

/// Tests an odd `n` of at least 5. If the first steps prove nothing, `rounds` random rounds of
/// Miller-Rabin follow.
pub(super) fn test(n: &BigUint, rounds: usize, random: &mut Random, explain: bool) -> Verdict {
    let first = test_without_randomness(n, explain);
    if first.is_proven() {
        return first;
    }
    let mut verdict = at_random::<MillerRabin>(n, rounds, random, explain);
    verdict.rounds += first.rounds;
    verdict.working.splice(..0, first.working);
    verdict.notes = first.notes;
    verdict
}

/// The exact test if `n` is small enough for it, and otherwise trial division and Baillie-PSW.
fn test_without_randomness(n: &BigUint, explain: bool) -> Verdict {
    if deterministic::covers(n) {
        return deterministic::test(n, explain);
    }
    // An exponentiation costs more for a longer number, so more divisors are worth trying first.
    match trial::small_factor(n, 2 * n.bits()) {
        Some(factor) => Verdict::divisible_by(factor, Method::Trial),
        None => baillie_psw::test(n, explain),
    }
}
