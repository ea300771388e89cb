//! Writing keys, and their fingerprints.

pub(super) mod encoder;
mod fingerprint;
mod losses;
pub(super) mod set;
