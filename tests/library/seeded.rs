//! Randomness and keys that are the same on every run.

use chacha20::ChaCha20Rng;
use rand_core::SeedableRng;
use rsakit::PrivateKey;

pub fn seeded(seed: u64) -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(seed)
}

pub fn key(bits: usize) -> PrivateKey {
    key_from(bits, 0)
}

pub fn key_from(bits: usize, seed: u64) -> PrivateKey {
    PrivateKey::builder(bits).allow_weak(true).rng(&mut seeded(seed)).generate().unwrap()
}
