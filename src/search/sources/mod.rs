//! Where candidates come from. It is all that differs between the kinds of prime.

pub(crate) mod fresh;
pub(crate) mod progression;
pub(crate) mod safe;
pub(crate) mod seeded;

use crate::secret::limbs::Limbs;

/// A supply of odd candidates. All have the same length, which is over 32 bits.
pub(crate) trait Source: Send {
    fn terms(&self) -> Terms;

    /// Overwrites `p` with the next candidate, or returns false if there are no more. `p` must have
    /// exactly as many words as a candidate needs.
    fn draw(&mut self, p: &mut Limbs) -> bool;

    /// Re-keys the source's random generator, if it has one, so that earlier candidates cannot be
    /// recovered from its state.
    fn rekey(&mut self) {}
}

/// How a source's candidates are to be tested.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// The exact length of every candidate.
    pub(crate) bits: usize,
    /// Whether (p - 1) / 2 must be prime too.
    pub(crate) safe: bool,
    /// The fewest rounds of Miller-Rabin, on random bases, that a prime must pass.
    pub(crate) rounds: usize,
    /// How many factors of 2 in w - 1 those rounds hide, where w is the number tested.
    pub(crate) hidden_twos: u64,
}

impl Terms {
    /// The terms for primes that need not be safe, and are either 3 mod 4 or public. In both cases
    /// there is no need to hide the power of 2 in p - 1.
    pub(crate) fn plain(bits: usize, rounds: usize) -> Self {
        Self { bits, safe: false, rounds, hidden_twos: 1 }
    }

    /// How many candidates to draw before giving up. The chance that none of them is a suitable
    /// prime is below 2^-128.
    ///
    /// One candidate in 0.35 * bits is prime, and the worst exponent accepts 1 in 8 of those
    /// primes. In a search for safe primes, one candidate in bits^2 / 150 is safe.
    pub(crate) fn max_candidates(self) -> u64 {
        self.bits as u64 * if self.safe { self.bits as u64 } else { 256 }
    }

    /// The most threads that are worth starting, given that each search starts its own. The work
    /// grows with the fourth power of the size, and the best number of threads grows with the
    /// square root of the work.
    pub(super) fn useful_threads(self) -> usize {
        (1 + (self.bits / 300).pow(2)) * if self.safe { 6 } else { 1 }
    }
}
