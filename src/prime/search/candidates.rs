//! Where candidates come from.
//!
//! Each is drawn afresh, never stepped from the last: a rejected candidate then says nothing about
//! a kept one, and every prime has the same chance.

use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;

/// An endless stream of odd numbers of one size.
pub(crate) trait Candidates: Send {
    /// Their exact length in bits.
    fn bits(&self) -> usize;

    /// Overwrites `candidate`, which has just the words for that length, with the next one.
    fn draw(&mut self, candidate: &mut Limbs);
}

/// Random numbers, with some bits at each end set.
pub(crate) struct Drawn {
    random: Random,
    bits: usize,
    /// How many of the lowest bits are set, and how many of the highest.
    low: usize,
    high: usize,
}

impl Drawn {
    /// Any odd number of `bits` bits.
    pub(crate) fn odd(random: Random, bits: usize) -> Self {
        Self { random, bits, low: 1, high: 1 }
    }

    /// For a key of up to five `primes`. Their product has all its bits, as (3/4)^2 and (7/8)^5 are
    /// above 1/2; and 3 mod 4 leaves Miller-Rabin no squarings whose number could leak.
    pub(crate) fn for_key(random: Random, bits: usize, primes: usize) -> Self {
        Self { random, bits, low: 2, high: primes.min(3) }
    }
}

impl Candidates for Drawn {
    fn bits(&self) -> usize {
        self.bits
    }

    fn draw(&mut self, candidate: &mut Limbs) {
        self.random.fill_bits(candidate, self.bits);
        classify(candidate.words_mut());
        for bit in (0..self.low).chain(self.bits - self.high..self.bits) {
            candidate.set_bit(bit);
        }
    }
}
