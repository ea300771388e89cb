//! Reduction to the least non-negative residue, and the checks on a modulus.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::convert::IntoInt;
use crate::error::check_bits;
use crate::{Error, ErrorKind, Result};

/// The largest number that an operation of more than quadratic cost accepts, in bits.
pub(crate) const MAX_NUMBER_BITS: usize = 65536;

/// The remainder of `a` divided by `m`. It is from 0 to `m - 1`, even if `a` is negative.
/// Variable-time.
///
/// # Errors
///
/// If `m` is not positive.
///
/// ```
/// assert_eq!(rsakit::arith::modulo(-13, 5)?, 2u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn modulo<A, B>(a: impl IntoInt<A>, m: impl IntoInt<B>) -> Result<BigUint> {
    Ok(residue(&a.into_int(), &modulus(m.into_int())?))
}

/// Accepts `m` as a modulus.
pub(crate) fn modulus(m: BigInt) -> Result<BigUint> {
    let found = match m.into_parts() {
        (Sign::Plus, m) => return Ok(m),
        (Sign::NoSign, _) => "zero",
        (Sign::Minus, _) => "negative",
    };
    Err(Error::new(ErrorKind::InvalidInput, format!("the modulus is {found}"))
        .with_hint("give a modulus of 1 or more"))
}

/// `a mod m`, for a positive `m`.
pub(crate) fn residue(a: &BigInt, m: &BigUint) -> BigUint {
    let remainder = a.magnitude() % m;
    if a.sign() == Sign::Minus && !remainder.is_zero() { m - remainder } else { remainder }
}

/// Refuses a number past [`MAX_NUMBER_BITS`], naming it as `what`.
pub(crate) fn check_size(what: &str, n: &BigUint) -> Result<()> {
    check_bits(what, n.bits(), MAX_NUMBER_BITS, "use a smaller number")
}
