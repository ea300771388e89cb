//! Wiped limbs, and arithmetic on them in constant time. Any value here may be a secret.

pub(crate) mod choice;
mod divide;
mod divsteps;
pub(crate) mod limbs;
pub(crate) mod montgomery;
pub(crate) mod random;
pub(crate) mod secrecy;

#[cfg(test)]
pub(crate) mod tests;
