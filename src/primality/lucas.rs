//! The strong Lucas test, with Selfridge's parameters.
//!
//! For a prime n with (D/n) = -1 and n + 1 = d * 2^s, U(d) = 0 or some V(d * 2^r) = 0 with r < s.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::gcd;
use crate::arith::jacobi::symbol;
use crate::arith::modulo::residue;

/// The first D of 5, -7, 9, -11... with (D/n) = -1, or else a proper factor of the odd `n`.
pub(super) fn discriminant(n: &BigUint) -> Result<i64, BigUint> {
    // For a square the symbol is never -1.
    let root = n.sqrt();
    if &root * &root == *n {
        return Err(root);
    }
    let mut d: i64 = 5;
    loop {
        let reduced = residue(&d.into(), n);
        match symbol(reduced.clone(), n.clone()) {
            -1 => return Ok(d),
            0 if !reduced.is_zero() => return Err(gcd(reduced, n.clone())),
            _ => d = -(d + 2 * d.signum()),
        }
    }
}

/// The test with P = 1 and Q = (1 - D) / 4.
pub(super) fn passes(n: &BigUint, discriminant: i64) -> bool {
    let n = &BigInt::from(n.clone());
    let q = (1 - discriminant) / 4;
    let plus_one = (n + 1u8).into_parts().1;
    let s = plus_one.trailing_zeros().unwrap_or(0);
    // Only zero is looked for, so remainders may keep their signs.
    let halve = |x: BigInt| (if x.bit(0) { x + n } else { x } >> 1u8) % n;
    let double =
        |v: &BigInt, q_power: &BigInt| ((v * v - q_power * 2u8) % n, q_power * q_power % n);

    // U(k), V(k) and Q^k, as k takes on the bits of d from the top.
    let (mut u, mut v, mut q_power) = (BigInt::from(1), BigInt::from(1), BigInt::from(q));
    for bit in (s..plus_one.bits() - 1).rev() {
        u = u * &v % n;
        (v, q_power) = double(&v, &q_power);
        if plus_one.bit(bit) {
            (u, v) = (halve(&u + &v), halve(u * discriminant + v));
            q_power = q_power * q % n;
        }
    }
    let doublings =
        std::iter::successors(Some((v, q_power)), |(v, q_power)| Some(double(v, q_power)));
    u.is_zero() || doublings.take(s as usize).any(|(v, _)| v.is_zero())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primality::deterministic::is_prime_word;

    #[test]
    fn is_wrong_for_just_the_strong_lucas_pseudoprimes() {
        let accepts = |n: u64| discriminant(&n.into()).is_ok_and(|d| passes(&n.into(), d));
        let wrong: Vec<u64> =
            (5..60_000).step_by(2).filter(|&n| accepts(n) != is_prime_word(n)).collect();
        assert_eq!(wrong, [5459, 5777, 10877, 16109, 18971, 22499, 24569, 25199, 40309, 58519]);
    }
}
