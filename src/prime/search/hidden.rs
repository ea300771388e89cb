//! Tests for secret numbers that need not be 3 mod 4. They hide the power of two in n - 1.

use crate::lanes::{Backend, Bases};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::declassify;

/// A round always takes this many steps. One prime in a million needs more, which then shows.
const HIDDEN_TWOS: u64 = 20;

/// Whether each of up to a vector of odd numbers above 1 passes Fermat's test on base 2.
pub(crate) fn passes_fermat(backend: Backend, numbers: &[&Limbs]) -> Vec<bool> {
    let exponents: Vec<Limbs> = numbers.iter().map(|n| n.sub_word(1)).collect();
    let bits = numbers.iter().map(|n| n.public_bits()).max().unwrap_or(0);
    let mut powers =
        backend.powers(numbers, Bases::Two, &exponents.iter().collect::<Vec<_>>(), bits);
    // A number that fails is thrown away, and a prime always passes.
    powers.values().iter().map(|x| x.equals_word(1).declassify()).collect()
}

/// An odd number above 1, made ready for rounds of Miller-Rabin.
pub(super) struct Subject {
    pub(super) n: Limbs,
    minus_one: Limbs,
    /// d, where n - 1 = d * 2^s.
    odd_part: Limbs,
    /// At least s.
    steps: u64,
}

impl Subject {
    pub(super) fn new(n: Limbs) -> Self {
        let minus_one: Limbs = n.sub_word(1);
        let twos: u64 = minus_one.trailing_zeros();
        let steps: u64 = declassify(Choice::less(twos, HIDDEN_TWOS).select(HIDDEN_TWOS, twos));
        Self { odd_part: minus_one.shift_secretly(Limbs::shr, twos), minus_one, n, steps }
    }
}

/// One round of Miller-Rabin for each of up to a vector of numbers and bases: whether it passed.
///
/// Steps past the last do no harm. If base^(d * 2^j) is -1, every prime of n is 1 mod 2^(j + 1),
/// and so is n: j is below s.
pub(super) fn passes_strong(backend: Backend, rounds: &[(&Subject, Limbs)]) -> Vec<bool> {
    let (subjects, bases): (Vec<&Subject>, Vec<&Limbs>) =
        rounds.iter().map(|(subject, base)| (*subject, base)).unzip();
    let (moduli, exponents): (Vec<&Limbs>, Vec<&Limbs>) =
        subjects.iter().map(|subject: &&Subject| (&subject.n, &subject.odd_part)).unzip();
    let bits: usize = moduli.iter().map(|n: &&Limbs| n.public_bits() - 1).max().unwrap_or(0);
    let mut powers = backend.powers(&moduli, Bases::Each(&bases), &exponents, bits);
    let mut passed: Vec<Choice> = vec![Choice::NO; rounds.len()];
    for step in 0..subjects.iter().map(|subject: &&Subject| subject.steps).max().unwrap_or(0) {
        for ((passed, subject), x) in passed.iter_mut().zip(&subjects).zip(powers.values()) {
            let starts_at_one: Choice = if step == 0 { x.equals_word(1) } else { Choice::NO };
            *passed = *passed | starts_at_one | x.equals(&subject.minus_one);
        }
        powers.square();
    }
    // A number that fails is thrown away, and a prime always passes.
    passed.into_iter().map(Choice::declassify).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::word::WordModulus;
    use crate::primality::miller_rabin::MillerRabin;
    use crate::primality::rounds::Criterion;

    #[test]
    fn the_hidden_round_is_the_textbook_round() {
        // The last two are primes with more twos than are hidden.
        let numbers = (9..2100).step_by(2).chain([3_215_031_751, (3 << 30) + 1, (27 << 40) + 1]);
        for n in numbers {
            let subject = Subject::new(Limbs::from_word(n));
            for backend in Backend::available() {
                let bases = &[2, 7, 3, 5][..backend.lanes().min(4)];
                let rounds: Vec<_> =
                    bases.iter().map(|&a| (&subject, Limbs::from_word(a))).collect();
                let expected =
                    bases.iter().map(|&a| MillerRabin::passes_word(&WordModulus::new(n), a));
                assert_eq!(passes_strong(backend, &rounds), expected.collect::<Vec<_>>(), "{n}");
            }
        }
    }
}
