//! The IFMA back end on the CPU's real instructions.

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

/// Hides a value from the optimiser as `black_box` does, without a trip through memory.
#[inline]
#[target_feature(enable = "avx512f")]
fn opaque(mut vector: instructions::__m512i) -> instructions::__m512i {
    // SAFETY: there is no instruction.
    unsafe {
        std::arch::asm!("/* {} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags));
    }
    vector
}
