//! Primality tests for public numbers. Nothing here is constant-time.
//!
//! [`is_prime`] is all that most programs need. [`Test`] runs a chosen [`Method`], and its
//! [`Verdict`] says how sure the answer is and why. A [`Proof`] shows for certain that a number is
//! prime, even one that is too large for the exact tests.
//!
//! ```
//! use rsakit::primality::{Answer, Method, Test};
//!
//! let verdict = Test::new(Method::Fermat).bases([2]).run(&341u32.into())?;
//! assert_eq!(verdict.answer(), Answer::ProbablyPrime); // fooled: 341 = 11 * 31
//!
//! let verdict = Test::new(Method::MillerRabin).bases([2]).run(&341u32.into())?;
//! assert_eq!(verdict.factor(), Some(&31u8.into()));
//! # Ok::<(), rsakit::Error>(())
//! ```

mod aks;
mod auto;
mod baillie_psw;
pub(crate) mod deterministic;
pub(crate) mod fermat;
mod lucas;
mod method;
pub(crate) mod miller_rabin;
mod proof;
mod round;
pub(crate) mod rounds;
pub(crate) mod solovay_strassen;
mod test;
pub(crate) mod trial;
mod verdict;

pub(crate) use crate::search::rounds::ADVERSARIAL_ROUNDS;
pub use auto::is_prime;
pub use method::Method;
pub use proof::Proof;
pub use round::Round;
pub use test::Test;
pub use verdict::{Answer, Verdict};
