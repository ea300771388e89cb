//! Modular arithmetic on public numbers. Nothing here is constant-time or wiped.
//!
//! An argument may be a literal, a value of any integer type, or a `BigInt` or `BigUint`, owned or
//! borrowed:
//!
//! ```
//! use rsakit::arith::{inverse, modpow};
//!
//! let d = inverse(17, 780)?;
//! let sealed = modpow(65, 17, 3233)?;
//! assert_eq!(modpow(&sealed, &d, 3233)?, 65u8.into());
//! # Ok::<(), rsakit::Error>(())
//! ```

pub(crate) mod batch;
mod convert;
mod crt;
pub(crate) mod euclid;
pub(crate) mod jacobi;
mod modpow;
pub(crate) mod modulo;
pub(crate) mod ring;
mod uniform;
pub(crate) mod word;

pub use convert::{IntoInt, IntoRange, IntoUint};
pub use crt::crt;
pub use euclid::{divide, egcd, gcd, inverse};
pub use jacobi::jacobi;
pub use modpow::modpow;
pub(crate) use modpow::{power, powers};
pub use modulo::modulo;
