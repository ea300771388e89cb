//! The instructions of each kind of CPU.

use super::task::Kernels;
use crate::heap::*;

/// Calls an intrinsic from a method of a back end's token. A token is a value that can exist only
/// if the CPU has the back end's instructions.
#[allow(unused_macros, reason = "some targets have only the portable back ends")]
macro_rules! with_token {
    ($call:expr) => {{
        #[allow(unused_unsafe, reason = "newer compilers know that some intrinsics are safe")]
        // SAFETY: the call touches no memory, and needs only the CPU features that `self` proves.
        let result = unsafe { $call };
        result
    }};
}

#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
pub(super) mod avx2;
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
mod avx2_integer;
#[cfg(any(test, feature = "internals", all(target_arch = "x86_64", not(rsakit_portable))))]
pub(super) mod ifma;
#[cfg(all(rsakit_neon, not(rsakit_portable)))]
pub(super) mod neon;
mod portable;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128", not(rsakit_portable)))]
mod simd128;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128", not(rsakit_portable)))]
mod simd128_integer;
#[cfg(any(test, feature = "internals"))]
pub(super) mod unfused;
mod words;

/// The fastest back end that needs no special instructions.
pub(super) const PORTABLE: &dyn Kernels =
    if cfg!(rsakit_unoptimised) { &words::Words } else { &portable::NATIVE };

/// Every back end that this CPU can run, fastest first.
pub(super) fn available() -> Vec<&'static dyn Kernels> {
    let all: &[Option<&'static dyn Kernels>] = &[
        cfg!(rsakit_unoptimised).then_some(&words::Words),
        #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
        ifma::hardware::detect(),
        #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
        avx2::Avx2::detect().map(keep),
        #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
        avx2_integer::Avx2Integer::<29>::detect().map(keep),
        #[cfg(all(rsakit_neon, not(rsakit_portable)))]
        Some(&neon::Neon),
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128", not(rsakit_portable)))]
        Some(&simd128::Simd128),
        Some(&portable::NATIVE),
        cfg!(not(rsakit_unoptimised)).then_some(&words::Words),
    ];
    all.iter().copied().flatten().collect()
}

/// Models of other CPUs' back ends. Any CPU can run them, so their algorithms can be tested
/// anywhere.
#[cfg(any(test, feature = "internals"))]
pub(super) const MODELS: &[&dyn Kernels] = &[
    ifma::model::MODEL,
    &unfused::Unfused,
    #[cfg(target_pointer_width = "64")]
    &portable::Short::<29>::UNIT,
];

/// Gives a token a static lifetime. A token has no size, so this allocates and leaks nothing.
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
fn keep(token: impl Kernels + 'static) -> &'static dyn Kernels {
    Box::leak(Box::new(token))
}
