//! The engine on unsigned limbs whose products fit a wider integer, and its trial division.

mod columns;
mod divisors;
mod engine;
mod kernel;
mod number;
mod unit;

pub(super) use divisors::divisors;
pub(super) use engine::raise;
pub(super) use unit::Unit;
