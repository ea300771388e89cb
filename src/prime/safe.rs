//! Safe primes p = 2q + 1: sieve p and q together from a random start, then screen on the lanes.

use num_bigint::BigUint;

use super::class::{Class, Members, numbers_of};
use super::finder::Finder;
use super::list::sieve::{Kind, Sieve};
use crate::Result;
use crate::heap::*;
use crate::lanes::double_sieve::Window;
use crate::primality::deterministic::is_prime_word;
use crate::primality::is_prime;
use crate::run::job::Job;
use crate::run::tables;
use crate::secret::random::Random;

/// What the searches for one size and class share.
#[derive(Clone)]
pub(crate) enum SafePrimes {
    /// Any safe prime of this many bits, from 3 to 64, where an exact test is cheap. Each of those
    /// sizes has a safe prime.
    Small(usize),
    /// A complete list of the safe primes that meet the conditions. It may be empty.
    Few(Vec<BigUint>),
    /// Numbers of one size that are 11 mod 12, as every safe prime above 7 is.
    Among(Members),
}

impl SafePrimes {
    pub(crate) fn new(bits: usize, class: &Class) -> Self {
        if class.is_everything() && (3..=64).contains(&bits) {
            return Self::Small(bits);
        }
        let usual = Class { residue: 11u8.into(), modulus: 12u8.into() };
        let mut exceptions: Vec<BigUint> = vec![5u8.into(), 7u8.into()];
        if let Some(wholes) = class.and(&usual) {
            let halves = Class { residue: &wholes.residue >> 1, modulus: &wholes.modulus >> 1 };
            match (wholes.shared_factor(), halves.shared_factor()) {
                (Some(p), _) => exceptions.push(p),
                (_, Some(q)) => exceptions.push(q * 2u8 + 1u8),
                _ if bits > 3 => {
                    let (from, to) = numbers_of(bits).into_inner();
                    return Self::Among(wholes.candidates(&from, &to));
                }
                _ => {}
            }
        }
        exceptions.retain(|p| {
            p.bits() == bits as u64 && class.contains(p) && is_prime(p) && is_prime(&(p >> 1))
        });
        Self::Few(exceptions)
    }

    /// A safe prime, unless there is none. Each has a start of its own, so no two are related.
    pub(crate) fn next(
        &self,
        finder: &mut Finder<'_>,
        random: &mut Random,
    ) -> Result<Option<BigUint>> {
        finder.job.check()?;
        match self {
            Self::Small(bits) => Ok(Some(small(*bits, finder, random))),
            Self::Few(all) if all.is_empty() => Ok(None),
            Self::Few(all) => {
                finder.job.count(1, 1);
                Ok(Some(all[random.word_below_vartime(all.len() as u64) as usize].clone()))
            }
            Self::Among(members) => from_random_start(members, finder, random),
        }
    }
}

/// A safe prime of up to 64 bits, found by drawing each candidate afresh and testing it exactly.
fn small(bits: usize, finder: &Finder<'_>, random: &mut Random) -> BigUint {
    let (least, mut tried): (u64, u64) = (1 << (bits - 1), 0);
    loop {
        let p = (least + random.word_below_vartime(least)) | 1;
        tried += 1;
        if is_prime_word(p) && is_prime_word(p / 2) {
            finder.job.count(tried, 1);
            return p.into();
        }
    }
}

/// The first safe prime at or after a random member. After the last member, the search continues
/// from the first.
fn from_random_start(
    members: &Members,
    finder: &mut Finder<'_>,
    random: &mut Random,
) -> Result<Option<BigUint>> {
    if members.count == BigUint::ZERO {
        return Ok(None);
    }
    let bits = members.first.bits() as usize;
    // One member in about bits^2 / 16 is a safe prime, so most windows hold one.
    let window = (bits * bits / 4).min(1 << 22);
    let start = random.below_vartime(&members.count);
    for (mut index, end) in [(start.clone(), &members.count), (BigUint::ZERO, &start)] {
        while index < *end {
            let count = usize::try_from(end - &index).map_or(window, |left| left.min(window));
            let first = members.get(index.clone());
            let alive = sieved(&finder.job, &first, &members.step, count)?.survivors();
            if let Some(prime) = first_safe(finder, alive.map(|i| &first + &members.step * i))? {
                return Ok(Some(prime));
            }
            index += count;
        }
    }
    Ok(None)
}

/// The `count` numbers from `first` on, without those that a small prime shows not to be safe.
fn sieved(job: &Job<'_>, first: &BigUint, step: &BigUint, count: usize) -> Result<Window> {
    let mut window = Window::new(first, step, count);
    let depth = tables::sieving_depth(job.backend, first.bits() as usize, job.threads);
    job.expect_safe_primes(first.bits() as usize, depth);
    // For a short window, a deep sieve costs more than it saves, so use at most 1024 primes for
    // each number.
    let (kept, most) = (tables::sieving_primes(depth), count.saturating_mul(1024));
    job.backend.sieve(&mut window, &kept[1..kept.len().min(most)]);

    if most > kept.len() && depth > tables::KEPT_DEPTH {
        let mut primes = Sieve::new(Kind::Primes, 1 << tables::KEPT_DEPTH..=1 << depth)?;
        while let Some((segment, _)) = primes.next_segment() {
            job.check()?;
            let segment: Vec<u32> = segment.iter().map(|&prime| prime as u32).collect();
            job.backend.sieve(&mut window, &segment);
        }
    }
    Ok(window)
}

/// The first safe prime p = 2q + 1 among `candidates`. When a p passes the screen, its q is
/// screened in the next batch.
fn first_safe(
    finder: &mut Finder<'_>,
    mut candidates: impl Iterator<Item = BigUint>,
) -> Result<Option<BigUint>> {
    let mut batch = Vec::new();
    loop {
        let halves = batch.len();
        batch.extend(candidates.by_ref().take(finder.batch_size() - halves));
        if batch.is_empty() {
            return Ok(None);
        }
        let passed = finder.which_pass_screen(&batch)?;
        finder.job.count((batch.len() - halves) as u64, 0);
        for (i, number) in core::mem::take(&mut batch).into_iter().enumerate() {
            if passed[i] && i >= halves {
                batch.push(number >> 1);
            } else if passed[i] && finder.confirm(&number)? {
                // Pocklington: q is prime, 2^(p-1) = 1 and 3 does not divide p, so p is prime.
                finder.job.count(0, 1);
                return Ok(Some(number * 2u8 + 1u8));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Backend;

    #[test]
    #[ignore = "slow"]
    fn one_thread_sieves_past_the_primes_that_are_kept() {
        let first = (BigUint::from(3u8) << 2046) + 11u8;
        let [deep, shallow] = [1, 2].map(|threads| {
            let job = Job::on(Backend::PORTABLE, threads).unwrap();
            sieved(&job, &first, &12u8.into(), 1 << 18).unwrap().survivors().collect::<Vec<_>>()
        });
        assert!(deep.iter().all(|i| shallow.contains(i)));
        // By Mertens's theorem, going from 2^25 to 2^26 leaves (25/26)^2 of them.
        let share = deep.len() as f64 / shallow.len() as f64;
        assert!((0.90..0.95).contains(&share), "{share}");
    }
}
