//! The AVX-512 IFMA back end: 8 lanes of 52-bit limbs.
//!
//! `unit.rs` is compiled twice: on the CPU's instructions, and on a model of them in plain Rust
//! that any machine can run and Valgrind can trace.

#![allow(unsafe_code, clippy::duplicate_mod)]

#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
pub(super) mod hardware;
#[cfg(any(test, feature = "internals"))]
pub(in crate::lanes) mod model;
