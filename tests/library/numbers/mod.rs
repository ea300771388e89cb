//! Arithmetic, primality tests, generators, lists, factoring and the lessons, in the library.

mod arithmetic;
mod classes;
mod diffie_hellman;
mod factoring;
mod generators;
mod lessons;
mod lists;
mod primality;
mod proofs;
#[cfg(feature = "rand")]
mod seeds;

use chacha20::ChaCha20Rng;
use rand_core::Rng;
use rsakit::BigUint;

use crate::seeded::seeded;

/// (6k + 1)(12k + 1)(18k + 1) for k = 600000000561: a Carmichael number with large factors. One of
/// 5000 random bases shares a factor with it once in 4 * 10^8 runs.
const CARMICHAEL: u128 = 279_936_000_785_363_040_734_447_757_828_944_441_089;

/// A number of a random length, up to `max_bytes`.
fn random(rng: &mut ChaCha20Rng, max_bytes: usize) -> BigUint {
    let mut bytes = vec![0; 1 + rng.next_u32() as usize % max_bytes];
    rng.fill_bytes(&mut bytes);
    BigUint::from_bytes_le(&bytes)
}

fn big(n: u128) -> BigUint {
    n.into()
}

fn two_to(k: usize) -> BigUint {
    big(1) << k
}

fn mersenne(k: usize) -> BigUint {
    two_to(k) - 1u8
}

/// Whether each number up to `to` is prime, by a sieve that shares nothing with the library's.
fn plain_sieve(to: usize) -> Vec<bool> {
    let mut prime: Vec<bool> = (0..=to).map(|n| n >= 2).collect();
    for p in 2..=to.isqrt() {
        if prime[p] {
            (p * p..=to).step_by(p).for_each(|n| prime[n] = false);
        }
    }
    prime
}
