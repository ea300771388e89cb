//! Reduction to the least non-negative residue, and the checks on a modulus.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::convert::IntoInt;
use crate::error::{check_bits, invalid};
use crate::{Error, ErrorKind, Result};

/// The largest number that an operation of more than quadratic cost accepts, in bits.
pub(crate) const MAX_NUMBER_BITS: usize = 65536;

/// A key or a Diffie-Hellman group is weak if its modulus is below this size.
pub(crate) const STRONG_BITS: usize = 2048;

/// The least size of a new key or Diffie-Hellman group, even if weak ones are allowed.
const LEAST_BITS: usize = 512;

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
    Err(invalid(format!("the modulus is {found}"), "give a modulus of 1 or more"))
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

/// Refuses to make a modulus of over `most` bits, or one that is too small. `what` names the thing
/// that is being made, such as "a key".
pub(crate) fn check_new_modulus(
    what: &str,
    bits: usize,
    most: usize,
    allow_weak: bool,
) -> Result<()> {
    Err(if !(LEAST_BITS..=most).contains(&bits) {
        let cause =
            format!("cannot make {what} of {bits} bits: the limits are {LEAST_BITS} and {most}");
        Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint("the usual sizes are 2048, 3072 and 4096")
    } else if bits < STRONG_BITS && !allow_weak {
        Error::new(ErrorKind::WeakKey, format!("{what} of {bits} bits is weak"))
            .with_hint("choose 2048 bits or more, or allow a weak size")
    } else {
        return Ok(());
    })
}
