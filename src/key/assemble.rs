//! From primes to a key: the private exponent, the validator and the pairwise test.

use num_bigint::BigUint;

use super::{PrivateKey, PublicKey};
use crate::Result;
use crate::lanes::Backend;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// d = 1/e mod lcm(p - 1, q - 1), given gcd(p - 1, q - 1), and whether there is one.
///
/// With u = -1/lcm mod e, e divides 1 + u * lcm, and the quotient is d. That takes an inverse
/// only at the size of e.
pub(crate) fn private_exponent(p: &Limbs, q: &Limbs, gcd: &Limbs, e: &Limbs) -> (Limbs, Choice) {
    let lcm = p.sub_word(1).div_hiding_length(gcd).mul(&q.sub_word(1));
    let (inverse, exists) = lcm.inverse(e);
    (lcm.mul(&e.sub(&inverse)).add(&Limbs::from_word(1)).div_rem(e).0, exists)
}

/// Validates a new key, and gives it the pairwise test.
pub(crate) fn assemble(
    primes: [Limbs; 2],
    e: &BigUint,
    d: &Limbs,
    backend: Backend,
    random: &mut Random,
) -> Result<PrivateKey> {
    // The modulus is the public key.
    let n = primes[0].mul(&primes[1]).to_biguint_vartime();
    let message = Limbs::from_biguint(&(&n / 3u8));
    let key = PrivateKey::validated(PublicKey::new(n, e.clone())?, d, &primes)?;
    // The private operation fails unless the public one undoes it.
    key.apply(&message, backend, random)?;
    Ok(key)
}
