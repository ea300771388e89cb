//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::audit::dh::{Group, GroupReport};
pub use crate::error::Reason;
pub use crate::format::dh::read_groups;
pub use crate::format::named::lines::named_numbers;

/// Fills `bytes`, which are to be public, from the system's generator.
pub fn fill_random(bytes: &mut [u8]) -> crate::Result<()> {
    crate::secret::random::Random::from_system().map(|mut random| random.fill(bytes))
}

/// The cause of `error`, where its kind does not say enough.
pub fn reason(error: &crate::Error) -> Option<&Reason> {
    error.reason.as_ref()
}
