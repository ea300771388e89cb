//! Trial division of candidates: how deep to go, and the tables for it.

use alloc::sync::Arc;

use super::system::{Kept, MAX_BOUND};
use crate::heap::*;
use crate::lanes::double_sieve::MAX_DEPTH;
use crate::lanes::{Backend, Divisors, rounds_to_nearest};

/// What a table was made for: the back end's name, the bound, and the width of a safe prime.
type Purpose = (&'static str, u32, Option<usize>);

/// The primes worth trying on a candidate of `bits` bits, which must be over 32, and if it is to
/// be `safe`, on its half too.
///
/// Ask again for each batch, as the table suits the rounding mode that the thread has now.
pub(crate) fn divisors(backend: Backend, bits: usize, safe: bool) -> Arc<dyn Divisors> {
    static TABLES: Kept<Purpose, dyn Divisors> = Kept::new();

    let backend = if rounds_to_nearest() { backend } else { Backend::PORTABLE };
    // A small prime rejects twice as many candidates for a safe prime, so it pays twice as far.
    let bound = (backend.trial_bound(bits) << u8::from(safe)).clamp(1 << 8, MAX_BOUND) as u32;
    // Only the two leading bits count, so that nearby sizes share a table.
    let bound = bound & 3 << (bound.ilog2() - 1);
    let purpose = (backend.name(), bound, safe.then_some(bits.div_ceil(64)));
    TABLES.get(purpose, || backend.divisors(&odd_primes_below(bound), purpose.2).into())
}

/// The primes below 2 to this power are kept, in 8 MiB. Greater ones are made as they are needed.
pub(crate) const KEPT_DEPTH: usize = 25;

/// Public candidates for a safe prime of `bits` bits are worth sieving with the primes below 2 to
/// this power, all of which are below half of any such candidate.
///
/// A divisor costs one remainder for all the candidates together, so it pays far beyond the bound
/// for trial division.
pub(crate) fn sieving_depth(backend: Backend, bits: usize) -> usize {
    let depth = (backend.trial_bound(bits) * bits as u64 / 16).max(4).ilog2() as usize;
    depth.min(MAX_DEPTH).min(bits - 2)
}

/// The odd primes below 2^depth, as far as they are kept.
pub(crate) fn sieving_primes(depth: usize) -> Arc<[u32]> {
    static TABLES: Kept<usize, [u32]> = Kept::new();

    let depth = depth.min(KEPT_DEPTH).min(MAX_BOUND.ilog2() as usize + 4);
    TABLES.get(depth, || odd_primes_below(1 << depth).into())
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
