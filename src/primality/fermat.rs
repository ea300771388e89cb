//! Fermat's test: for a prime n, a^(n-1) = 1 (mod n).

use num_bigint::BigUint;
use num_traits::One;

use super::rounds::Criterion;
use super::{Method, Round};
use crate::arith::word::WordModulus;

pub(crate) struct Fermat;

impl Criterion for Fermat {
    const METHOD: Method = Method::Fermat;

    /// There is no bound, as a Carmichael number with large factors passes on nearly every base.
    const BITS_PER_ROUND: Option<usize> = None;

    fn exponent(n: &BigUint) -> (BigUint, u64) {
        (n - 1u8, 0)
    }

    fn judge(round: &mut Round) {
        round.passed = round.power.is_one();
    }

    fn passes_word(n: &WordModulus, base: u64) -> bool {
        n.pow(n.enter(base), n.value() - 1) == n.one()
    }
}
