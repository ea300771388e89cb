//! Is this number prime? For public numbers: nothing here is constant-time.

mod deterministic;
pub(crate) mod strong;

use num_bigint::BigUint;
use sha2::{Digest, Sha256};

use crate::arith::lanes::Backend;
use crate::arith::limbs::Limbs;
use crate::arith::modulo::MAX_NUMBER_BITS;
use crate::arith::random::Random;

/// A composite that someone chose passes a round with probability up to 1/4, so this gives 2^-128.
pub(crate) const ADVERSARIAL_ROUNDS: usize = 64;

/// Whether `n` is prime. Variable-time.
///
/// The answer is exact below 3,317,044,064,679,887,385,961,981. Above that, a composite is taken
/// for a prime with probability at most 2^-128, even one built to deceive.
///
/// ```
/// assert!(rsakit::primality::is_prime(&877u32.into()));
/// assert!(!rsakit::primality::is_prime(&561u32.into()));
/// ```
pub fn is_prime(n: &BigUint) -> bool {
    if let Some(answer) = deterministic::decide(n) {
        return answer;
    }
    if (2u32..200).any(|divisor| (n % divisor).bits() == 0) {
        return false;
    }
    // Bases that hash the number are as unforeseeable to whoever chose it, attempt by attempt.
    let mut random = Random::from_system()
        .unwrap_or_else(|_| Random::from_seed(&Sha256::digest(n.to_bytes_be()).into()));
    let limbs = Limbs::from_biguint(n);
    let bases: Vec<Limbs> =
        (0..ADVERSARIAL_ROUNDS).map(|_| strong::random_base(&limbs, &mut random)).collect();
    if n.bits() > MAX_NUMBER_BITS as u64 {
        return bases.iter().all(|base| deterministic::passes(n, &base.to_biguint_vartime()));
    }
    let backend = Backend::current_or_fastest();
    bases.chunks(backend.lanes()).all(|bases| {
        let bases: Vec<&Limbs> = bases.iter().collect();
        let verdicts = strong::passes(
            backend,
            &vec![&limbs; bases.len()],
            crate::arith::lanes::Bases::Each(&bases),
        );
        !verdicts.contains(&false)
    })
}

/// Whether [`is_prime`] is exact for `n`.
pub fn is_exact(n: &BigUint) -> bool {
    *n < deterministic::BOUND.into()
}
