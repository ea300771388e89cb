//! Euclid's algorithm, its extended form, and the modular inverse.

use std::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::modulo::{modulus, residue};
use crate::{Error, ErrorKind, Result};

/// The greatest common divisor, with `gcd(0, 0) = 0`. Variable-time.
///
/// ```
/// assert_eq!(rsakit::arith::gcd(-12, 18), 6u8.into());
/// ```
pub fn gcd(a: impl Into<BigInt>, b: impl Into<BigInt>) -> BigUint {
    let (mut a, mut b) = (a.into().into_parts().1, b.into().into_parts().1);
    while !b.is_zero() {
        a %= &b;
        mem::swap(&mut a, &mut b);
    }
    a
}

/// Extended Euclid: `(g, x, y)` with `a * x + b * y = g = gcd(a, b)`. Variable-time.
///
/// ```
/// let (g, x, y) = rsakit::arith::egcd(240, 46);
/// assert_eq!((g, x, y), (2u8.into(), (-9).into(), 47.into()));
/// ```
pub fn egcd(a: impl Into<BigInt>, b: impl Into<BigInt>) -> (BigUint, BigInt, BigInt) {
    let (a, b) = (a.into(), b.into());
    // Each row (r, x, y) keeps r = a * x + b * y.
    let mut row = (a.abs(), a.signum(), BigInt::zero());
    let mut next = (b.abs(), BigInt::zero(), b.signum());
    while !next.0.is_zero() {
        let (quotient, rest) = row.0.div_rem(&next.0);
        let after = (rest, row.1 - &quotient * &next.1, row.2 - &quotient * &next.2);
        row = mem::replace(&mut next, after);
    }
    (row.0.into_parts().1, row.1, row.2)
}

/// The `x` in `0..m` with `a * x = 1 (mod m)`. Variable-time.
///
/// # Errors
///
/// [`ErrorKind::NoSolution`] if `a` and `m` share a factor, and [`ErrorKind::InvalidInput`] if
/// `m` is not positive.
///
/// ```
/// assert_eq!(rsakit::arith::inverse(3, 10)?, 7u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn inverse(a: impl Into<BigInt>, m: impl Into<BigInt>) -> Result<BigUint> {
    let m = modulus(m.into())?;
    let (g, x, _) = egcd(residue(&a.into(), &m), m.clone());
    if !g.is_one() {
        let cause = format!("no inverse: the number and the modulus share the factor {g}");
        return Err(Error::new(ErrorKind::NoSolution, cause)
            .with_hint("only a number coprime to the modulus has an inverse"));
    }
    Ok(residue(&x, &m))
}
