//! The Chinese remainder theorem, for moduli that may share factors.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::convert::IntoInt;
use super::euclid::egcd;
use super::modulo::{check_size, modulus, residue};
use crate::heap::*;
use crate::{Error, ErrorKind, Result};

/// Solves `x = r (mod m)` for every pair `(r, m)` at once. Variable-time.
///
/// Returns the least non-negative solution `x`, and the least common multiple of the moduli.
///
/// # Errors
///
/// [`ErrorKind::NoSolution`] if the congruences contradict each other, [`ErrorKind::InvalidInput`]
/// if a modulus is not positive, and [`ErrorKind::LimitExceeded`] if the least common multiple has
/// over 65536 bits.
///
/// ```
/// use rsakit::arith::crt;
///
/// assert_eq!(crt([(2, 3), (3, 5), (2, 7)])?, (23u8.into(), 105u8.into()));
/// assert_eq!(crt([(3, 4), (5, 6)])?, (11u8.into(), 12u8.into()));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn crt<A, B>(
    congruences: impl IntoIterator<Item = (impl IntoInt<A>, impl IntoInt<B>)>,
) -> Result<(BigUint, BigUint)> {
    let checked = congruences.into_iter().map(|(r, m)| Ok((r.into_int(), modulus(m.into_int())?)));
    let (mut x, mut lcm) = (BigUint::ZERO, BigUint::one());
    for (r, m) in checked.collect::<Result<Vec<(BigInt, BigUint)>>>()? {
        // x + lcm * t = r (mod m) has a solution t exactly if the gcd divides r - x.
        let (g, inverse, _) = egcd(&lcm % &m, m.clone());
        let (steps, remainder) = residue(&(&r - BigInt::from(x.clone())), &m).div_rem(&g);
        if !remainder.is_zero() {
            let cause = format!("no solution: x = {r} (mod {m}) contradicts x = {x} (mod {lcm})");
            return Err(Error::new(ErrorKind::NoSolution, cause).with_hint(format!(
                "the remainders must agree mod {g}, which divides both moduli"
            )));
        }
        let growth = m / g;
        x += &lcm * (steps * residue(&inverse, &growth) % &growth);
        lcm *= growth;
        check_size("the least common multiple of the moduli", &lcm)?;
    }
    Ok((x, lcm))
}
