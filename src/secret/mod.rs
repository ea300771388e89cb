//! Wiped limbs, and arithmetic on them in constant time. Any value here may be a secret.

mod adx;
pub(crate) mod choice;
mod divide;
mod divsteps;
pub(crate) mod limbs;
pub(crate) mod multiplier;
pub(crate) mod random;
#[cfg(all(rsakit_rows, not(rsakit_portable), not(miri)))]
mod row;
pub(crate) mod secrecy;
pub(crate) mod word;

#[cfg(test)]
pub(crate) mod tests;
