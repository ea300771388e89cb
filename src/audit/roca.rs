//! The ROCA pattern (Nemec, Sys, Svenda, Klinec and Matyas, 2017; CVE-2017-15361).
//!
//! The flawed generator's primes are powers of 65537 modulo a product of the first primes, which
//! at every key size goes at least to 167. So are their products. Of other moduli, fewer than one
//! in 2^150 is.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::run::tables::odd_primes_below;

const GENERATOR: u32 = 65537;

pub(super) fn has_pattern(n: &BigUint) -> bool {
    // Each prime fixes the exponent modulo the generator's order there.
    let mut congruences = Vec::new();
    odd_primes_below(168).into_iter().all(|prime| {
        let next = |power: &u32| Some(power * GENERATOR % prime).filter(|&power| power != 1);
        let powers: Vec<u32> = std::iter::successors(Some(1), next).collect();
        let residue = (n % prime).iter_u32_digits().next().unwrap_or(0);
        let Some(exponent) = powers.iter().position(|&power| power == residue) else {
            return false;
        };
        congruences.push((exponent, powers.len()));
        // Congruences have a common solution if each two do.
        congruences
            .iter()
            .all(|&(other, order)| exponent.abs_diff(other) % order.gcd(&powers.len()) == 0)
    })
}
