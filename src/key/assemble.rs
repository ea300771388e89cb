//! From primes to a key: the private exponent, the validator and the pairwise test.

use num_bigint::BigUint;

use super::{PrivateKey, PublicKey};
use crate::Result;
use crate::heap::*;
use crate::lanes::Backend;
use crate::search::miller_rabin;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

/// lcm(p - 1, q - 1, ...) for primes above 1.
pub(crate) fn lcm_of_orders(primes: &[Limbs]) -> Limbs {
    let lcm = primes.iter().map(|prime| prime.sub_word(1)).reduce(|lcm, order| {
        let gcd = lcm.gcd(&order).resized(order.width());
        lcm.mul(&order.div_hiding_length(&gcd))
    });
    lcm.unwrap_or_else(|| Limbs::from_word(1))
}

/// Returns d = 1/e mod lcm(p - 1, q - 1, ...) for primes above 1, and whether that inverse exists.
///
/// With u = -1/lcm mod e, the number 1 + u * lcm is a multiple of e, and dividing it by e gives d.
/// This way the only inverse to compute is mod e, which is far shorter than the lcm.
pub(super) fn exponent_for(primes: &[Limbs], e: &Limbs) -> (Limbs, Choice) {
    let lcm = lcm_of_orders(primes);
    let (inverse, exists) = lcm.inverse(e);
    (lcm.mul(&e.sub(&inverse)).add(&Limbs::from_word(1)).div_rem(e).0, exists)
}

/// The private exponent for `primes`, which are in descending order.
///
/// Returns `None` unless the conditions of FIPS 186-5, A.1.1 hold: d exists and is above
/// 2^(bits / 2) for a key of that many bits, each prime of k bits is above sqrt(2) * 2^(k - 1), and
/// no two primes are close.
pub(crate) fn sound_exponent(primes: &[Limbs], e: &Limbs) -> Option<Limbs> {
    let bits: usize = primes.iter().map(Limbs::public_bits).sum();
    let (d, invertible) = exponent_for(primes, e);
    let mut sound = invertible & Limbs::power_of_two(bits.div_ceil(2)).less_than(&d);
    for p in primes {
        sound = sound & Choice::equal(p.mul(p).bits(), 2 * p.public_bits() as u64);
    }
    for pair in primes.windows(2) {
        sound = sound & far_apart(&pair[0], &pair[1], pair[0].public_bits());
    }
    // The verdict may be public, because primes that fail are thrown away.
    sound.declassify().then_some(d)
}

/// Whether p - q > 2^(half - 100), for p >= q.
pub(crate) fn far_apart(p: &Limbs, q: &Limbs, half: usize) -> Choice {
    Limbs::power_of_two(half - 100).less_than(&p.sub(q))
}

/// Sorts numbers of one width into descending order, in constant time.
pub(super) fn sorted(mut numbers: Vec<Limbs>) -> Vec<Limbs> {
    for sorted in 1..numbers.len() {
        let (before, rest) = numbers.split_at_mut(sorted);
        for earlier in before {
            let misordered = earlier.less_than(&rest[0]);
            earlier.swap_if(&mut rest[0], misordered);
        }
    }
    numbers
}

/// The modulus n, which is the product of `primes`. It is public.
pub(super) fn modulus(primes: &[Limbs]) -> BigUint {
    primes.iter().fold(Limbs::from_word(1), |n, prime| n.mul(prime)).to_biguint_vartime()
}

/// Builds a new key and validates it. The result is a draft, which must still pass the pairwise
/// test.
pub(super) fn draft(primes: &[Limbs], e: &BigUint, d: &Limbs) -> Result<PrivateKey> {
    PrivateKey::validated(PublicKey::new(modulus(primes), e.clone())?, d, primes)
}

/// Gives a [`draft`] the pairwise test.
pub(super) fn tested(draft: PrivateKey, backend: Backend) -> Result<PrivateKey> {
    let work = |powers| miller_rabin::run(backend, &[], powers).1;
    let powers: Vec<_> = draft.pairwise_powers().chunks(backend.lanes()).flat_map(work).collect();
    draft.pairwise_tested(&powers)
}
