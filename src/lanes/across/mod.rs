//! The engine for one modulus or two, which spreads a number's limbs across the lanes.
//!
//! The other engines give each number a lane, so most of a vector idles during a signature. Here a
//! vector is eight slots. With `M` moduli, slot `i * M + m` of a number holds its limb i mod
//! modulus m, so the two primes of a key take the same steps.
//!
//! `slots` says why a limb has 50 bits, `product` and `reduce` are the kernels, and `engine` has the
//! bounds on whole numbers.

mod engine;
mod product;
mod reduce;
mod slots;

pub(super) use engine::{r_bits, raise, ring};
pub(super) use slots::Slots;
