//! What the standard's methods that step through a progression share: the settings, and the last checks.

use num_bigint::BigUint;

use super::PrivateKey;
use super::assemble::{draft, sort_descending, tested};
use super::generate::{far_apart, sound_exponent};
use crate::Result;
use crate::prime::search::random::stuck;
use crate::prime::search::walk::{Exponent, Share};
use crate::secret::limbs::Limbs;

/// The tries run out for about one start in 10,000. With the worst exponent, which accepts 1 prime
/// in 8, over a third of the starts still give a key, so this many all fail with odds below 2^-128.
const ATTEMPTS: usize = 220;

/// The making of one key of two primes of `half` bits.
pub(super) struct Pair<'j> {
    pub(super) share: Share<'j>,
    pub(super) half: usize,
    pub(super) exponent: Exponent,
    e: &'j BigUint,
}

impl<'j> Pair<'j> {
    pub(super) fn new(share: Share<'j>, bits: usize, e: &'j BigUint) -> Self {
        Self { share, half: bits / 2, exponent: Exponent::new(e), e }
    }

    /// Whether two numbers of one width differ by more than 2^(half - 100).
    pub(super) fn apart(&self, two: &[Limbs]) -> bool {
        let sorted: Vec<Limbs> = sorted(two);
        // Close numbers are thrown away.
        far_apart(&sorted[0], &sorted[1], self.half).declassify()
    }

    /// The key of `primes`, in their order, unless they are close or d is small.
    pub(super) fn key(&self, primes: &[Limbs]) -> Result<Option<PrivateKey>> {
        let Some(d) = sound_exponent(&sorted(primes), &self.exponent.value) else {
            return Ok(None);
        };
        let key: PrivateKey = tested(draft(primes, self.e, &d)?, self.share.job.backend)?;
        self.share.job.count(0, 2);
        Ok(Some(key))
    }
}

fn sorted(numbers: &[Limbs]) -> Vec<Limbs> {
    let mut sorted: Vec<Limbs> = numbers.to_vec();
    sort_descending(&mut sorted);
    sorted
}

/// Starts afresh until `attempt` gives a key.
pub(super) fn persist(
    mut attempt: impl FnMut() -> Result<Option<PrivateKey>>,
) -> Result<PrivateKey> {
    (0..ATTEMPTS).find_map(|_| attempt().transpose()).unwrap_or_else(|| Err(stuck()))
}
