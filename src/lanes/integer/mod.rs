//! The engines on unsigned limbs whose products fit a wider integer, and their trial division.

// Only the 64-bit portable back end and AVX2 multiply by columns.
#[cfg(any(target_pointer_width = "64", target_arch = "x86_64"))]
mod columns;
mod divisors;
mod engine;
mod kernel;
mod number;
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
mod twice;
mod unit;
#[cfg(any(target_pointer_width = "64", target_arch = "x86_64"))]
mod whole;

pub(super) use divisors::divisors;
pub(super) use engine::raise;
#[cfg(any(test, feature = "internals", all(target_arch = "x86_64", not(rsakit_portable))))]
pub(super) use number::Numbers;
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
pub(super) use twice::Twice;
pub(super) use unit::Unit;
#[cfg(any(target_pointer_width = "64", target_arch = "x86_64"))]
pub(super) use whole::raise_whole;
