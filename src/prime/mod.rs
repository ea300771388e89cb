//! Finding primes.

mod builder;
pub(crate) mod candidates;
pub(crate) mod job;
pub(crate) mod options;
pub(crate) mod search;
pub(crate) mod trial;

pub use builder::{Builder, generate};
