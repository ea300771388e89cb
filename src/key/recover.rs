//! The primes of a key from n, e and d, by square roots of 1 (SP 800-56B, appendix C.1).

use super::PublicKey;
use super::public::invalid_key;
use super::validate::too_many_primes;
use crate::Result;
use crate::lanes::strong::random_base;
use crate::lanes::{Backend, Bases};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::declassify;

/// Each base splits a product of distinct primes with probability at least 1/2.
const BASES: usize = 48;

/// This many squarings are always made, which hides any smaller power of two in de - 1.
const SQUARINGS: u64 = 64;

/// As many primes as OpenSSL makes. Each split costs as much as a private operation or several.
const MAX_RECOVERED: usize = 5;

/// Up to this size, trying every base in vain is quick.
const SMALL_BITS: usize = 1024;

const NOT_DISTINCT: &str = "the modulus n is not a product of distinct primes";
const NOT_THE_INVERSE: &str = "the private exponent d is not the inverse of e";

/// The primes, largest first. The caller validates them.
pub(super) fn recover_primes(public: &PublicKey, d: &Limbs) -> Result<Vec<Limbs>> {
    let n = public.montgomery.value();
    // Every valid key has an odd d below n.
    if !(d.is_odd() & d.less_than(n)).declassify() {
        return Err(invalid_key(NOT_THE_INVERSE));
    }
    let k = d.resized(n.width()).mul(&Limbs::from_biguint(public.exponent())).sub_word(1);
    let mut random = Random::from_system()?;
    let (mut parts, mut primes) = (vec![n.clone()], Vec::<Limbs>::new());
    while let Some(part) = parts.pop() {
        // For a prime p of the key, p - 1 divides k. This tells only how many primes there are.
        if k.rem(&part.sub_word(1)).equals_word(0).declassify() {
            primes.push(part.resized(n.width()));
        } else if primes.len() + parts.len() + 2 > MAX_RECOVERED {
            return Err(too_many_primes(format_args!(
                "{MAX_RECOVERED} primes for a file that omits them"
            )));
        } else {
            let divisor = split(&part, &k, &mut random)?;
            parts.extend([part.div_rem(&divisor).0.trimmed(), divisor]);
        }
    }
    for sorted in 1..primes.len() {
        let (before, rest) = primes.split_at_mut(sorted);
        for earlier in before {
            let misordered = earlier.less_than(&rest[0]);
            earlier.swap_if(&mut rest[0], misordered);
        }
    }
    Ok(primes)
}

/// A proper divisor of the odd `m`, given a multiple `k` of the order of each unit mod m.
///
/// With k = t * 2^s, the squares of base^t end in 1. The last that is not 1 is a square root of 1,
/// and unless it is -1 it is 1 mod only some of the primes.
fn split(m: &Limbs, k: &Limbs, random: &mut Random) -> Result<Limbs> {
    // No base splits a prime's power, but a repeated prime divides k. No usual key's prime does.
    let shared = k.gcd(m);
    if !shared.equals_word(1).declassify() {
        if shared.less_than(m).declassify() {
            return Ok(shared.trimmed());
        } else if m.public_bits() > SMALL_BITS {
            return Err(invalid_key(NOT_DISTINCT));
        }
    }
    let backend = Backend::current_or_fastest();
    let s = k.trailing_zeros();
    let t = k.shift_secretly(Limbs::shr, s);
    // This is SQUARINGS for all but about one key in 2^60.
    let squarings = declassify(Choice::less(s, SQUARINGS).select(SQUARINGS, s));
    let lanes = backend.lanes();
    for _ in 0..BASES.div_ceil(lanes) {
        let bases: Vec<Limbs> = (0..lanes).map(|_| random_base(m, random)).collect();
        let bases: Vec<&Limbs> = bases.iter().collect();
        let mut powers =
            backend.powers(&vec![m; lanes], Bases::Each(&bases), &vec![&t; lanes], 64 * t.width());
        let mut roots = vec![m.sub_word(1); lanes];
        for _ in 0..squarings {
            for (root, x) in roots.iter_mut().zip(powers.values()) {
                root.assign_if(&x, !x.equals_word(1));
            }
            powers.square();
        }
        for (root, last) in roots.iter().zip(powers.values()) {
            let divisor = root.sub_word(1).gcd(m);
            // The bases are random and stay secret, so which of them succeeds is a coin's toss.
            if (!divisor.equals_word(1) & divisor.less_than(m)).declassify() {
                return Ok(divisor.trimmed());
            }
            // With a valid key this is always 1.
            if !last.equals_word(1).declassify() {
                return Err(invalid_key(NOT_THE_INVERSE));
            }
        }
    }
    Err(invalid_key(NOT_DISTINCT))
}
