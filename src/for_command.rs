//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::audit::dh::{Group, GroupReport};
pub use crate::error::Reason;
pub use crate::format::asn1::claims::Claims;
pub use crate::format::dh::read_groups;
pub use crate::format::named::lines::named_numbers;
use crate::lanes::Backend;
use crate::run::tables::sieving_depth;
use crate::search::sources::safe::WHEEL;

/// Fills `bytes`, which are to be public, from the system's generator.
pub fn fill_random(bytes: &mut [u8]) -> crate::Result<()> {
    crate::secret::random::Random::from_system().map(|mut random| random.fill(bytes))
}

/// The cause of `error`, where its kind does not say enough.
pub fn reason(error: &crate::Error) -> Option<&Reason> {
    error.reason.as_ref()
}

/// The mean of [`Progress::candidates`](crate::Progress::candidates) for each safe prime of a key.
pub fn candidates_for_secret_safe_prime(bits: usize) -> f64 {
    candidates_for_safe_prime(bits, f64::from(WHEEL).log2())
}

/// The same for a public safe prime of over 64 bits, on `threads` threads.
pub fn candidates_for_public_safe_prime(bits: usize, threads: usize) -> crate::Result<f64> {
    let depth = sieving_depth(Backend::current()?, bits, threads);
    Ok(candidates_for_safe_prime(bits, depth as f64))
}

/// By Mertens's theorem, a number with no factor below 2^depth is prime with a chance of
/// e^γ * depth / bits. A candidate and its half must both be.
fn candidates_for_safe_prime(bits: usize, depth: f64) -> f64 {
    const E_TO_THE_GAMMA: f64 = 1.781;
    (bits as f64 / (E_TO_THE_GAMMA * depth)).powi(2)
}
