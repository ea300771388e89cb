//! Modular exponentiation of public numbers.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::euclid::inverse;
use super::lanes::{Backend, Bases};
use super::limbs::Limbs;
use super::modulo::{MAX_NUMBER_BITS, check_size, modulus, residue};
use crate::Result;

/// `base ^ exponent mod m`. Variable-time.
///
/// A negative exponent raises the inverse of the base, and `0 ^ 0` is 1.
///
/// # Errors
///
/// If `m` is not positive, `m` or the exponent has over 65536 bits, or the exponent is negative
/// and the base has no inverse.
///
/// ```
/// assert_eq!(rsakit::arith::modpow(3, 340, 341)?, 56u8.into());
/// assert_eq!(rsakit::arith::modpow(3, -1, 10)?, 7u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn modpow(
    base: impl Into<BigInt>,
    exponent: impl Into<BigInt>,
    m: impl Into<BigInt>,
) -> Result<BigUint> {
    let m = modulus(m.into())?;
    let (sign, exponent) = exponent.into().into_parts();
    check_size("the modulus", &m)?;
    check_size("the exponent", &exponent)?;
    let base = match sign {
        Sign::Minus => inverse(base, m.clone())?,
        _ => residue(&base.into(), &m),
    };
    Ok(power(&base, &exponent, &m))
}

/// [`modpow`] for a base below a positive modulus, of any size.
pub(crate) fn power(base: &BigUint, exponent: &BigUint, m: &BigUint) -> BigUint {
    // Montgomery form needs an odd modulus, and a long exponent to repay its set-up.
    if m.bit(0) && exponent.bits() > 32 && m.bits() <= MAX_NUMBER_BITS as u64 {
        in_montgomery_form(base, exponent, m)
    } else {
        square_and_multiply(base, exponent, m)
    }
}

/// The textbook method, from the exponent's top bit down.
fn square_and_multiply(base: &BigUint, exponent: &BigUint, m: &BigUint) -> BigUint {
    let mut power = BigUint::one() % m;
    for bit in (0..exponent.bits()).rev() {
        power = &power * &power % m;
        if exponent.bit(bit) {
            power = power * base % m;
        }
    }
    power
}

fn in_montgomery_form(base: &BigUint, exponent: &BigUint, m: &BigUint) -> BigUint {
    let bits = exponent.bits() as usize;
    let [base, exponent, m] = [base, exponent, m].map(Limbs::from_biguint);
    let mut powers = Backend::PORTABLE.powers(&[&m], Bases::Each(&[&base]), &[&exponent], bits);
    powers.values()[0].to_biguint_vartime()
}
