//! The instructions themselves.

use std::arch::x86_64 as instructions;

use crate::lanes::task::Kernels;

#[path = "unit.rs"]
mod unit;

const NAME: &str = "ifma";

/// The back end, if the CPU has AVX-512F and IFMA.
pub(in crate::lanes::backends) fn detect() -> Option<&'static dyn Kernels> {
    let present = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma");
    present.then_some(&unit::Ifma)
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn enabled<T>(work: impl FnOnce() -> T) -> T {
    work()
}
