//! The primes of a key from n, e and d, by square roots of 1 (SP 800-56B, appendix C.1).
//!
//! Write k = de - 1 = t * 2^s with t odd. Squaring base^t again and again reaches 1 within s steps,
//! and the last value before 1 is a square root of 1. Unless that root is -1, it is 1 mod some of
//! the primes but not all, so the gcd of root - 1 and n is a proper divisor.
//!
//! The squares mod a number also give the squares mod each of its divisors, so one vector of
//! exponentiations usually finds every prime. The numbers are wiped afterwards, but the running
//! time depends on them.

use super::PublicKey;
use super::assemble::sorted;
use super::public::invalid_key;
use super::validate::too_many_primes;
use crate::Result;
use crate::heap::*;
use crate::lanes::{Backend, Bases};
use crate::primality::deterministic::is_prime_word;
use crate::search::miller_rabin::random_base;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::declassify;

/// How many bases to try before giving up. A base separates two given primes with probability at
/// least 1/2, and five primes make ten pairs. So the chance of leaving a pair unseparated is below
/// 2^-128.
const BASES: usize = 132;

/// A trail keeps only one square in this many, because a crafted key can have thousands.
const STRIDE: usize = 64;

/// The most primes that are recovered, which is the most that OpenSSL puts in a key.
const MAX_RECOVERED: usize = 5;

/// A part of up to this many bits that divides k gets all the bases before it is refused, as that
/// is quick. A longer one is refused at once.
const SMALL_BITS: usize = 1024;

const NOT_DISTINCT: &str = "the modulus n is not a product of distinct primes";
const NOT_THE_INVERSE: &str = "the private exponent d is not the inverse of e";

/// base^t and every [`STRIDE`]th square of it, as long as they are not 1.
type Trail = Vec<Limbs>;

/// A divisor of n that is not known to be prime. Its trails were computed mod this divisor or mod a
/// multiple of it.
struct Part {
    value: Limbs,
    trails: Vec<Trail>,
}

/// The primes, largest first. The caller validates them.
pub(super) fn recover_primes(public: &PublicKey, d: &Limbs) -> Result<Vec<Limbs>> {
    let n = public.montgomery.value();
    // This may be public, because every valid key has an odd d below n.
    if !(d.is_odd() & d.less_than(n)).declassify() {
        return Err(invalid_key(NOT_THE_INVERSE));
    }
    let k = d.resized(n.width()).mul(&Limbs::from_biguint(public.exponent())).sub_word(1);
    let mut random = Random::from_system()?;
    let mut fresh = vec![Part { value: n.clone(), trails: Vec::new() }];
    let (mut primes, mut stubborn) = (Vec::new(), Vec::<Part>::new());
    loop {
        // Whatever can be split with no more exponentiations is split first.
        if let Some(part) = fresh.pop() {
            if part.is_prime(&k) {
                primes.push(part.value.resized(n.width()));
            } else if let Some(divisor) = part.divisor(&k)? {
                let halves = [part.value.div_rem(&divisor).0.trimmed(), divisor];
                fresh.extend(halves.map(|value| Part { value, trails: part.trails.clone() }));
            } else {
                stubborn.push(part);
            }
            if primes.len() + fresh.len() + 2 * stubborn.len() > MAX_RECOVERED {
                return Err(too_many_primes(format_args!(
                    "{MAX_RECOVERED} primes for a file that omits them"
                )));
            }
            continue;
        }
        // Work on the smallest part first. It is the cheapest, and splitting it may already show
        // that the key has too many primes.
        let smallest = (0..stubborn.len()).rev().min_by_key(|&i| stubborn[i].value.width());
        let Some(mut part) = smallest.map(|i| stubborn.remove(i)) else { break };
        if part.trails.len() >= BASES {
            return Err(invalid_key(NOT_DISTINCT));
        }
        part.trails.extend(trails(&part.value, &k, &mut random)?);
        fresh.push(part);
    }
    Ok(sorted(primes))
}

impl Part {
    /// Whether this part is taken to be prime. For each prime p of the key, p - 1 divides k. A
    /// small composite can meet that condition by chance, so a part of one word also gets an exact
    /// test.
    fn is_prime(&self, k: &Limbs) -> bool {
        let m = &self.value;
        k.rem(&m.sub_word(1)).equals_word(0).declassify()
            && (m.public_bits() > 64 || is_prime_word(declassify(m.word(0))))
    }

    /// A proper divisor, if `k` or one of the trails shows one.
    fn divisor(&self, k: &Limbs) -> Result<Option<Limbs>> {
        let m = &self.value;
        // No base can split a power of a prime. But a repeated prime divides k, which the primes of
        // an ordinary key do not, so a gcd finds it.
        let shared = k.gcd(m);
        if !shared.equals_word(1).declassify() {
            if shared.less_than(m).declassify() {
                return Ok(Some(shared.trimmed()));
            } else if m.public_bits() > SMALL_BITS {
                return Err(invalid_key(NOT_DISTINCT));
            }
        }
        let roots = self.trails.iter().filter_map(|trail| root_of_one(m, trail));
        let mut divisors = roots.map(|root| root.sub_word(1).gcd(m));
        let proper = |divisor: &Limbs| !divisor.equals_word(1) & divisor.less_than(m);
        Ok(divisors.find(|divisor| proper(divisor).declassify()).map(|divisor| divisor.trimmed()))
    }
}

/// The last square on `trail` that is not 1 mod `m`.
fn root_of_one(m: &Limbs, trail: &Trail) -> Option<Limbs> {
    let start = trail.iter().rev().map(|x| x.rem(m)).find(|x| !is_one(x));
    let squares = core::iter::successors(start, |x| Some(x.mul(x).rem(m)));
    squares.take(STRIDE).take_while(|x| !is_one(x)).last()
}

/// One trail mod the odd `m` for each lane, each from a random base.
fn trails(m: &Limbs, k: &Limbs, random: &mut Random) -> Result<Vec<Trail>> {
    let backend = Backend::current_or_fastest();
    let (lanes, s) = (backend.lanes(), declassify(k.trailing_zeros()) as usize);
    let t = k.shr(s);
    let bases: Vec<Limbs> = (0..lanes).map(|_| random_base(m, random)).collect();
    let each: Vec<&Limbs> = bases.iter().collect();
    let mut powers =
        backend.powers(&vec![m; lanes], Bases::Each(&each), &vec![&t; lanes], t.public_bits());
    let mut trails = vec![Trail::new(); lanes];
    for done in (0..s).step_by(STRIDE) {
        for (trail, x) in trails.iter_mut().zip(powers.values()).filter(|(_, x)| !is_one(x)) {
            trail.push(x);
        }
        (done..s.min(done + STRIDE)).for_each(|_| powers.square());
    }
    for ((trail, base), last) in trails.iter_mut().zip(&bases).zip(powers.values()) {
        if !is_one(&last) {
            // With a valid key, the squares fail to reach 1 only if the base shares a prime with m,
            // which happens when that prime is tiny.
            if is_one(&base.gcd(m)) {
                return Err(invalid_key(NOT_THE_INVERSE));
            }
            // The last square is still 1 mod the other primes, so it splits m just as a root of 1
            // does.
            *trail = vec![last];
        }
    }
    Ok(trails)
}

fn is_one(x: &Limbs) -> bool {
    x.equals_word(1).declassify()
}
