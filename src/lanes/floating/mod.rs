//! The engine on signed limbs held as doubles, and its trial division.
//!
//! An integer multiplier that gives 64 bits leaves room for limbs of 29. Here a column of products
//! is summed twice instead: in floating point, which is right to within 2^31, and in wrapping
//! 32-bit integers, which settles the rest. That takes no more instructions a product, and allows
//! limbs of 37 bits, so that there are 1.6 times fewer products.
//!
//! Every double here is zero or far from subnormal, so each operation takes its usual time. The
//! bounds need rounding to nearest. A host program can set another mode, so each batch asks first.

mod divisors;
mod engine;
mod kernel;
mod shape;
mod strip;
mod unit;

pub(crate) use unit::rounds_to_nearest;
#[allow(unused_imports, reason = "some targets have no back end that uses floating point")]
pub(super) use {divisors::divisors, engine::raise, unit::FloatUnit, unit::MAGIC};
