//! The tests on offer, and their names.

use core::fmt;
use core::str::FromStr;

use crate::error::by_name;
use crate::{Error, Result};

/// A way to test for primality.
///
/// `FromStr` accepts the name that the command's `--method` takes, such as `bpsw`, and the name
/// that `Display` gives, such as `Baillie-PSW`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The best choice for most programs. It is [`Deterministic`](Self::Deterministic) for numbers
    /// below that method's bound. A larger number gets trial division by small primes, then
    /// Baillie-PSW, and then random rounds of Miller-Rabin: 64 by default.
    #[default]
    Auto,
    /// Trial division, up to the square root of the number. It is exact, and takes numbers of up to
    /// 64 bits.
    Trial,
    /// Fermat's test, which checks that a^(n-1) = 1 (mod n) for each base a. It has no error bound,
    /// because a Carmichael number passes for every base that is coprime to it.
    Fermat,
    /// The Solovay-Strassen test, which checks that a^((n-1)/2) equals the Jacobi symbol (a/n) mod
    /// n. A composite passes a round on a random base with probability at most 1/2.
    SolovayStrassen,
    /// The Miller-Rabin test, also called the strong test. A composite passes a round on a random
    /// base with probability at most 1/4.
    MillerRabin,
    /// Miller-Rabin on fixed bases that are known to give an exact answer. It takes numbers below
    /// 3,317,044,064,679,887,385,961,981.
    Deterministic,
    /// Miller-Rabin on base 2, then a strong Lucas test. Exact below 2^64; above that no composite
    /// is known to pass, but no bound is proven.
    BailliePsw,
    /// The test of Agrawal, Kayal and Saxena. It is exact but slow, so it is meant for study, and
    /// takes numbers of up to 32 bits.
    Aks,
}

/// Each method, in the order of the enum, with its name for `--method` and its name in a sentence.
const NAMES: [(Method, &[&str]); 8] = [
    (Method::Auto, &["auto", "the automatic test"]),
    (Method::Trial, &["trial", "trial division"]),
    (Method::Fermat, &["fermat", "Fermat"]),
    (Method::SolovayStrassen, &["solovay-strassen", "Solovay-Strassen"]),
    (Method::MillerRabin, &["miller-rabin", "Miller-Rabin"]),
    (Method::Deterministic, &["deterministic", "deterministic Miller-Rabin"]),
    (Method::BailliePsw, &["bpsw", "Baillie-PSW"]),
    (Method::Aks, &["aks", "AKS"]),
];

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].1[1])
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name("test", text, &NAMES)
    }
}
