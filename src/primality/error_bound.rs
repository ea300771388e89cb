//! How many rounds of Miller-Rabin an error bound takes.

/// A composite that someone chose passes a round with probability up to 1/4, so this gives 2^-128.
pub(crate) const ADVERSARIAL_ROUNDS: usize = 64;
