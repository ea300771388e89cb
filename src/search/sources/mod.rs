//! Where candidates come from. It is all that differs between the kinds of prime.

pub(crate) mod fresh;
pub(crate) mod progression;
pub(crate) mod safe;
pub(crate) mod seeded;

use crate::secret::limbs::Limbs;

/// Odd numbers of one size, of over 32 bits.
pub(crate) trait Source: Send {
    fn terms(&self) -> Terms;

    /// Overwrites `p`, which has just the words for that size, with the next number, if there is one.
    fn draw(&mut self, p: &mut Limbs) -> bool;

    /// A source of random numbers re-keys its generator, and so forgets those that it has drawn.
    fn rekey(&mut self) {}
}

/// How a source's candidates are to be tested.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// Their exact length.
    pub(crate) bits: usize,
    /// Whether (p - 1) / 2 must be prime too.
    pub(crate) safe: bool,
    /// The least number of random bases that a prime passes.
    pub(crate) rounds: usize,
    /// How many twos in w - 1 those rounds hide.
    pub(crate) hidden_twos: u64,
}

impl Terms {
    /// For plain primes that are 3 mod 4 or public, so that there are no twos to hide.
    pub(crate) fn plain(bits: usize, rounds: usize) -> Self {
        Self { bits, safe: false, rounds, hidden_twos: 1 }
    }

    /// So many candidates hold no prime with odds below 2^-128. One in 0.35 * bits is prime, and
    /// the worst exponent accepts 1 in 8 of those; one in bits^2 / 150 is a safe prime.
    pub(crate) fn max_candidates(self) -> u64 {
        self.bits as u64 * if self.safe { self.bits as u64 } else { 256 }
    }

    /// Threads start anew for each search. The work grows with the fourth power of the size, and
    /// the number of threads that it repays with the square root of the work.
    pub(super) fn useful_threads(self) -> usize {
        (1 + (self.bits / 300).pow(2)) * if self.safe { 6 } else { 1 }
    }
}
