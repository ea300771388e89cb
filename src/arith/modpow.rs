//! Modular exponentiation of public numbers.

use num_bigint::{BigUint, Sign};
use num_traits::One;

use super::convert::IntoInt;
use super::euclid::invert;
use super::modulo::{MAX_NUMBER_BITS, check_size, modulus, residue};
use super::word::{WordModulus, low_word};
use crate::Result;
use crate::lanes::{Backend, Bases};
use crate::secret::limbs::Limbs;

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
pub fn modpow<A, B, C>(
    base: impl IntoInt<A>,
    exponent: impl IntoInt<B>,
    m: impl IntoInt<C>,
) -> Result<BigUint> {
    let m = modulus(m.into_int())?;
    let (sign, exponent) = exponent.into_int().into_parts();
    check_size("the modulus", &m)?;
    check_size("the exponent", &exponent)?;
    let base = match sign {
        Sign::Minus => invert("the base", &base.into_int(), &m)?,
        _ => residue(&base.into_int(), &m),
    };
    Ok(power(&base, &exponent, &m))
}

/// [`modpow`] for a base below a positive modulus, of any size.
pub(crate) fn power(base: &BigUint, exponent: &BigUint, m: &BigUint) -> BigUint {
    powers(std::slice::from_ref(base), exponent, m).swap_remove(0)
}

/// [`power`] for several bases, a vector of them at a time.
pub(crate) fn powers(bases: &[BigUint], exponent: &BigUint, m: &BigUint) -> Vec<BigUint> {
    if let (Some(m), Ok(exponent)) = (WordModulus::of(m), u64::try_from(exponent)) {
        let power = |base: &BigUint| m.leave(m.pow(m.enter(low_word(base)), exponent)).into();
        return bases.iter().map(power).collect();
    }
    // Montgomery form needs an odd modulus, and a long exponent to repay its set-up.
    if m.bit(0) && exponent.bits() > 32 && m.bits() <= MAX_NUMBER_BITS as u64 {
        let backend: Backend = Backend::current_or_fastest().for_count(bases.len());
        bases
            .chunks(backend.lanes())
            .flat_map(|bases| on_lanes(backend, bases, exponent, m))
            .collect()
    } else {
        bases.iter().map(|base| square_and_multiply(base, exponent, m)).collect()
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

fn on_lanes(backend: Backend, bases: &[BigUint], exponent: &BigUint, m: &BigUint) -> Vec<BigUint> {
    let (count, bits) = (bases.len(), exponent.bits() as usize);
    let all_two = bases.iter().all(|base| u8::try_from(base) == Ok(2));
    let bases: Vec<Limbs> = bases.iter().map(Limbs::from_biguint).collect();
    let bases: Vec<&Limbs> = bases.iter().collect();
    let bases = if all_two { Bases::Two } else { Bases::Each(&bases) };
    let [exponent, m] = [exponent, m].map(Limbs::from_biguint);
    let mut powers = backend.powers(&vec![&m; count], bases, &vec![&exponent; count], bits);
    powers.values().iter().map(Limbs::to_biguint_vartime).collect()
}
