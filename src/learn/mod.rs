//! Worked examples as plain data, to hold against a textbook. Nothing here is for real secrets.
//!
//! [`PrimeSearch`] finds a prime, and [`TextbookRsa`] makes a key of two. [`Census`] and [`compare`]
//! show why the tests for primes work.
//!
//! ```
//! use rsakit::learn::{Census, TextbookRsa};
//!
//! assert_eq!(Census::of(985u32)?.liars(), [183, 408, 577, 802]);
//! assert_eq!(TextbookRsa::from_primes(61u8, 53u8, Some(17u8.into()))?.d(), &2753u32.into());
//! # Ok::<(), rsakit::Error>(())
//! ```

mod census;
mod compare;
mod search;
mod seed;
mod steps;
mod textbook;

pub use crate::arith::euclid::EuclidRow;
pub use census::Census;
pub use compare::{Measurement, compare};
pub use search::{Candidate, PrimeSearch};
pub use steps::Block;
pub use textbook::TextbookRsa;
