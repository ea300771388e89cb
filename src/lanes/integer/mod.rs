//! The engines on unsigned limbs whose products fit a wider integer, and their trial division.

mod columns;
mod divisors;
mod engine;
mod kernel;
mod number;
mod twice;
mod unit;
mod whole;

pub(super) use divisors::divisors;
pub(super) use engine::raise;
pub(super) use twice::Twice;
pub(super) use unit::Unit;
pub(super) use whole::raise_whole;
