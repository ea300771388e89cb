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
    passes_beside(backend, numbers, bases, &[]).0
}

/// A power of two that is worked out in a lane that Miller-Rabin leaves idle. The modulus is
/// odd and above 2, and the exponent is below it.
pub(crate) struct Rider {
    pub(crate) modulus: Limbs,
    pub(crate) exponent: Limbs,
}

/// [`passes`], and the value of each of `riders`. Together they fill at least one lane.
pub(crate) fn passes_beside(
    backend: Backend,
    numbers: &[&Limbs],
    bases: Bases<'_>,
    riders: &[Rider],
) -> (Vec<bool>, Vec<Limbs>) {
    let minus_ones: Vec<Limbs> = numbers.iter().map(|n| n.sub_word(1)).collect();
    // A key's candidates are 3 mod 4, so s is always 1. For any other prime, s is documented to leak.
    let twos: Vec<usize> =
        minus_ones.iter().map(|n| declassify(n.trailing_zeros()) as usize).collect();
    let odd_parts: Vec<Limbs> = minus_ones.iter().zip(&twos).map(|(n, &s)| n.shr(s)).collect();
    let lengths = numbers.iter().zip(&twos).map(|(n, s)| n.public_bits() - s);
    let bits: Option<usize> =
        lengths.chain(riders.iter().map(|rider: &Rider| rider.modulus.public_bits())).max();

    let two: Limbs = Limbs::from_word(2);
    let moduli: Vec<&Limbs> =
        numbers.iter().copied().chain(riders.iter().map(|rider: &Rider| &rider.modulus)).collect();
    let exponents: Vec<&Limbs> =
        odd_parts.iter().chain(riders.iter().map(|rider: &Rider| &rider.exponent)).collect();
    let each: Vec<&Limbs>;
    let bases: Bases<'_> = match bases {
        Bases::Each(bases) if !numbers.is_empty() => {
            each = bases.iter().copied().chain(riders.iter().map(|_| &two)).collect();
            Bases::Each(&each)
        }
        _ => Bases::Two,
    };
    let mut powers = backend.powers(&moduli, bases, &exponents, bits.unwrap_or(0));
    let mut values: Vec<Limbs> = powers.values();
    let ridden: Vec<Limbs> = values.split_off(numbers.len());

    let mut passed: Vec<Choice> = values.iter().map(|x: &Limbs| x.equals_word(1)).collect();
    for j in 0..twos.iter().copied().max().unwrap_or(0) {
        if j > 0 {
            powers.square();
            values = powers.values();
        }
        for i in (0..numbers.len()).filter(|&i: &usize| j < twos[i]) {
            passed[i] = passed[i] | values[i].equals(&minus_ones[i]);
        }
    }
    // A number that fails is thrown away, and a prime always passes.
    (passed.into_iter().map(Choice::declassify).collect(), ridden)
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
