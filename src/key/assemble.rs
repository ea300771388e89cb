//! From primes to a key: the private exponent, the validator and the pairwise test.

use num_bigint::BigUint;

use super::{PrivateKey, PublicKey};
use crate::Result;
use crate::lanes::strong::{self, Rider};
use crate::lanes::{Backend, Bases};
use crate::prime::search::random::{Condition, Search};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

/// d = 1/e mod lcm(p - 1, q - 1), given gcd(p - 1, q - 1), and whether there is one.
pub(crate) fn private_exponent(p: &Limbs, q: &Limbs, gcd: &Limbs, e: &Limbs) -> (Limbs, Choice) {
    invert_exponent(e, &p.sub_word(1).div_hiding_length(gcd).mul(&q.sub_word(1)))
}

/// [`private_exponent`] for any number of primes, each above 1.
pub(super) fn exponent_for(primes: &[Limbs], e: &Limbs) -> (Limbs, Choice) {
    let orders = primes.iter().map(|prime| prime.sub_word(1));
    let lcm = orders.reduce(|lcm, order| {
        let gcd = lcm.gcd(&order).resized(order.width());
        lcm.mul(&order.div_hiding_length(&gcd))
    });
    invert_exponent(e, &lcm.unwrap_or_else(|| Limbs::from_word(1)))
}

/// With u = -1/lcm mod e, e divides 1 + u * lcm, and the quotient is d. That takes an inverse
/// only at the size of e.
fn invert_exponent(e: &Limbs, lcm: &Limbs) -> (Limbs, Choice) {
    let (inverse, exists) = lcm.inverse(e);
    (lcm.mul(&e.sub(&inverse)).add(&Limbs::from_word(1)).div_rem(e).0, exists)
}

/// Puts numbers of one width in descending order, without showing what their order was.
pub(super) fn sort_descending(numbers: &mut [Limbs]) {
    for sorted in 1..numbers.len() {
        let (before, rest) = numbers.split_at_mut(sorted);
        for earlier in before {
            let misordered = earlier.less_than(&rest[0]);
            earlier.swap_if(&mut rest[0], misordered);
        }
    }
}

/// The product of `primes`, which is the public key.
pub(super) fn modulus(primes: &[Limbs]) -> BigUint {
    primes.iter().fold(Limbs::from_word(1), |n, prime| n.mul(prime)).to_biguint_vartime()
}

/// Validates a new key, which has yet to pass the pairwise test.
pub(super) fn draft(primes: &[Limbs], e: &BigUint, d: &Limbs) -> Result<PrivateKey> {
    PrivateKey::validated(PublicKey::new(modulus(primes), e.clone())?, d, primes)
}

/// Gives a [`draft`] the pairwise test.
pub(super) fn tested(draft: PrivateKey, backend: Backend) -> Result<PrivateKey> {
    let work = |riders: &[Rider]| strong::passes_beside(backend, &[], Bases::Two, riders).1;
    let powers: Vec<Limbs> =
        draft.pairwise_powers().chunks(backend.lanes()).flat_map(work).collect();
    draft.pairwise_tested(&powers)
}

/// The key that `draft` makes of the next `count` primes, unless it finds them unsuitable. The
/// pairwise test runs beside the rounds that confirm them.
pub(super) fn from_search(
    search: &mut Search<'_>,
    count: usize,
    condition: Condition<'_>,
    draft: impl Fn(&[Limbs]) -> Option<Result<PrivateKey>>,
) -> Result<Option<PrivateKey>> {
    let mut last: Option<Result<PrivateKey>> = None;
    let (_, powers) = search.take_beside(count, condition, &mut |likely: &[Limbs]| {
        last = draft(likely);
        last.iter().flatten().flat_map(PrivateKey::pairwise_powers).collect()
    })?;
    last.map(|key: Result<PrivateKey>| key?.pairwise_tested(&powers)).transpose()
}
