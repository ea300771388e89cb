//! Listing the primes in a range, and their impostors.

mod carmichael;
mod eratosthenes;
mod pseudoprimes;
mod segments;
pub(super) mod sieve;
