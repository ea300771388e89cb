//! The same exponentiation for several moduli at once, one in each SIMD lane.
//!
//! Start with `textbook`, which has each algorithm in its plainest form. Then:
//!
//! - `power` is the exponentiation, written once for any engine.
//! - An engine does Montgomery multiplication. Three give each number a lane: `floating`,
//!   `integer` and `words`. The fourth, `across`, spreads one or two numbers over all the lanes.
//! - `backends` gives the engines each CPU's instructions, and `backend` chooses among them.
//! - `unrolled` has the rules that keep the kernels, the innermost loops, fast in any build
//!   profile.

// The kernels use indices and not iterators, for the reason given in `unrolled`. The other two
// lints fire on unrolled copies of a loop's body that a constant condition keeps from running.
#![allow(clippy::needless_range_loop)]
#![allow(clippy::out_of_bounds_indexing, clippy::absurd_extreme_comparisons)]

#[cfg(any(test, feature = "internals", all(target_arch = "x86_64", not(rsakit_portable))))]
mod across;
mod backend;
mod backends;
pub(crate) mod double_sieve;
mod floating;
mod integer;
mod modulus;
mod power;
mod task;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod textbook;
mod unrolled;
mod words;

#[cfg(test)]
pub(crate) use backend::tests as watcher;
pub use backend::{Backend, backend};
pub(crate) use floating::rounds_to_nearest;
pub(crate) use modulus::Modulus;
pub(crate) use task::{Bases, Divisors, Powers, Ring, Scratch};
