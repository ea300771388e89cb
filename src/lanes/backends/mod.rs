//! The instructions of each kind of CPU.

/// Runs an intrinsic inside a method of a back end's token.
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
macro_rules! with_token {
    ($call:expr) => {
        // SAFETY: the call touches no memory, and needs only the CPU features that `self` proves.
        unsafe { $call }
    };
}

#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
pub(super) mod avx2;
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
pub(super) mod ifma;
pub(super) mod portable;
