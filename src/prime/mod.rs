//! Finding primes: random ones, the next one, all those in a range, and a number's factors.
//!
//! ```
//! use rsakit::prime::{self, Kind, Sieve};
//!
//! assert!(prime::is_prime(&prime::generate(256)?));
//! assert_eq!(prime::next(&1000u32.into())?, 1009u32.into());
//! assert_eq!(Sieve::new(Kind::Primes, 1..=1000)?.count(), 168);
//! assert_eq!(prime::factor(&1111111u32.into(), None)?.primes(), [239u32.into(), 4649u32.into()]);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod builder;
pub(crate) mod class;
#[cfg(feature = "rand")]
mod distribution;
pub(crate) mod factor;
mod finder;
mod list;
mod number;
mod plan;
mod range;
mod safe;

pub use crate::primality::is_prime;
pub use builder::{Builder, generate, next};
#[cfg(feature = "rand")]
pub use distribution::Primes;
pub use factor::{Factors, factor};
pub use list::sieve::{Kind, Sieve};
pub use number::Number;
