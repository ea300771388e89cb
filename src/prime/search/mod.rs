//! Searching for a prime of a wanted kind.

pub(crate) mod candidates;
pub(super) mod class;
mod double_sieve;
pub(super) mod finder;
pub(crate) mod hidden;
pub(crate) mod random;
pub(super) mod range;
pub(super) mod safe;
pub(crate) mod trial;
