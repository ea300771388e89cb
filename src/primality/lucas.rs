//! The strong Lucas test, with Selfridge's parameters.
//!
//! U and V are the Lucas sequences with the parameters P and Q, and D = P^2 - 4Q. Write
//! n + 1 = d * 2^s with d odd. If n is prime and the Jacobi symbol (D/n) is -1, then mod n either
//! U(d) = 0, or V(d * 2^r) = 0 for some r below s.
//!
//! The code computes neither U nor V, but W(k) = V(2k) / Q^k, which costs only one square and one
//! product for each bit of d. Let a and b be the roots of x^2 - Px + Q, and g = a / b. Then
//! W(k) = g^k + g^-k, and the conditions above become:
//!
//! - U(d) = 0 or V(d) = 0 if and only if g^d is 1 or -1. Since D has an inverse mod n, that is so
//!   if and only if the pair W(d), W(d + 1) equals the pair W(0), W(1), or its negative.
//! - For r of 1 or more, V(d * 2^r) = 0 if and only if W(d * 2^(r - 1)) = 0.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::arith::jacobi::word_symbol;
use crate::arith::ring::Ring;
use crate::arith::word::remainder;

/// A square has no suitable D, so the search for one must check whether n is a square. It does that
/// only once |D| has reached this value, since most numbers find their D sooner.
const SQUARE_CHECK_AT: u64 = 21;

/// The first D of 5, -7, 9, -11... with (D/n) = -1, for an odd `n`. The error is a proper factor of
/// `n`, if the search meets one first.
pub(super) fn discriminant(n: &BigUint) -> Result<i64, BigUint> {
    let root = || Some(n.sqrt()).filter(|root| root * root == *n);
    let mut magnitude = 5;
    loop {
        // Each D is 1 mod 4, so by quadratic reciprocity (D/n) = (n/|D|).
        let residue = remainder(n, magnitude);
        match word_symbol(residue, magnitude) {
            -1 => {
                return Ok(if magnitude % 4 == 1 { magnitude as i64 } else { -(magnitude as i64) });
            }
            0 if *n != residue.gcd(&magnitude).into() => {
                return Err(root().unwrap_or_else(|| residue.gcd(&magnitude).into()));
            }
            // For a square the symbol is never -1.
            _ if magnitude == SQUARE_CHECK_AT => root().map_or(Ok(()), Err)?,
            _ => {}
        }
        magnitude += 2;
    }
}

/// Whether `n` passes the test with P = 1 and Q = (1 - D) / 4, where D is `discriminant`.
pub(super) fn passes(n: &BigUint, discriminant: i64) -> bool {
    // If Q has no inverse, some prime divides both Q and n. Mod that prime, U(k) and V(k) are 1 for
    // every k above 0, so n fails.
    let Some(q_inverse) = small_inverse((1 - discriminant) / 4, n) else { return false };
    // W(0) = 2 and W(1) = P^2 / Q - 2.
    let first = [BigUint::from(2u8), (q_inverse + n - 2u8) % n];
    let negatives = first.each_ref().map(|w| (n - w) % n);
    let mut ring = Ring::new(n);
    let mut pair = first.each_ref().map(|w| ring.enter(w)).concat();
    let [minus_two, minus_w1] = &negatives.each_ref().map(|w| ring.enter(w));
    let plus_one = n + 1u8;
    let s = plus_one.trailing_zeros().unwrap_or(0);

    // `pair` holds W(k) and W(k + 1). k starts at 0, and each step appends the next bit of d to it.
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

/// The inverse of a small `q` mod `n`, if it has one. That is (kn + 1) / q, for the k that makes
/// the division exact.
fn small_inverse(q: i64, n: &BigUint) -> Option<BigUint> {
    let magnitude = q.unsigned_abs();
    let residue = remainder(n, magnitude);
    let k = (0..magnitude).find(|k| (k * residue + 1).is_multiple_of(magnitude))?;
    let inverse = (n * k + 1u8) / magnitude;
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
        // For 2^k - 1, d is 1 and the work is in the last loop. For the others it is in the first.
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
