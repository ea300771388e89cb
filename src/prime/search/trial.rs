//! Trial division of candidates: how deep to go, and the tables for it.

use std::sync::OnceLock;

use crate::lanes::{Backend, Divisors};

/// The deepest table holds the primes below 2^21, in about 5 MiB.
const MAX_DEPTH: usize = 21;

/// The primes worth trying on a candidate of `bits` bits, which must be over 32.
///
/// A prime p spares 1/p of the screenings, so it pays while it costs less than that. A screening
/// grows with the cube of the size and a division with the size, so the bound grows with the square.
pub(crate) fn divisors(backend: Backend, bits: usize) -> &'static dyn Divisors {
    type Tables = [OnceLock<Box<dyn Divisors>>; MAX_DEPTH + 1];
    static TABLES: [Tables; 3] = [const { [const { OnceLock::new() }; MAX_DEPTH + 1] }; 3];

    // Measured for IFMA, AVX2 and words: the bounds at 1024 bits are 2^16, 2^16 and 2^17.
    let bound = bits * bits / [9, 16, 8][backend.index()];
    let depth = (bound.ilog2() as usize).clamp(8, MAX_DEPTH);
    let tables = &TABLES[backend.index()];
    tables[depth].get_or_init(|| backend.divisors(&odd_primes_below(1 << depth))).as_ref()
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
