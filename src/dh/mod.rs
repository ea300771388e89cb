//! Diffie-Hellman parameters: a safe prime p and a generator g. They are public numbers.
//!
//! ```
//! use rsakit::dh::{Builder, Verdict};
//!
//! // 2048 bits take a few seconds.
//! let parameters = Builder::new(512).allow_weak(true).generate()?;
//! assert_eq!(parameters.check(), Verdict::Sound);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod builder;

mod parameters;

pub use builder::Builder;
pub use parameters::{Parameters, Verdict};
