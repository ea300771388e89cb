//! The Miller-Rabin test: mod a prime, the only square roots of 1 are 1 and -1.
//!
//! Write n - 1 = d * 2^s with d odd, and square a^d repeatedly to get a^d, a^2d, ... a^(n-1). If n
//! is prime, the last term is 1. So the sequence either starts at 1, or reaches -1 before its last
//! term.

use num_bigint::BigUint;
use num_traits::One;

use super::rounds::Criterion;
use super::{Method, Round};
use crate::arith::batch::Batch;
use crate::arith::word::WordModulus;
use crate::lanes::Backend;

pub(crate) struct MillerRabin;

impl Criterion for MillerRabin {
    const METHOD: Method = Method::MillerRabin;

    /// A composite passes on at most a quarter of the bases (Monier and Rabin).
    const BITS_PER_ROUND: Option<usize> = Some(2);

    fn exponent(n: &BigUint) -> (BigUint, u64) {
        let minus_one = n - 1u8;
        let s = minus_one.trailing_zeros().unwrap_or(0);
        (minus_one >> s, s)
    }

    fn judge(round: &mut Round) {
        let minus_one = &round.n - 1u8;
        let mut x = round.power.clone();
        round.passed = x.is_one();
        for _ in 0..round.squarings {
            round.passed |= x == minus_one;
            if round.passed {
                return;
            }
            let square = &x * &x % &round.n;
            if square.is_one() {
                round.root = Some(x);
                return;
            }
            x = square;
        }
    }

    fn passes_word(n: &WordModulus, base: u64) -> bool {
        let s = (n.value() - 1).trailing_zeros();
        let first = n.pow(n.enter(base), n.value() >> s);
        let sequence = core::iter::successors(Some(first), |&x| Some(n.mul(x, x)));
        first == n.one() || sequence.take(s as usize).any(|x| x == n.minus_one())
    }

    /// [`judge`](Self::judge) squares with a division each time, which is slow if s is large, as it
    /// is for k * 2^s + 1. For such a number, [`all_pass`] does the squarings in Montgomery form.
    fn all_pass_quickly(n: &BigUint, bases: &[BigUint]) -> bool {
        32 * Self::exponent(n).1 > n.bits() && all_pass(Backend::current_or_fastest(), n, bases)
    }
}

/// Whether an odd `n` passes on all of `bases`. There must be few enough to fit in one [`Batch`].
pub(crate) fn all_pass(backend: Backend, n: &BigUint, bases: &[BigUint]) -> bool {
    let ((d, s), minus_one) = (MillerRabin::exponent(n), (n - 1u8).to_u64_digits());
    let mut powers = Batch::raise(backend, bases, &d, n);
    let mut passed = vec![false; bases.len()];
    for j in 0..s {
        if j > 0 {
            powers.square();
        }
        for (passed, x) in passed.iter_mut().zip(powers.values().chunks(minus_one.len())) {
            let is_one = x[0] == 1 && x[1..].iter().all(|&word| word == 0);
            *passed |= x == minus_one || j == 0 && is_one;
        }
        if !passed.contains(&false) {
            return true;
        }
    }
    false
}
