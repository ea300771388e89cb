//! The search for a prime as a textbook gives it: draw a number, divide it, run Miller-Rabin.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::seed::seeded;
use crate::error::check_count;
use crate::heap::*;
use crate::primality::Round;
use crate::primality::miller_rabin::MillerRabin;
use crate::primality::rounds::{random_bases, worked};
use crate::prime::class::numbers_of;
use crate::run::tables::odd_primes_below;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

const SIZES: RangeInclusive<usize> = 4..=1024;
const ROUNDS: RangeInclusive<usize> = 1..=1000;

/// A search gives up after this many draws for each bit of the prime. More than 2 in k odd numbers
/// of k bits are prime, so the chance that a plain search gives up is below e^-400.
const DRAWS_PER_BIT: u64 = 200;

/// A search for a prime, with every candidate that it tried. **Never use it for real secrets.**
///
/// ```
/// let search = rsakit::learn::PrimeSearch::run(16, 10, 1)?; // 16 bits, 10 rounds, the seed 1
/// for candidate in search.candidates() {
///     println!("{}: {:?}, {:?}", candidate.n, candidate.divisor, candidate.witness());
/// }
/// assert_eq!((search.prime().bits(), search.error_bits()), (16, 20));
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrimeSearch {
    divisors: Vec<u32>,
    candidates: Vec<Candidate>,
}

impl PrimeSearch {
    /// Draws odd numbers of exactly `bits` bits until one passes trial division and `rounds` rounds
    /// of Miller-Rabin. The same `seed` gives the same search.
    ///
    /// # Errors
    ///
    /// Unless `bits` is from 4 to 1024 and `rounds` is from 1 to 1000.
    pub fn run(bits: usize, rounds: usize, seed: u64) -> Result<Self> {
        check_count("show a search with", bits, "bits", SIZES)?;
        check_count("show a search with", rounds, "rounds", ROUNDS)?;
        Self::among(numbers_of(bits), &|_| true, rounds, &mut seeded(seed)).ok_or_else(|| {
            Error::new(ErrorKind::Random, "the search drew no prime").with_hint("try another seed")
        })
    }

    /// Searches the odd numbers in `range` that are `wanted`. The range must start above 7.
    pub(super) fn among(
        range: RangeInclusive<BigUint>,
        wanted: &dyn Fn(&BigUint) -> bool,
        rounds: usize,
        random: &mut Random,
    ) -> Option<Self> {
        let (first, bits) = (range.start() | BigUint::one(), range.end().bits());
        let odd_numbers = (range.end() - &first) / 2u8 + 1u8;
        // A real search divides by far more primes. These leave Miller-Rabin something to reject.
        let divisors = odd_primes_below((bits as u32 / 2).max(8));
        let mut candidates = Vec::new();
        for _ in 0..DRAWS_PER_BIT * bits {
            let n = &first + random.below_vartime(&odd_numbers) * 2u8;
            if !wanted(&n) {
                continue;
            }
            let candidate = Candidate::test(n, &divisors, rounds, random);
            let passed = candidate.divisor.is_none() && candidate.witness().is_none();
            candidates.push(candidate);
            if passed {
                return Some(Self { divisors, candidates });
            }
        }
        None
    }

    /// The last candidate, which passed. It is probably prime: see [`Self::error_bits`].
    pub fn prime(&self) -> &BigUint {
        &self.last().n
    }

    /// The search ends on a composite with probability at most 2 to the minus this: 4^-t for t
    /// rounds.
    ///
    /// Monier and Rabin proved that bound for one composite, but a search may try many. Burthe
    /// proved that it also holds for a search among random odd numbers of a given size ("Further
    /// investigations with the strong probable prime test", 1996).
    pub fn error_bits(&self) -> usize {
        2 * self.last().rounds.len()
    }

    /// Every number that was tried, in order. One may be drawn twice.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// About how many candidates a search of this size takes on average. By the prime number
    /// theorem that is ln(2^bits) / 2, where the half is because only odd numbers are drawn.
    pub fn expected_candidates(&self) -> f64 {
        self.prime().bits() as f64 * LN_2 / 2.0
    }

    /// The small primes that trial division uses, ascending.
    pub fn divisors(&self) -> &[u32] {
        &self.divisors
    }

    fn last(&self) -> &Candidate {
        self.candidates.last().expect("a search ends with the candidate that passed")
    }
}

/// A number that a [`PrimeSearch`] tried, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The number.
    pub n: BigUint,
    /// The least of the search's [small primes](PrimeSearch::divisors) that divides it.
    pub divisor: Option<u32>,
    /// Its rounds of Miller-Rabin. There are none if it has a small divisor.
    pub rounds: Vec<Round>,
}

impl Candidate {
    /// Trial division, and then Miller-Rabin on random bases until one is a witness.
    fn test(n: BigUint, divisors: &[u32], count: usize, random: &mut Random) -> Self {
        let divisor = divisors.iter().copied().find(|&prime| (&n % prime).is_zero());
        let mut rounds = Vec::new();
        if divisor.is_none() {
            for base in random_bases(&n, random).take(count) {
                rounds.extend(worked::<MillerRabin>(&n, &[base]));
                if rounds.last().is_some_and(|round| !round.passed()) {
                    break;
                }
            }
        }
        Self { n, divisor, rounds }
    }

    /// The base of the last round, if that round proved the number composite.
    pub fn witness(&self) -> Option<&BigUint> {
        self.rounds.last().filter(|round| !round.passed()).map(Round::base)
    }
}
