//! Listing the primes, pseudoprimes or Carmichael numbers in a range.

mod carmichael;
mod eratosthenes;
mod pseudoprimes;
mod segments;
pub(super) mod sieve;
