//! Writing keys, and their fingerprints.

pub(crate) mod encoder;
mod fingerprint;
#[cfg(feature = "cli")]
pub(crate) mod losses;
pub(super) mod set;
