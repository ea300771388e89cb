//! What kind of prime is wanted, and which search finds it.

use std::iter;
use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};

use super::job::{Job, Maker};
use super::search::candidates::Drawn;
use super::search::class::{Class, Members, ends_of_size};
use super::search::finder::Finder;
use super::search::provable::{Chain, Prover};
use super::search::random::{Search, stuck};
use super::search::range::{self, Range};
use super::search::safe::SafePrimes;
use super::search::seed::{Seed, SeedHash};
use super::search::walk::Share;
use crate::arith::modulo::{modulus, residue};
use crate::primality::Proof;
use crate::primality::error_bound::rounds_for_uniform;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

const SIZES: RangeInclusive<usize> = 2..=16384;

/// Up to here a candidate may be one of the trial divisors, and an exact test is cheap.
pub(super) const SMALL_BITS: usize = 64;

#[derive(Clone, Debug)]
pub(super) enum Goal {
    Size(usize),
    Safe(usize),
    /// The ends, and whether the second is included.
    Between(BigUint, BigUint, bool),
    After(BigUint),
}

/// Shawe-Taylor's tries run out for about one seed in 10,000, so this many all fail below 2^-128.
const SEEDS: usize = 12;

/// A goal and a class that are within the limits.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) goal: Goal,
    pub(super) class: Class,
    bits: usize,
}

impl Plan {
    /// `congruence` is a residue and a modulus, as the caller gave them.
    pub(super) fn new(goal: Goal, congruence: Option<(BigInt, BigInt)>) -> Result<Self> {
        let bits: usize = match &goal {
            Goal::Size(bits) | Goal::Safe(bits) => *bits,
            Goal::Between(from, to, included) => {
                range::check_order(from, to)?;
                last(to, *included).bits().max(2) as usize
            }
            Goal::After(n) => n.bits().max(2) as usize,
        };
        let (least, most): (usize, usize) = SIZES.into_inner();
        if !SIZES.contains(&bits) {
            return Err(Error::new(
                ErrorKind::LimitExceeded,
                format!("cannot make a prime of {bits} bits"),
            )
            .with_hint(format!("choose a size from {least} to {most} bits")));
        }
        let Some((r, m)) = congruence else {
            return Ok(Self { goal, class: Class::everything(), bits });
        };
        let modulus: BigUint = modulus(m)?;
        if modulus.bits() > most as u64 {
            let cause: String =
                format!("the modulus has {} bits, past the limit of {most}", modulus.bits());
            return Err(Error::new(ErrorKind::LimitExceeded, cause)
                .with_hint("choose a modulus that is well below the primes"));
        }
        Ok(Self { goal, class: Class { residue: residue(&r, &modulus), modulus }, bits })
    }

    /// The first prime depends only on `draws`. `bases` picks the bases of Miller-Rabin.
    pub(super) fn maker<'a>(
        &self,
        job: &Job<'a>,
        threads: usize,
        mut draws: Random,
        bases: Random,
    ) -> Maker<'a, BigUint> {
        let (plan, bits): (Self, usize) = (self.clone(), self.bits);
        let finder = |bases: Random| Finder::new(job, threads, bits, bases);
        let (from, to): (BigUint, BigUint) = match &self.goal {
            Goal::Size(_) if bits > SMALL_BITS && self.class.is_everything() => {
                let mut search: Search<'a> =
                    Search::new(job, threads, Drawn::odd(draws, bits), bases)
                        .with_rounds(rounds_for_uniform(bits));
                return Box::new(move || {
                    search.next(&|_| true).map(|[prime]: [Limbs; 1]| prime.to_biguint_vartime())
                });
            }
            Goal::Safe(_) => {
                let (primes, mut finder) = (SafePrimes::new(bits, &self.class), finder(bases));
                return Box::new(move || {
                    primes.next(&mut finder, &mut draws)?.ok_or_else(|| plan.none())
                });
            }
            Goal::After(n) => {
                let (mut last, mut finder): (BigUint, Finder<'a>) = (n.clone(), finder(bases));
                return Box::new(move || {
                    last = finder
                        .first_prime(above(&last, &plan.class))?
                        .ok_or_else(|| plan.none())?;
                    Ok(last.clone())
                });
            }
            Goal::Size(_) => ends_of_size(bits),
            Goal::Between(from, to, included) => (from.clone(), last(to, *included)),
        };
        let members: Members = self.class.candidates(&from, &to);
        let mut range: Range<'a> = Range::new(finder(bases), members, bits, draws);
        Box::new(move || range.next()?.ok_or_else(|| plan.none()))
    }

    /// As [`maker`](Self::maker), for primes of a size with their proofs.
    pub(super) fn prover<'a>(
        &self,
        job: &Job<'a>,
        mut draws: Random,
        bases: Random,
    ) -> Maker<'a, Proof> {
        let (job, bits): (Job<'a>, usize) = (job.clone(), self.bits);
        if bits <= SMALL_BITS {
            let mut small: Maker<'a, BigUint> = self.maker(&job, 1, draws, bases);
            return Box::new(move || Ok(Proof::from_chain(small()?, iter::empty())));
        }
        Box::new(move || {
            let share: Share<'_> = Share { job: &job, threads: job.threads };
            let attempt = |_| {
                Prover { share, seed: Seed::fresh(SeedHash::default(), &mut draws) }
                    .shawe_taylor(bits)
                    .transpose()
            };
            let chain: Chain = (0..SEEDS).find_map(attempt).ok_or_else(stuck)??;
            job.count(0, 1);
            let links =
                chain.links.iter().map(|(n, a)| (n.to_biguint_vartime(), a.to_biguint_vartime()));
            Ok(Proof::from_chain(chain.small.to_biguint_vartime(), links))
        })
    }

    /// The error for a search that has shown that there is no such prime.
    fn none(&self) -> Error {
        let (mut cause, hint): (String, &str) = match &self.goal {
            Goal::Size(bits) => (format!("no prime of {bits} bits"), ""),
            Goal::Safe(bits) => {
                (format!("no prime of {bits} bits is safe"), "the least safe prime, 5, has 3 bits")
            }
            Goal::Between(from, to, true) => {
                (format!("no prime from {from} to {to}"), "widen the range")
            }
            Goal::Between(from, to, false) => {
                (format!("no prime from {from} to below {to}"), "widen the range")
            }
            Goal::After(n) => (format!("no prime above {n}"), ""),
        };
        let hint: String = match self.goal {
            _ if self.class.is_everything() => hint.into(),
            Goal::Safe(_) => {
                cause += &format!(" and {}", self.class);
                "a safe prime above 7 is 11 mod 12, and not 0 or 1 mod an odd prime of the modulus; choose another residue, or a larger size".into()
            }
            _ => {
                cause += &format!(" is {}", self.class);
                self.class.hint()
            }
        };
        Error::new(ErrorKind::NoPrime, cause).with_hint(hint)
    }
}

/// The last number of a range that ends at `to`, or 0.
fn last(to: &BigUint, included: bool) -> BigUint {
    if included || to.bits() == 0 { to.clone() } else { to - 1u8 }
}

/// The members of `class` above `n` that may be prime.
fn above(n: &BigUint, class: &Class) -> impl Iterator<Item = BigUint> {
    let only: Option<BigUint> = class.shared_factor();
    iter::successors(Some(class.first_from(&(n + 1u8))), |n: &BigUint| Some(n + &class.modulus))
        .take_while(move |n: &BigUint| only.as_ref().is_none_or(|only: &BigUint| n <= only))
}
