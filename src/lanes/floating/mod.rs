//! The engine on signed limbs held as doubles, and its trial division.
//!
//! An integer multiplier with a 64-bit result leaves room for limbs of only 29 bits. This engine
//! instead sums each column of products twice. A sum in floating point is right to within 2^31, and
//! a sum in wrapping 32-bit integers gives the exact low bits. Together they determine the column.
//! That takes no more instructions for each product, and allows limbs of 37 bits, so there are 1.6
//! times fewer products.
//!
//! Subnormal doubles can be slow, but every double here is zero or far from subnormal, so the time
//! does not depend on the values. The error bounds assume rounding to nearest. A host program can
//! set another mode, so each batch checks the mode first.

mod divisors;
mod engine;
mod kernel;
mod shape;
mod strip;
mod unit;

pub(crate) use unit::rounds_to_nearest;
#[allow(unused_imports, reason = "some targets have no back end that uses floating point")]
pub(super) use {divisors::divisors, engine::raise, unit::FloatUnit, unit::MAGIC};
