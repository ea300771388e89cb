//! Searching for a prime of a wanted kind.

pub(crate) mod auxiliary;
pub(crate) mod candidates;
pub(super) mod class;
mod double_sieve;
pub(super) mod finder;
pub(crate) mod hidden;
mod progression;
pub(crate) mod provable;
pub(crate) mod random;
pub(super) mod range;
pub(super) mod safe;
pub(crate) mod seed;
pub(crate) mod trial;
pub(crate) mod walk;
