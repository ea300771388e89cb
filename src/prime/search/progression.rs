//! Secret numbers a fixed step apart, among which FIPS 186-5's other methods look for a prime.

use num_bigint::BigUint;

use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

/// The odd numbers c for which one given number divides c - 1, and another c + 1.
pub(super) struct Form {
    member: Limbs,
    step: Limbs,
}

impl Form {
    /// For odd `below` and `above`, unless they share a factor. Only the length of `above` shows.
    pub(super) fn new(below: &Limbs, above: &Limbs) -> Option<Self> {
        let (inverse, coprime): (Limbs, Choice) = below.inverse(above);
        let twice: Limbs = below.add(below);
        // With k = -1/below mod above, 1 + 2 * below * k is -1 mod above.
        let member: Limbs = twice.mul(&above.sub(&inverse)).add(&Limbs::from_word(1));
        // Primes that share a factor are thrown away.
        coprime.declassify().then(|| Self { member, step: twice.mul(above) })
    }

    /// The least member that is at least `x`, which is above 1.
    fn first_from(&self, x: &Limbs) -> Limbs {
        let gap: Limbs = x.add(&self.step).sub(&self.member).sub_word(1);
        gap.div_hiding_length(&self.step).mul(&self.step).add(&self.member)
    }

    /// The members of `bits` bits from `x` on. After the last come those from `again` on, if given.
    pub(super) fn from(&self, x: &Limbs, again: Option<&Limbs>, bits: usize) -> Progression {
        let restart: Option<Limbs> = again.map(|again: &Limbs| self.first_from(again));
        Progression { restart, ..Progression::new(&self.first_from(x), &self.step, bits) }
    }
}

/// An iterator of odd numbers of one length.
#[derive(Clone)]
pub(super) struct Progression {
    pub(super) bits: usize,
    /// It has room for one more bit.
    next: Limbs,
    step: Limbs,
    restart: Option<Limbs>,
}

impl Progression {
    /// It ends where it outgrows `bits` bits. The even `step` is below 2^(bits - 1).
    pub(super) fn new(first: &Limbs, step: &Limbs, bits: usize) -> Self {
        Self { bits, next: first.resized(bits / 64 + 1), step: step.clone(), restart: None }
    }
}

impl Iterator for Progression {
    type Item = Limbs;

    fn next(&mut self) -> Option<Limbs> {
        let too_long: Choice = Choice::odd(self.next.word_at(self.bits));
        match &self.restart {
            Some(restart) => self.next.assign_if(restart, too_long),
            // The whole progression is then thrown away.
            None if too_long.declassify() => return None,
            None => {}
        }
        let member: Limbs = self.next.resized(self.bits.div_ceil(64));
        self.next.add_if(&self.step, Choice::YES);
        Some(member)
    }
}

/// The floor of sqrt(2) * 2^(bits - 1). The product of two numbers above it has all its bits.
pub(super) fn key_prime_floor(bits: usize) -> Limbs {
    Limbs::from_biguint(&(BigUint::from(1u8) << (2 * bits - 1)).sqrt())
}
