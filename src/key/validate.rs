//! The one validator that every private key goes through. It is cheap, because it does not test
//! whether the primes are prime.

use core::fmt::Display;

use super::private::{Factor, combining_order};
use super::public::invalid_key;
use super::{PrivateKey, PublicKey};
use crate::heap::*;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::{Error, ErrorKind, Result};

/// The most primes in a key. That is far more than any tool makes, and few enough to keep
/// validation cheap.
pub(super) const MAX_PRIMES: usize = 32;

impl PrivateKey {
    /// Checks that the numbers make a key, and derives its CRT values from them.
    pub(crate) fn validated(public: PublicKey, d: &Limbs, primes: &[Limbs]) -> Result<Self> {
        let n = public.montgomery.value();
        let e = Limbs::from_biguint(public.exponent());
        let primes: Vec<Limbs> = primes.iter().map(Limbs::trimmed).collect();
        // Lengths come first, so that no work is done on numbers of unbounded size.
        if least_product_bits(&primes)? > public.bits() {
            return Err(invalid_key(NOT_THE_PRODUCT));
        }
        require(d.less_than(n), "the private exponent d is not below the modulus")?;
        let d = d.resized(n.width());

        let mut product = Limbs::from_word(1);
        let mut factors = Vec::new();
        for prime in combining_order(primes.len()).map(|i| &primes[i]) {
            require(prime.is_odd(), NOT_THE_PRODUCT)?;
            let (coefficient, coprime) = if factors.is_empty() {
                (product.clone(), Choice::YES)
            } else {
                product.inverse(prime)
            };
            require(coprime, "two of its primes are equal or share a factor")?;
            factors.push(Factor {
                exponent: d.rem(&prime.sub_word(1)),
                prime: prime.clone(),
                coefficient,
            });
            product = product.mul(prime).trimmed();
        }
        factors.swap(0, 1);
        require(product.equals(n), NOT_THE_PRODUCT)?;
        for factor in &factors {
            let one = e.mul(&factor.exponent).rem(&factor.prime.sub_word(1));
            require(one.equals_word(1), "the private exponent d is not the inverse of e")?;
        }
        Ok(Self { public, d, factors })
    }
}

/// The fewest bits that the product of `primes` can have. Fails if they are too few, too many or
/// too small to be a key's.
pub(super) fn least_product_bits(primes: &[Limbs]) -> Result<usize> {
    check_prime_count(primes.len())?;
    if primes.len() < 2 || primes.iter().any(|prime| prime.public_bits() < 2) {
        return Err(invalid_key("it needs at least two primes, each above 1"));
    }
    Ok(primes.iter().map(|prime| prime.public_bits() - 1).sum::<usize>() + 1)
}

pub(super) fn check_prime_count(count: usize) -> Result<()> {
    if count > MAX_PRIMES {
        return Err(too_many_primes(format_args!("{MAX_PRIMES} primes")));
    }
    Ok(())
}

pub(super) fn too_many_primes(limit: impl Display) -> Error {
    Error::new(ErrorKind::LimitExceeded, format!("the key is past the limit of {limit}"))
        .with_hint("no usual tool writes such a key; restore it from a copy, or make a new one")
}

const NOT_THE_PRODUCT: &str = "the modulus n is not the product of its primes";

fn require(condition: Choice, fault: &str) -> Result<()> {
    // The verdict may be public, because every valid key meets every condition.
    if condition.declassify() { Ok(()) } else { Err(invalid_key(fault)) }
}
