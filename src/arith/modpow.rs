//! Modular exponentiation of public numbers.

use num_bigint::{BigUint, Sign};

use super::batch::Batch;
use super::convert::IntoInt;
use super::euclid::invert;
use super::modulo::{check_size, modulus, residue};
use super::word::{WordModulus, from_words, low_word};
use crate::Result;
use crate::heap::*;
use crate::lanes::Backend;

/// Modular exponentiation: `base` to the power `exponent`, mod `m`. Variable-time.
///
/// With a negative exponent `-k`, the result is the inverse of the base to the power `k`. Zero to
/// the power zero counts as 1.
///
/// # Errors
///
/// If `m` is not positive, if `m` or the exponent has over 65536 bits, or if the exponent is
/// negative and the base has no inverse.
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
    powers(core::slice::from_ref(base), exponent, m).swap_remove(0)
}

/// [`power`] for several bases, a vector of them at a time.
pub(crate) fn powers(bases: &[BigUint], exponent: &BigUint, m: &BigUint) -> Vec<BigUint> {
    if let (Some(m), Ok(exponent)) = (WordModulus::of(m), u64::try_from(exponent)) {
        let power = |base: &BigUint| m.leave(m.pow(m.enter(low_word(base)), exponent)).into();
        return bases.iter().map(power).collect();
    }
    // Montgomery form needs an odd modulus, and does not repay a square or two.
    if let Ok(exponent @ ..4) = u32::try_from(exponent) {
        return bases.iter().map(|base| base.pow(exponent) % m).collect();
    } else if !m.bit(0) {
        return bases.iter().map(|base| base.modpow(exponent, m)).collect();
    }
    let backend = Backend::current_or_fastest();
    let mut powers = Vec::with_capacity(bases.len());
    for bases in bases.chunks(Batch::capacity(backend, m)) {
        let words = Batch::raise(backend, bases, exponent, m).values();
        powers.extend(words.chunks(m.iter_u64_digits().len()).map(from_words));
    }
    powers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::secret::tests::{all_ones, generator, random_bits};

    #[test]
    fn agrees_with_num_bigint_for_every_width_and_shape_of_exponent() {
        let mut random = generator(0);
        let mut draw = |bits| random_bits(&mut random, bits);
        let one = BigUint::from(1u8);
        let mut exponents = [3, 18, 25, 64, 81, 241, 700].map(&mut draw).to_vec();
        exponents.extend([all_ones(130), &one << 128, (&one << 200) + 1u8, 65537u32.into()]);
        for bits in [1, 20, 65, 128, 190, 256, 257, 384, 512, 768, 769] {
            let m = draw(bits) | &one | &one << (bits - 1);
            let bases = [draw(bits) % &m, &m - 1u8, BigUint::ZERO, 2u8 % &m, draw(bits) % &m];
            for exponent in &exponents {
                let expected = bases.each_ref().map(|base| base.modpow(exponent, &m));
                assert_eq!(powers(&bases, exponent, &m), expected, "{exponent}, {m}");
            }
        }
    }
}
