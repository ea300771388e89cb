//! The ROCA pattern (Nemec, Sys, Svenda, Klinec and Matyas, 2017; CVE-2017-15361).
//!
//! Let M be the product of the primes up to 167. At every key size, each prime from the flawed
//! generator is a power of 65537 mod M, and so the modulus is one too. Fewer than one in 2^150 of
//! other moduli are.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::run::tables::odd_primes_below;

const GENERATOR: u32 = 65537;

/// Whether n is a power of 65537 mod M.
pub(super) fn has_pattern(n: &BigUint) -> bool {
    // If n is 65537^k, each small prime gives k modulo the order of 65537 mod that prime.
    let mut congruences = Vec::new();
    odd_primes_below(168).into_iter().all(|prime| {
        let next = |power: &u32| Some(power * GENERATOR % prime).filter(|&power| power != 1);
        let powers: Vec<u32> = std::iter::successors(Some(1), next).collect();
        let residue = (n % prime).iter_u32_digits().next().unwrap_or(0);
        let Some(exponent) = powers.iter().position(|&power| power == residue) else {
            return false;
        };
        congruences.push((exponent, powers.len()));
        // One k fits all these congruences if each pair of them has a solution.
        congruences
            .iter()
            .all(|&(other, order)| exponent.abs_diff(other) % order.gcd(&powers.len()) == 0)
    })
}
