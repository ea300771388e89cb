//! The five methods of FIPS 186-5 for making a key, and the numbers that the standard gives them.

use core::fmt;
use core::str::FromStr;

use num_bigint::BigUint;

use crate::arith::modulo::STRONG_BITS;
use crate::error::{by_name, invalid};
use crate::heap::*;
use crate::key::public::DEFAULT_EXPONENT;
use crate::{Error, Result};

/// How a key's primes are found. All give keys of the same strength.
///
/// An auxiliary prime is a large prime factor of p - 1 or p + 1. `Display` gives the name that the
/// command uses for a method. `FromStr` takes that name, or the method's section of FIPS 186-5,
/// such as `A.1.3`. rsakit follows the standard's steps, but has no FIPS validation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Random probable primes (A.1.3). This method is the fastest, and its timing reveals the
    /// least.
    #[default]
    Probable,
    /// Probable primes built on probable auxiliary primes (A.1.6), as OpenSSL makes them.
    ProbableAuxiliary,
    /// Probable primes built on provable auxiliary primes (A.1.5).
    MixedAuxiliary,
    /// Provable primes (A.1.2), as GnuTLS makes them on request.
    Provable,
    /// Provable primes built on provable auxiliary primes (A.1.4).
    ProvableAuxiliary,
}

const NAMES: [(Method, &[&str]); 5] = [
    (Method::Probable, &["probable", "A.1.3"]),
    (Method::ProbableAuxiliary, &["probable-auxiliary", "A.1.6"]),
    (Method::MixedAuxiliary, &["mixed-auxiliary", "A.1.5"]),
    (Method::Provable, &["provable", "A.1.2"]),
    (Method::ProvableAuxiliary, &["provable-auxiliary", "A.1.4"]),
];

impl Method {
    /// Refuses a size, exponent or seed for which this method is not defined. It is not called for
    /// the default method.
    pub(crate) fn check(self, bits: usize, e: &BigUint, seed: Option<&[u8]>) -> Result<()> {
        let least = Table::for_size(bits).seed_bytes;
        let undefined = |what: String, remedy: &str| {
            let cause = format!("the method {self} is not defined for {what}");
            invalid(cause, format!("choose {remedy}, or the method probable"))
        };
        Err(match seed.map(<[u8]>::len) {
            _ if bits < STRONG_BITS || bits % 2 == 1 => {
                undefined(format!("a key of {bits} bits"), "an even size from 2048 bits up")
            }
            _ if *e < DEFAULT_EXPONENT.into() => {
                undefined(format!("the exponent {e}"), "65537 or more")
            }
            Some(_) if !matches!(self, Self::Provable | Self::ProvableAuxiliary) => invalid(
                format!("the method {self} takes no seed"),
                "leave out the seed, or choose the method provable or provable-auxiliary",
            ),
            Some(length) if length < least => invalid(
                format!(
                    "the seed is {length} bytes, but a provable key of {bits} bits needs at least {least}"
                ),
                format!("use {least} random bytes, which are {} hex digits", 2 * least),
            ),
            _ => return Ok(()),
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].1[0])
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name("method", text, &NAMES)
    }
}

/// The lengths and rounds that FIPS 186-5 requires for one size of key. Seeded keys depend on
/// `auxiliary_bits`, so those values must never change.
pub(super) struct Table {
    /// The least length of an auxiliary prime.
    pub(super) auxiliary_bits: usize,
    /// The rounds of Miller-Rabin for an auxiliary prime, and for p and q.
    pub(super) auxiliary_rounds: usize,
    pub(super) rounds: usize,
    seed_bytes: usize,
}

impl Table {
    pub(super) fn for_size(bits: usize) -> Self {
        let (auxiliary_bits, auxiliary_rounds, rounds, seed_bytes) = match bits {
            15360.. => (201, 44, 4, 64),
            7680.. => (201, 44, 4, 48),
            4096.. => (201, 44, 4, 32),
            3072.. => (171, 41, 4, 32),
            _ => (141, 38, 5, 28),
        };
        Self { auxiliary_bits, auxiliary_rounds, rounds, seed_bytes }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_standards_lengths_and_rounds() {
        let row = |bits| {
            let table = Table::for_size(bits);
            [table.auxiliary_bits, table.auxiliary_rounds, table.rounds, 8 * table.seed_bytes]
        };
        assert_eq!([2048, 3070].map(row), [[141, 38, 5, 224]; 2]);
        assert_eq!([3072, 4094].map(row), [[171, 41, 4, 256]; 2]);
        assert_eq!([4096, 7678].map(row), [[201, 44, 4, 256]; 2]);
        assert_eq!([7680, 15358].map(row), [[201, 44, 4, 384]; 2]);
        assert_eq!([15360, 16384].map(row), [[201, 44, 4, 512]; 2]);
    }
}
