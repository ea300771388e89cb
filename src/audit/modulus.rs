//! The checks that need only n and e. Anyone could run them, so nothing here is secret.

use std::sync::LazyLock;

use dashu_int::UBig;
use dashu_int::ops::{Gcd, NthRoot, SquareRootRem};
use num_bigint::BigUint;

use super::batch_gcd::convert;
use super::finding::{Finding, Kind};
use super::roca;
use crate::arith::modulo::STRONG_BITS;
use crate::key::public::{DEFAULT_EXPONENT, exponent_fault};
use crate::key::stored::Stored;
use crate::lanes::Backend;
use crate::primality::is_prime;
use crate::run::tables::odd_primes_below;
use crate::search::miller_rabin;
use crate::secret::limbs::Limbs;

/// A factor of up to this many bits counts as small.
const SMALL_BITS: u32 = 16;

/// How many steps of Fermat's method to take. They find primes that differ by up to
/// sqrt(8 * steps) * n^(1/4), so more steps would gain very little.
const FERMAT_STEPS: usize = 100;

/// The product of the small odd primes.
static SMALL_PRIMES: LazyLock<UBig> =
    LazyLock::new(|| odd_primes_below(1 << SMALL_BITS).into_iter().map(UBig::from).product());

/// The findings for each of `keys`. There may be as many of those as the back end has lanes.
pub(super) fn check(keys: &[Stored], backend: Backend) -> Vec<Vec<Finding>> {
    // One round of Miller-Rabin, with a modulus in each lane, shows that nearly all are composite.
    // The round needs an odd number above 1, so 9 takes the place of any other modulus.
    let usable = |n: &BigUint| n.bit(0) && n.bits() > 1;
    let limbs = |n: &BigUint| if usable(n) { Limbs::from_biguint(n) } else { Limbs::from_word(9) };
    let moduli: Vec<Limbs> = keys.iter().map(|key| limbs(&key.n)).collect();
    let screened = miller_rabin::screen(backend, moduli.iter());

    let findings = |(Stored { n, e, .. }, maybe_prime): (&Stored, bool)| {
        let mut findings: Vec<Finding> = size(n).into_iter().chain(exponent(n, e)).collect();
        if !usable(n) {
            let fault = if n.bit(0) { "the modulus n is 1" } else { "the modulus n is even" };
            findings.push(Finding::invalid(Kind::Modulus, fault));
        } else if maybe_prime && is_prime(n) {
            let fault = "the modulus n is prime, so anyone can work out the private key";
            findings.push(Finding::invalid(Kind::Modulus, fault));
        } else {
            findings.extend(factorable(n));
        }
        findings
    };
    keys.iter().zip(screened).map(findings).collect()
}

fn size(n: &BigUint) -> Option<Finding> {
    let bits = n.bits() as usize;
    if bits < STRONG_BITS {
        let text = format!("the key has only {bits} bits; use {STRONG_BITS} or more");
        return Some(Finding::weak(Kind::Size, text));
    }
    let text =
        || format!("its {bits} bits are not a whole number of bytes, which some tools refuse");
    (!bits.is_multiple_of(8)).then(|| Finding::note(Kind::Size, text()))
}

fn exponent(n: &BigUint, e: &BigUint) -> Option<Finding> {
    if let Some(fault) = exponent_fault(e, Some(n)) {
        return Some(Finding::invalid(Kind::PublicExponent, fault));
    }
    let text = || format!("the public exponent e is only {e}; use {DEFAULT_EXPONENT}");
    (*e < DEFAULT_EXPONENT.into()).then(|| Finding::weak(Kind::PublicExponent, text()))
}

/// Tries the known shortcuts to factoring `n`, which is odd and composite.
fn factorable(n: &BigUint) -> Vec<Finding> {
    let (mut findings, number) = (Vec::new(), convert(n));
    if !(&*SMALL_PRIMES % &number).gcd(&number).is_one() {
        let text = format!("the modulus has a factor below 2^{SMALL_BITS}");
        findings.push(Finding::weak(Kind::SmallFactor, text));
    }
    if is_power(&number, n.bits() as u32) {
        let fault = "the modulus n is a perfect power, and not a product of distinct primes";
        findings.push(Finding::invalid(Kind::Modulus, fault));
    } else if fermat_splits(&number) {
        let text = "its primes are so close that anyone can find them, by Fermat's method";
        findings.push(Finding::weak(Kind::ClosePrimes, text));
    }
    if roca::has_pattern(n) {
        let text =
            "the modulus has the ROCA pattern (CVE-2017-15361) of a flawed smart card or TPM";
        findings.push(Finding::weak(Kind::Roca, text));
    }
    findings
}

/// Whether n, of `bits` bits, is a perfect power. High powers are not tried: their roots are small,
/// and so are found as small factors.
fn is_power(n: &UBig, bits: u32) -> bool {
    let degrees = odd_primes_below((bits / SMALL_BITS + 1).max(4)).into_iter().chain([2]);
    degrees
        .map(|degree| degree as usize)
        .any(|degree| NthRoot::nth_root(n, degree).pow(degree) == *n)
}

/// Whether Fermat's method factors n: that is, whether a^2 - n is a square for some a just above
/// the square root of n. n itself must not be a square.
fn fermat_splits(n: &UBig) -> bool {
    let mut a = n.sqrt_rem().0 + 1u8;
    let mut excess = a.sqr() - n;
    (0..FERMAT_STEPS).any(|_| {
        let is_square = excess.sqrt_rem().1.is_zero();
        excess += (&a << 1) + 1u8;
        a += 1u8;
        is_square
    })
}
