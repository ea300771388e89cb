//! Secret numbers a fixed step apart, among which FIPS 186-5's other methods look for a prime.
//!
//! The running time reveals which neighbours of a kept prime were rejected, and at which step.

use num_bigint::BigUint;

use super::{Source, Terms};
use crate::search::miller_rabin::HIDDEN_TWOS;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

/// The odd numbers c for which one given number divides c - 1 and another divides c + 1. They are
/// `member` plus the multiples of `step`.
pub(crate) struct Form {
    member: Limbs,
    pub(crate) step: Limbs,
}

impl Form {
    /// The form in which `below` divides c - 1 and `above` divides c + 1. Both must be odd. Returns
    /// `None` if they share a factor. The running time reveals only the length of `above`.
    pub(crate) fn new(below: &Limbs, above: &Limbs) -> Option<Self> {
        let (inverse, coprime) = below.inverse(above);
        let twice = below.add(below);
        // With k = -1/below mod above, 1 + 2 * below * k is -1 mod above.
        let member = twice.mul(&above.sub(&inverse)).add(&Limbs::from_word(1));
        // The verdict may be public, because numbers that share a factor are thrown away.
        coprime.declassify().then(|| Self { member, step: twice.mul(above) })
    }

    /// The least member that is at least `x`. `x` must be above 1.
    pub(crate) fn first_from(&self, x: &Limbs) -> Limbs {
        let gap = x.add(&self.step).sub(&self.member).sub_word(1);
        gap.div_hiding_length(&self.step).mul(&self.step).add(&self.member)
    }
}

/// Odd numbers of one length, a fixed step apart.
#[derive(Clone)]
pub(crate) struct Progression {
    terms: Terms,
    /// The next candidate. It has room for one more bit, so that growing too long can be detected.
    next: Limbs,
    step: Limbs,
    tries: usize,
    restart: Option<Limbs>,
}

impl Progression {
    /// The progression from `first` on. It ends after `tries` numbers, or when they grow longer
    /// than `bits` bits. `step` must be even and below 2^(bits - 1). A prime must pass `rounds`
    /// rounds of Miller-Rabin.
    pub(crate) fn new(
        first: &Limbs,
        step: &Limbs,
        bits: usize,
        tries: usize,
        rounds: usize,
    ) -> Self {
        let terms = Terms { bits, safe: false, rounds, hidden_twos: HIDDEN_TWOS };
        Self { terms, next: first.resized(bits / 64 + 1), step: step.clone(), tries, restart: None }
    }

    /// Makes the progression continue from `first`, instead of ending, when its numbers grow too
    /// long.
    pub(crate) fn restarting_at(self, first: Limbs) -> Self {
        Self { restart: Some(first), ..self }
    }
}

impl Source for Progression {
    fn terms(&self) -> Terms {
        self.terms
    }

    fn draw(&mut self, p: &mut Limbs) -> bool {
        let too_long = Choice::odd(self.next.word_at(self.terms.bits));
        match &self.restart {
            _ if self.tries == 0 => return false,
            Some(restart) => self.next.assign_if(restart, too_long),
            // This may be public, because a progression that grows too long is thrown away.
            None if too_long.declassify() => return false,
            None => {}
        }
        p.assign_if(&self.next, Choice::YES);
        self.next.add_if(&self.step, Choice::YES);
        self.tries -= 1;
        true
    }
}

/// The floor of sqrt(2) * 2^(bits - 1). Two numbers of `bits` bits that are above it have a product
/// of exactly 2 * bits bits.
pub(crate) fn key_prime_floor(bits: usize) -> Limbs {
    Limbs::from_biguint(&(BigUint::from(1u8) << (2 * bits - 1)).sqrt())
}
