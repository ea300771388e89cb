//! Miller-Rabin on bases that are known to decide every number below a bound.

use num_bigint::BigUint;

use crate::arith::power;

/// The least composite that passes all of [`BASES`].
pub(super) const BOUND: u128 = 3_317_044_064_679_887_385_961_981;

const BASES: [u8; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// Whether `n` is prime, if it is below [`BOUND`].
pub(super) fn decide(n: &BigUint) -> Option<bool> {
    let small = u128::try_from(n).ok().filter(|&n| n < BOUND)?;
    if let Some(&factor) = BASES.iter().find(|&&base| small.is_multiple_of(base.into())) {
        return Some(small == factor.into());
    }
    Some(small > 1 && BASES.iter().all(|&base| passes(n, &base.into())))
}

/// One round for an odd `n` above 1.
pub(super) fn passes(n: &BigUint, base: &BigUint) -> bool {
    let minus_one = n - 1u8;
    let s = minus_one.trailing_zeros().unwrap_or(0);
    let first = power(base, &(&minus_one >> s), n);
    first.bits() == 1
        || std::iter::successors(Some(first), |x| Some(x * x % n))
            .take(s as usize)
            .any(|x| x == minus_one)
}
