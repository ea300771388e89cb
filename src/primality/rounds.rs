//! What Fermat, Solovay-Strassen and Miller-Rabin share: try bases until one is a witness.

use core::iter;

use num_bigint::BigUint;

use super::{Answer, Method, Round, Verdict};
use crate::arith::powers;
use crate::arith::word::{WordModulus, low_word};
use crate::heap::*;
use crate::lanes::Backend;
use crate::secret::random::Random;

/// What one of those tests checks: a congruence that holds for every odd prime and every base.
pub(crate) trait Criterion {
    const METHOD: Method;

    /// `Some(k)` if a composite passes a round on a random base with probability at most 2^-k.
    const BITS_PER_ROUND: Option<usize>;

    /// The exponent to which a base is raised, and how many times that power is then squared.
    fn exponent(n: &BigUint) -> (BigUint, u64);

    /// Decides from `round.power` whether the round passes, and records that in `round`.
    fn judge(round: &mut Round);

    /// Whether an `n` that fits in one word passes on `base`. It keeps no working, and so is
    /// faster.
    fn passes_word(n: &WordModulus, base: u64) -> bool;

    /// An optional shortcut, which returns true only if `n` passes on every base. False proves
    /// nothing: the caller then runs each round in full.
    fn all_pass_quickly(_n: &BigUint, _bases: &[BigUint]) -> bool {
        false
    }
}

/// Tries `bases` on an odd `n` of at least 5, and stops at the first witness. The bases are taken a
/// batch at a time, one for each lane.
#[inline(never)]
pub(crate) fn on_bases<C: Criterion>(
    n: &BigUint,
    bases: &mut dyn Iterator<Item = BigUint>,
    explain: bool,
) -> Verdict {
    let mut verdict = Verdict::new(Answer::ProbablyPrime, C::METHOD);
    let word = WordModulus::of(n);
    let lanes = if word.is_some() { 1 } else { Backend::current_or_fastest().lanes() };
    let mut batch = Vec::new();
    loop {
        batch.clear();
        batch.extend(bases.take(lanes));
        if batch.is_empty() {
            return verdict;
        }
        let all_pass = || match &word {
            Some(n) => C::passes_word(n, low_word(&batch[0])),
            None => C::all_pass_quickly(n, &batch),
        };
        if !explain && all_pass() {
            verdict.rounds += batch.len();
            continue;
        }
        for round in worked::<C>(n, &batch) {
            verdict.rounds += 1;
            if !round.passed {
                verdict.answer = Answer::Composite;
                (verdict.witness, verdict.factor) = (Some(round.base.clone()), round.factor());
            }
            verdict.working.extend(explain.then_some(round));
            if !verdict.is_prime() {
                return verdict;
            }
        }
    }
}

/// Tries `count` random bases. Only for random bases does a verdict have an error bound.
pub(super) fn at_random<C: Criterion>(
    n: &BigUint,
    count: usize,
    random: &mut Random,
    explain: bool,
) -> Verdict {
    let mut verdict = on_bases::<C>(n, &mut random_bases(n, random).take(count), explain);
    verdict.error_bits = C::BITS_PER_ROUND.filter(|_| verdict.is_prime()).map(|bits| bits * count);
    verdict
}

/// An endless series of bases, each drawn uniformly from `2..=n - 2`.
pub(crate) fn random_bases(n: &BigUint, random: &mut Random) -> impl Iterator<Item = BigUint> {
    let choices = n - 3u8;
    iter::repeat_with(move || random.below_vartime(&choices) + 2u8)
}

/// Runs a round for each of `bases` in the textbook way, and gives its working.
pub(crate) fn worked<C: Criterion>(n: &BigUint, bases: &[BigUint]) -> impl Iterator<Item = Round> {
    let (exponent, squarings) = C::exponent(n);
    bases.iter().zip(powers(bases, &exponent, n)).map(move |(base, power)| {
        let mut round = Round {
            n: n.clone(),
            base: base.clone(),
            exponent: exponent.clone(),
            squarings,
            power,
            jacobi: None,
            passed: false,
            root: None,
        };
        C::judge(&mut round);
        round
    })
}
