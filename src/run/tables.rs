//! Trial division of candidates: how deep to go, and the tables for it.

use alloc::sync::Arc;

use super::system::{Kept, MAX_BOUND};
use crate::heap::*;
use crate::lanes::double_sieve::MAX_DEPTH;
use crate::lanes::{Backend, Divisors, rounds_to_nearest};

/// What a table was made for: the back end's name, the bound, and the width of a safe prime.
///
/// The width is 0 for other primes. There is no padding, which could carry a secret from the stack.
type Purpose = (&'static str, usize, usize);

/// The table of small primes that are worth trying on a candidate p of `bits` bits, which must be
/// over 32. If `safe` is set, the table also finds factors of (p - 1) / 2.
///
/// Call this again for each batch, because the table depends on the thread's current floating-point
/// rounding mode.
pub(crate) fn divisors(backend: Backend, bits: usize, safe: bool) -> Arc<dyn Divisors> {
    static TABLES: Kept<Purpose, dyn Divisors> = Kept::new();

    let backend = if rounds_to_nearest() { backend } else { Backend::PORTABLE };
    // In a search for safe primes, each small prime rejects twice as many candidates, so the bound
    // is twice as high.
    let bound = (backend.trial_bound(bits) << u8::from(safe)).clamp(1 << 8, MAX_BOUND) as u32;
    // Round the bound down to its two leading bits, so that nearby sizes share a table.
    let bound = bound & 3 << (bound.ilog2() - 1);
    let safe_width = safe.then_some(bits.div_ceil(64));
    let purpose = (backend.name(), bound as usize, safe_width.unwrap_or(0));
    TABLES.get(purpose, || backend.divisors(&odd_primes_below(bound), safe_width).into())
}

/// The sieving primes below 2 to this power are cached, in 8 MiB. Larger ones are generated as they
/// are needed.
pub(crate) const KEPT_DEPTH: usize = 25;

/// How deep to sieve public candidates for a safe prime of `bits` bits, which `threads` threads
/// then screen: with the primes below 2 to this power. All those primes are below half of any
/// candidate, so none can be p or (p - 1) / 2 itself.
///
/// In a sieve, a prime costs one remainder for all the candidates together. So it is worth using
/// far larger primes than in trial division.
pub(crate) fn sieving_depth(backend: Backend, bits: usize, threads: usize) -> usize {
    let depth = (backend.trial_bound(bits) * bits as u64 / 16).max(4).ilog2() as usize;
    // The sieve runs on one thread, so the more threads share the screening, the less it pays to
    // generate more primes.
    let shared = depth.min(MAX_DEPTH).saturating_sub(threads.max(1).ilog2() as usize);
    depth.min(shared.max(KEPT_DEPTH)).min(bits - 2)
}

/// The odd primes below 2^depth, or below the limit of the cache if that is lower.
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
    // Collect the primes without a branch, because the CPU could not predict which entries are
    // prime.
    let mut primes = vec![0; is_prime.iter().filter(|&&prime| prime).count()];
    let mut found = 0;
    for (i, &prime) in is_prime.iter().enumerate().skip(1) {
        primes[found] = 2 * i as u32 + 1;
        found += usize::from(prime);
    }
    primes.truncate(found);
    primes
}
