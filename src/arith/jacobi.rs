//! The Jacobi symbol, by quadratic reciprocity.

use num_bigint::BigUint;

use super::convert::IntoInt;
use super::modulo::{modulus, residue};
use super::word::low_word;
use crate::Result;
use crate::error::invalid;

/// The Jacobi symbol (a/n). It is 0 if `a` and `n` share a factor, and otherwise 1 or -1.
/// Variable-time.
///
/// # Errors
///
/// If `n` is even or not positive.
///
/// ```
/// assert_eq!(rsakit::arith::jacobi(1001, 9907)?, -1);
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn jacobi<A, B>(a: impl IntoInt<A>, n: impl IntoInt<B>) -> Result<i8> {
    let n = modulus(n.into_int())?;
    if !n.bit(0) {
        let hint = "the Jacobi symbol is defined for an odd modulus only";
        return Err(invalid(format!("the modulus {n} is even"), hint));
    }
    Ok(symbol(residue(&a.into_int(), &n), n))
}

/// (a/n) for an odd `n`.
pub(crate) fn symbol(mut a: BigUint, mut n: BigUint) -> i8 {
    let mut sign = 1;
    while n.bits() > 64 || a.bits() > 64 {
        let Some(twos) = a.trailing_zeros() else { return 0 };
        a >>= twos;
        sign *= step_sign(twos, low_word(&a), low_word(&n));
        (a, n) = (n % &a, a);
    }
    sign * word_symbol(low_word(&a), low_word(&n))
}

/// [`symbol`] for one word.
pub(crate) fn word_symbol(mut a: u64, mut n: u64) -> i8 {
    let mut sign = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        sign *= step_sign(twos.into(), a, n);
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}

/// The sign that turns (2^twos * a / n) into (n/a), from the low bits of the odd `a` and `n`.
fn step_sign(twos: u64, a: u64, n: u64) -> i8 {
    let from_twos = twos % 2 == 1 && matches!(n % 8, 3 | 5);
    let from_reciprocity = a % 4 == 3 && n % 4 == 3;
    if from_twos == from_reciprocity { 1 } else { -1 }
}
