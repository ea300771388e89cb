//! The commands for primes and number theory.

pub mod dhparam;
pub mod learn;
mod list;
pub mod math;
pub mod prime;
mod squaring;
mod text;
mod waiting;
