//! Euclid's algorithm, its extended form, the modular inverse, and modular division.

use core::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::convert::IntoInt;
use super::modulo::{modulus, residue};
use crate::{Error, ErrorKind, Result};

/// The greatest common divisor, with `gcd(0, 0) = 0`. Variable-time.
///
/// ```
/// assert_eq!(rsakit::arith::gcd(-12, 18), 6u8.into());
/// ```
pub fn gcd<A, B>(a: impl IntoInt<A>, b: impl IntoInt<B>) -> BigUint {
    let (mut a, mut b) = (a.into_int().into_parts().1, b.into_int().into_parts().1);
    while !b.is_zero() {
        if let (Ok(a), Ok(b)) = (u64::try_from(&a), u64::try_from(&b)) {
            return a.gcd(&b).into();
        }
        a %= &b;
        mem::swap(&mut a, &mut b);
    }
    a
}

/// The extended Euclidean algorithm. Returns `(g, x, y)`, where `g = gcd(a, b)` and
/// `a * x + b * y = g`. Variable-time.
///
/// ```
/// let (g, x, y) = rsakit::arith::egcd(240, 46);
/// assert_eq!((g, x, y), (2u8.into(), (-9).into(), 47.into()));
/// ```
pub fn egcd<A, B>(a: impl IntoInt<A>, b: impl IntoInt<B>) -> (BigUint, BigInt, BigInt) {
    let last = extended_euclid(&a.into_int(), &b.into_int(), |_| ());
    (last.remainder.into_parts().1, last.x, last.y)
}

/// A row of the extended Euclidean algorithm on a and b: `remainder = a * x + b * y`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EuclidRow {
    /// The remainder two rows up over the one in the row above. The first two rows have none.
    pub quotient: Option<BigInt>,
    /// What that division leaves.
    pub remainder: BigInt,
    /// The multiple of a, which in textbook RSA is phi.
    pub x: BigInt,
    /// The multiple of b, which in textbook RSA is e.
    pub y: BigInt,
}

/// Returns the row of the gcd. `watch` sees every row.
pub(crate) fn extended_euclid(
    a: &BigInt,
    b: &BigInt,
    mut watch: impl FnMut(&EuclidRow),
) -> EuclidRow {
    let given = |remainder, x, y| EuclidRow { quotient: None, remainder, x, y };
    let mut row = given(a.abs(), a.signum(), BigInt::ZERO);
    let mut next = given(b.abs(), BigInt::ZERO, b.signum());
    watch(&row);
    watch(&next);
    while !next.remainder.is_zero() {
        let (quotient, remainder) = row.remainder.div_rem(&next.remainder);
        let (x, y) = (row.x - &quotient * &next.x, row.y - &quotient * &next.y);
        row = mem::replace(&mut next, EuclidRow { quotient: Some(quotient), remainder, x, y });
        watch(&next);
    }
    row
}

/// The inverse of `a` mod `m`: the `x` in `0..m` with `a * x = 1 (mod m)`. Variable-time.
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
pub fn inverse<A, B>(a: impl IntoInt<A>, m: impl IntoInt<B>) -> Result<BigUint> {
    invert("the number", &a.into_int(), &modulus(m.into_int())?)
}

/// `a / b mod m`: `a` times the inverse of `b`. Variable-time.
///
/// # Errors
///
/// The same as for [`inverse`]`(b, m)`. If `b` and `m` share a factor, then `b * x = a (mod m)` has
/// either no solution or several, and both cases are errors.
///
/// ```
/// assert_eq!(rsakit::arith::divide(8, 3, 5)?, 1u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn divide<A, B, C>(
    a: impl IntoInt<A>,
    b: impl IntoInt<B>,
    m: impl IntoInt<C>,
) -> Result<BigUint> {
    let m = modulus(m.into_int())?;
    Ok(residue(&a.into_int(), &m) * invert("the divisor", &b.into_int(), &m)? % m)
}

/// The inverse of `a` mod a positive `m`. The error calls `a` by the name `what`.
pub(super) fn invert(what: &str, a: &BigInt, m: &BigUint) -> Result<BigUint> {
    let (g, x, _) = egcd(residue(a, m), m.clone());
    if !g.is_one() {
        let cause = format!("no inverse: {what} and the modulus share the factor {g}");
        return Err(Error::new(ErrorKind::NoSolution, cause)
            .with_hint("only a number coprime to the modulus has an inverse"));
    }
    Ok(residue(&x, m))
}
