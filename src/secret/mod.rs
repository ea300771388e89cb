//! Wiped limbs, and arithmetic on them in constant time. Any value here may be a secret.

mod adx;
pub(crate) mod choice;
mod divide;
mod divsteps;
pub(crate) mod limbs;
pub(crate) mod multiplier;
pub(crate) mod random;
#[cfg(all(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_pointer_width = "64",
    not(rsakit_portable),
    not(miri)
))]
mod row;
pub(crate) mod secrecy;
pub(crate) mod word;

#[cfg(test)]
pub(crate) mod tests;
