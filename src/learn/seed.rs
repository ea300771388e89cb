//! The randomness of a lesson that can be repeated.

use crate::secret::random::Random;

/// ChaCha20, keyed with the bytes of `seed`, least significant first, and then zeros.
pub(super) fn seeded(seed: u64) -> Random {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    Random::from_seed(&key)
}
