//! What kind of prime is wanted, and which search finds it.

use core::iter;
use core::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use zeroize::Zeroizing;

use super::class::{Class, numbers_of};
use super::finder::Finder;
use super::range::{self, Range};
use super::safe::SafePrimes;
use crate::arith::modulo::{modulus, residue};
use crate::error::{check_bits, check_count};
use crate::heap::*;
use crate::primality::Proof;
use crate::run::job::{Job, Maker, stuck};
use crate::search::Search;
use crate::search::provable::Prover;
use crate::search::seed::{Seed, SeedHash};
use crate::search::sources::Source;
use crate::search::sources::fresh::Fresh;
use crate::search::sources::safe::Safe;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

const SIZES: RangeInclusive<usize> = 2..=16384;

/// The shortest secret prime. The elliptic curve method could find a shorter one in any product
/// that contains it.
const LEAST_SECRET_BITS: usize = 256;

/// Primes of up to this many bits get an exact test, which is cheap. The usual search would not
/// suit them, as a candidate may itself be one of the trial divisors.
pub(super) const SMALL_BITS: usize = 64;

#[derive(Clone, Debug)]
pub(super) enum Goal {
    Size(usize),
    Safe(usize),
    /// The ends, and whether the second is included.
    Between(BigUint, BigUint, bool),
    After(BigUint),
    Before(BigUint),
}

impl Goal {
    /// Whether the primes come in a fixed order, so that a seed makes no difference.
    pub(super) fn has_order(&self) -> bool {
        matches!(self, Self::After(_) | Self::Before(_))
    }
}

/// How many seeds to try for a proven prime. Shawe-Taylor's method fails for about one seed in
/// 10,000, so the chance that all of them fail is below 2^-128.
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
        let bits = match &goal {
            Goal::Size(bits) | Goal::Safe(bits) => *bits,
            Goal::Between(from, to, included) => {
                range::check_order(from, to)?;
                last(to, *included).bits().max(2) as usize
            }
            Goal::After(n) | Goal::Before(n) => n.bits().max(2) as usize,
        };
        check_count("make a prime of", bits, "bits", SIZES)?;
        let Some((r, m)) = congruence else {
            return Ok(Self { goal, class: Class::everything(), bits });
        };
        let modulus = modulus(m)?;
        let hint = "choose a modulus that is well below the primes";
        check_bits("the modulus", modulus.bits(), *SIZES.end(), hint)?;
        Ok(Self { goal, class: Class { residue: residue(&r, &modulus), modulus }, bits })
    }

    /// A maker of public primes. `draws` picks the candidates, and it alone determines the first
    /// prime. `bases` picks the bases of Miller-Rabin.
    pub(super) fn maker<'a>(
        &self,
        job: &Job<'a>,
        mut draws: Random,
        mut bases: Random,
    ) -> Maker<'a, BigUint> {
        let (plan, bits) = (self.clone(), self.bits);
        let finder = |bases: Random| Finder::new(job, bits, bases);
        let (from, to) = match &self.goal {
            Goal::Size(_) if bits > SMALL_BITS && self.class.is_everything() => {
                let search = Search::new(job, Box::new(Fresh::odd(draws, bits)), None);
                return Box::new(move || Ok(search.next_prime(&mut bases)?.to_biguint_vartime()));
            }
            Goal::Safe(_) => {
                let (primes, mut finder) = (SafePrimes::new(bits, &self.class), finder(bases));
                return Box::new(move || {
                    let prime = primes.next(&mut finder, &mut draws)?;
                    finder.rekey_with(&mut draws);
                    prime.ok_or_else(|| plan.none())
                });
            }
            Goal::After(n) | Goal::Before(n) => {
                let (mut last, mut finder) = (n.clone(), finder(bases));
                return Box::new(move || {
                    let found = match plan.goal {
                        Goal::After(_) => finder.first_prime(&mut above(&last, &plan.class))?,
                        _ => finder.first_prime(&mut below(&last, &plan.class))?,
                    };
                    last = found.ok_or_else(|| plan.none())?;
                    Ok(last.clone())
                });
            }
            Goal::Size(_) => numbers_of(bits).into_inner(),
            Goal::Between(from, to, included) => (from.clone(), last(to, *included)),
        };
        let members = self.class.candidates(&from, &to);
        let mut range = Range::new(finder(bases), members, bits, draws);
        Box::new(move || range.next()?.ok_or_else(|| plan.none()))
    }

    /// For secret primes of a size, plain or safe.
    pub(super) fn secret_maker<'a>(
        &self,
        job: &Job<'a>,
        mut random: Random,
    ) -> Result<Maker<'a, Zeroizing<Vec<u8>>>> {
        let bits = self.bits;
        check_count("make a secret prime of", bits, "bits", LEAST_SECRET_BITS..=*SIZES.end())?;
        let source: Box<dyn Source> = match self.goal {
            Goal::Safe(_) => Box::new(Safe::new(random.split(), bits)),
            _ => Box::new(Fresh::secret(random.split(), bits)),
        };
        let search = Search::new(job, source, None);
        Ok(Box::new(move || Ok(search.next_prime(&mut random)?.to_be_bytes(bits.div_ceil(8)))))
    }

    /// As [`maker`](Self::maker), for primes of a size with their proofs.
    pub(super) fn prover<'a>(
        &self,
        job: &Job<'a>,
        mut draws: Random,
        bases: Random,
    ) -> Maker<'a, Proof> {
        let (job, bits) = (job.clone(), self.bits);
        if bits <= SMALL_BITS {
            let mut small = self.maker(&job, draws, bases);
            return Box::new(move || Ok(Proof::from_chain(small()?, iter::empty())));
        }
        Box::new(move || {
            let attempt = |_| {
                Prover { job: &job, seed: Seed::fresh(SeedHash::default(), &mut draws) }
                    .shawe_taylor(bits)
                    .transpose()
            };
            let chain = (0..SEEDS).find_map(attempt).ok_or_else(stuck)??;
            draws.rekey();
            job.count(0, 1);
            let links =
                chain.links.iter().map(|(n, a)| (n.to_biguint_vartime(), a.to_biguint_vartime()));
            Ok(Proof::from_chain(chain.small.to_biguint_vartime(), links))
        })
    }

    /// The error for a search that has shown that there is no such prime.
    fn none(&self) -> Error {
        let (mut cause, hint) = match &self.goal {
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
            Goal::Before(_) if self.class.is_everything() => {
                ("no prime is below 2".into(), "give a number of 3 or more")
            }
            Goal::Before(n) => (format!("no further prime below {n}"), ""),
        };
        let hint = match self.goal {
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

/// The last number of a range that ends at `to`, which is `included` or not. For the empty range
/// `..0` it is 0.
fn last(to: &BigUint, included: bool) -> BigUint {
    if included || to.bits() == 0 { to.clone() } else { to - 1u8 }
}

/// The members of `class` above `n` that may be prime.
fn above(n: &BigUint, class: &Class) -> impl Iterator<Item = BigUint> {
    let only = class.shared_factor();
    iter::successors(Some(class.first_from(&(n + 1u8))), |n| Some(n + &class.modulus))
        .take_while(move |n| only.as_ref().is_none_or(|only| n <= only))
}

/// The members of `class` below `n` that may be prime, in descending order.
fn below(n: &BigUint, class: &Class) -> impl Iterator<Item = BigUint> {
    let end = class.shared_factor().map_or(n.clone(), |only| n.clone().min(only + 1u8));
    let step = &class.modulus;
    iter::successors(Some(class.first_from(&end)), move |n| (n >= step).then(|| n - step)).skip(1)
}
