//! The tests on offer, and their names.

use core::fmt;
use core::str::FromStr;

use crate::error::by_name;
use crate::{Error, Result};

/// A way to test for primality. `FromStr` takes the command's name for it, or what `Display` gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// [`Deterministic`](Self::Deterministic) where that applies. Beyond it, small divisors,
    /// Baillie-PSW and 64 random rounds of Miller-Rabin.
    #[default]
    Auto,
    /// Division by every candidate up to the square root. Exact, for up to 64 bits.
    Trial,
    /// a^(n-1) = 1. It has no error bound: a Carmichael number passes every coprime base.
    Fermat,
    /// a^((n-1)/2) = (a/n). A composite passes a random round with probability at most 1/2.
    SolovayStrassen,
    /// The strong test. A composite passes a random round with probability at most 1/4.
    MillerRabin,
    /// Miller-Rabin on bases known to be exact, below 3,317,044,064,679,887,385,961,981.
    Deterministic,
    /// Miller-Rabin on base 2, then a strong Lucas test. Exact below 2^64; above that no composite
    /// is known to pass, but no bound is proven.
    BailliePsw,
    /// Agrawal, Kayal and Saxena's test. Exact but slow: for study, and up to 32 bits.
    Aks,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "the automatic test",
            Self::Trial => "trial division",
            Self::Fermat => "Fermat",
            Self::SolovayStrassen => "Solovay-Strassen",
            Self::MillerRabin => "Miller-Rabin",
            Self::Deterministic => "deterministic Miller-Rabin",
            Self::BailliePsw => "Baillie-PSW",
            Self::Aks => "AKS",
        })
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(
            "test",
            text,
            &[
                (Self::Auto, &["auto", "the automatic test"]),
                (Self::Trial, &["trial", "trial division"]),
                (Self::Fermat, &["fermat"]),
                (Self::SolovayStrassen, &["solovay-strassen"]),
                (Self::MillerRabin, &["miller-rabin"]),
                (Self::Deterministic, &["deterministic", "deterministic Miller-Rabin"]),
                (Self::BailliePsw, &["bpsw", "Baillie-PSW"]),
                (Self::Aks, &["aks"]),
            ],
        )
    }
}
