//! From primes to a key: the private exponent, the validator and the pairwise test.

use num_bigint::BigUint;

use super::{PrivateKey, PublicKey};
use crate::Result;
use crate::lanes::Backend;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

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

/// Validates a new key, and gives it the pairwise test.
pub(crate) fn assemble(
    primes: impl AsRef<[Limbs]>,
    e: &BigUint,
    d: &Limbs,
    backend: Backend,
    random: &mut Random,
) -> Result<PrivateKey> {
    let n = modulus(primes.as_ref());
    let message = Limbs::from_biguint(&(&n / 3u8));
    let key = PrivateKey::validated(PublicKey::new(n, e.clone())?, d, primes.as_ref())?;
    // The private operation fails unless the public one undoes it.
    key.apply(&message, backend, random)?;
    Ok(key)
}
