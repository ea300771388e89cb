//! Trial division of candidates: how deep to go, and the tables for it.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::lanes::{Backend, Divisors};
use crate::prime::threads::lock;

/// The deepest table holds the primes below this, in about 5 MiB.
const MAX_BOUND: u64 = 1 << 21;

/// The primes worth trying on a candidate of `bits` bits, which must be over 32. Each table is made
/// when it is first needed, and kept.
pub(crate) fn divisors(backend: Backend, bits: usize) -> &'static dyn Divisors {
    static TABLES: Mutex<BTreeMap<(&str, u32), &dyn Divisors>> = Mutex::new(BTreeMap::new());

    // Only the two leading bits count, so that nearby sizes share a table.
    let bound: u32 = backend.trial_bound(bits).clamp(1 << 8, MAX_BOUND) as u32;
    let bound: u32 = bound & 3 << (bound.ilog2() - 1);
    *lock(&TABLES)
        .entry((backend.name(), bound))
        .or_insert_with(|| Box::leak(backend.divisors(&odd_primes_below(bound))))
}

/// A plain sieve of Eratosthenes on the odd numbers.
pub(crate) fn odd_primes_below(bound: u32) -> Vec<u32> {
    // Entry i stands for 2i + 1.
    let mut is_prime = vec![true; bound as usize / 2];
    for p in (3..=bound.isqrt() as usize).step_by(2) {
        if is_prime[p / 2] {
            is_prime[p * p / 2..].iter_mut().step_by(p).for_each(|entry| *entry = false);
        }
    }
    // Written without a branch, which the primes would make unpredictable.
    let mut primes = vec![0; is_prime.iter().filter(|&&prime| prime).count()];
    let mut found = 0;
    for (i, &prime) in is_prime.iter().enumerate().skip(1) {
        primes[found] = 2 * i as u32 + 1;
        found += usize::from(prime);
    }
    primes.truncate(found);
    primes
}
