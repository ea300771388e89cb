//! Modular arithmetic on public numbers. Nothing here is constant-time or wiped.
//!
//! Arguments are anything that converts to a [`BigInt`](crate::BigInt), so literals work:
//!
//! ```
//! use rsakit::arith::{inverse, modpow};
//!
//! let d = inverse(17, 780)?;
//! let sealed = modpow(65, 17, 3233)?;
//! assert_eq!(modpow(sealed, d, 3233)?, 65u8.into());
//! # Ok::<(), rsakit::Error>(())
//! ```

mod crt;
pub(crate) mod euclid;
pub(crate) mod jacobi;
mod modpow;
pub(crate) mod modulo;
mod uniform;
pub(crate) mod word;

pub use crt::crt;
pub use euclid::{divide, egcd, gcd, inverse};
pub use jacobi::jacobi;
pub use modpow::modpow;
pub(crate) use modpow::{power, powers};
pub use modulo::modulo;
