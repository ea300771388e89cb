//! Miller-Rabin rounds on the lanes, for numbers that may be secret.

use super::backend::Backend;
use super::task::Bases;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::declassify;

/// One round for each of up to [`Backend::lanes`] odd numbers above 1: whether it passed.
///
/// With n - 1 = d * 2^s, a number passes if base^d is 1, or base^(d * 2^j) is -1 for some j < s.
pub(crate) fn passes(backend: Backend, numbers: &[&Limbs], bases: Bases<'_>) -> Vec<bool> {
    let minus_ones: Vec<Limbs> = numbers.iter().map(|n| n.sub_word(1)).collect();
    // A key's candidates are 3 mod 4, so s is always 1. For any other prime, s is documented to leak.
    let twos: Vec<usize> =
        minus_ones.iter().map(|n| declassify(n.trailing_zeros()) as usize).collect();
    let odd_parts: Vec<Limbs> = minus_ones.iter().zip(&twos).map(|(n, &s)| n.shr(s)).collect();
    let bits = numbers.iter().zip(&twos).map(|(n, s)| n.public_bits() - s).max().unwrap_or(0);

    let mut powers = backend.powers(numbers, bases, &odd_parts.iter().collect::<Vec<_>>(), bits);
    let mut passed = vec![Choice::NO; numbers.len()];
    for j in 0..twos.iter().copied().max().unwrap_or(0) {
        if j > 0 {
            powers.square();
        }
        for (i, x) in powers.values().iter().enumerate().filter(|&(i, _)| j < twos[i]) {
            let starts_at_one = if j == 0 { x.equals_word(1) } else { Choice::NO };
            passed[i] = passed[i] | starts_at_one | x.equals(&minus_ones[i]);
        }
    }
    // A number that fails is thrown away, and a prime always passes.
    passed.into_iter().map(Choice::declassify).collect()
}

/// A base in `2..=n - 2`, for an `n` of at least 5.
pub(crate) fn random_base(n: &Limbs, random: &mut Random) -> Limbs {
    let mut base = random.below(&n.sub_word(3));
    base.add_if(&Limbs::from_word(2), Choice::YES);
    base
}

/// The rounds that a randomly drawn candidate of this size needs. They are far too few for a
/// number that someone chose.
pub(crate) fn rounds_for_random(bits: usize) -> usize {
    match bits {
        3747.. => 3,
        1345.. => 4,
        476.. => 5,
        400.. => 6,
        347.. => 7,
        308.. => 8,
        55.. => 27,
        _ => 34,
    }
}
