//! The strong Lucas test, with Selfridge's parameters.
//!
//! For a prime n with (D/n) = -1 and n + 1 = d * 2^s, U(d) = 0 or some V(d * 2^r) = 0 with r < s.
//!
//! It is worked out on W(k) = V(2k) / Q^k, which takes a square and a product for each bit. With
//! a and b the roots of x^2 - Px + Q, and g = a / b, W(k) is g^k + g^-k. So:
//!
//! - U(d) = 0 or V(d) = 0 just if g^d is 1 or -1, and as D has an inverse, that is just if
//!   W(d) and W(d + 1) are W(0) and W(1), or the negatives of both;
//! - V(d * 2^r) = 0 just if W(d * 2^(r - 1)) = 0.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::arith::jacobi::word_symbol;
use crate::arith::ring::Ring;
use crate::arith::word::remainder;

/// Most numbers have a D below this, and so are spared the search for a square root.
const USUAL_D: u64 = 21;

/// The first D of 5, -7, 9, -11... with (D/n) = -1, or else a proper factor of the odd `n`.
pub(super) fn discriminant(n: &BigUint) -> Result<i64, BigUint> {
    let root = || Some(n.sqrt()).filter(|root| root * root == *n);
    let mut size = 5;
    loop {
        // Each D is 1 mod 4, so (D/n) = (n/|D|).
        let n_mod_size = remainder(n, size);
        match word_symbol(n_mod_size, size) {
            -1 => return Ok(if size % 4 == 1 { size as i64 } else { -(size as i64) }),
            0 if *n != n_mod_size.gcd(&size).into() => {
                return Err(root().unwrap_or_else(|| n_mod_size.gcd(&size).into()));
            }
            // For a square the symbol is never -1.
            _ if size == USUAL_D => root().map_or(Ok(()), Err)?,
            _ => {}
        }
        size += 2;
    }
}

/// The test with P = 1 and Q = (1 - D) / 4.
pub(super) fn passes(n: &BigUint, discriminant: i64) -> bool {
    // Mod a prime that divides Q, every U(k) and V(k) is 1.
    let Some(q_inverse) = small_inverse((1 - discriminant) / 4, n) else { return false };
    // W(0) = 2 and W(1) = P^2 / Q - 2.
    let first = [BigUint::from(2u8), (q_inverse + n - 2u8) % n];
    let negatives = first.each_ref().map(|w| (n - w) % n);
    let mut ring = Ring::new(n);
    let mut pair = first.each_ref().map(|w| ring.enter(w)).concat();
    let [minus_two, minus_w1] = &negatives.each_ref().map(|w| ring.enter(w));
    let plus_one = n + 1u8;
    let s = plus_one.trailing_zeros().unwrap_or(0);

    // The pair is W(k) and W(k + 1), as k takes on the bits of d from the top.
    for bit in (s..plus_one.bits()).rev() {
        let (low, high) = pair.split_at_mut(ring.width());
        let (even, odd) = if plus_one.bit(bit) { (high, low) } else { (low, high) };
        // W(2k + 1) = W(k) * W(k + 1) - W(1), and W(2k) = W(k)^2 - 2.
        ring.multiplier.multiply(odd, even);
        ring.multiplier.square(even, 1);
        ring.multiplier.add(odd, minus_w1);
        ring.multiplier.add(even, minus_two);
    }
    let last = ring.leave(&pair);
    if last == ring.side_by_side(&first) || last == ring.side_by_side(&negatives) {
        return true;
    }
    let w = &mut pair[..ring.width()];
    for _ in 1..s {
        if ring.leave(w).iter().all(|&word| word == 0) {
            return true;
        }
        ring.multiplier.square(w, 1);
        ring.multiplier.add(w, minus_two);
    }
    false
}

/// 1/q mod n, if there is one: (kn + 1) / q, for the k that makes that whole.
fn small_inverse(q: i64, n: &BigUint) -> Option<BigUint> {
    let size = q.unsigned_abs();
    let n_mod_size = remainder(n, size);
    let k = (0..size).find(|k| (k * n_mod_size + 1).is_multiple_of(size))?;
    let inverse = (n * k + 1u8) / size;
    Some(if q < 0 { n - inverse } else { inverse })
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

    #[test]
    fn tells_primes_from_composites_at_several_widths() {
        // For 2^k - 1 the test is all doublings, and for 2^k - c it is nearly all ladder.
        let primes = [(89, 1), (127, 1), (521, 1), (128, 159), (192, 237), (255, 19), (512, 569)];
        let composites = [(67, 1), (257, 1), (128, 157), (255, 21), (512, 567)];
        let accepts = |(k, c): (u32, u32)| {
            let n = (BigUint::from(1u8) << k) - c;
            discriminant(&n).is_ok_and(|d| passes(&n, d))
        };
        assert_eq!((primes.map(accepts), composites.map(accepts)), ([true; 7], [false; 5]));
    }

    #[test]
    fn a_square_gives_its_root() {
        for root in [3u64, 35, 1093, (1 << 61) - 1].map(BigUint::from) {
            assert_eq!(discriminant(&(&root * &root)), Err(root));
        }
    }
}
