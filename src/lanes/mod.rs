//! The same exponentiation for several moduli at once, one in each SIMD lane.
//!
//! `power` raises to a power with any engine that can multiply: `floating`, `integer` or `words`.
//! `backends` gives the engines each CPU's instructions, and `backend` chooses among those.
//! `unrolled` says how the kernels stay fast in any build profile.
//! `textbook` holds each algorithm in its plainest form, and is the place to start reading.

// The kernels index their arrays, for the reason that `unrolled` gives. The other two lints object
// to copies of a loop's body that a constant condition removes.
#![allow(clippy::needless_range_loop)]
#![allow(clippy::out_of_bounds_indexing, clippy::absurd_extreme_comparisons)]

mod backend;
mod backends;
pub(crate) mod double_sieve;
mod floating;
mod integer;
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
pub(crate) use task::{Bases, Divisors, Powers, Scratch};
