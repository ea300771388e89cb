//! The Solovay-Strassen test: for a prime n, a^((n-1)/2) is the Jacobi symbol (a/n), and not 0.

use num_bigint::BigUint;
use num_traits::One;

use super::rounds::Criterion;
use super::{Method, Round};
use crate::arith::jacobi::{symbol, word_symbol};
use crate::arith::word::WordModulus;

pub(crate) struct SolovayStrassen;

impl Criterion for SolovayStrassen {
    const METHOD: Method = Method::SolovayStrassen;

    /// The bases on which a composite n passes form a proper subgroup of the units mod n, so they
    /// are at most half of all bases.
    const BITS_PER_ROUND: Option<usize> = Some(1);

    fn exponent(n: &BigUint) -> (BigUint, u64) {
        (n >> 1, 0)
    }

    fn judge(round: &mut Round) {
        let jacobi = symbol(round.base.clone(), round.n.clone());
        round.jacobi = Some(jacobi);
        round.passed = match jacobi {
            1 => round.power.is_one(),
            -1 => &round.power + 1u8 == round.n,
            _ => false,
        };
    }

    fn passes_word(n: &WordModulus, base: u64) -> bool {
        let power = n.pow(n.enter(base), n.value() / 2);
        let symbol = || word_symbol(base, n.value());
        power == n.one() && symbol() == 1 || power == n.minus_one() && symbol() == -1
    }
}
