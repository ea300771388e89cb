//! What the standard's methods that step through a progression share: the settings, and the last checks.

use crate::Result;
use crate::key::PrivateKey;
use crate::key::assemble::{draft, far_apart, sorted, sound_exponent, tested};
use crate::run::job::Job;
use crate::search::exponent::Exponent;
use crate::secret::limbs::Limbs;

/// The tries run out for about one start in 10,000. With the worst exponent, which accepts 1 prime
/// in 8, over a third of the starts still give a key, so this many all fail with odds below 2^-128.
pub(super) const ATTEMPTS: usize = 220;

/// The making of keys of two primes of `half` bits.
pub(crate) struct Pair<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) half: usize,
    pub(crate) e: Exponent,
}

impl Pair<'_> {
    /// Whether two numbers of one width differ by more than 2^(half - 100).
    pub(super) fn apart(&self, two: &[Limbs]) -> bool {
        let two = sorted(two.to_vec());
        // Close numbers are thrown away.
        far_apart(&two[0], &two[1], self.half).declassify()
    }

    /// The key of `primes`, in their order, unless they are close or d is small.
    pub(super) fn key(&self, primes: &[Limbs]) -> Result<Option<PrivateKey>> {
        let Some(d) = sound_exponent(&sorted(primes.to_vec()), &self.e.limbs) else {
            return Ok(None);
        };
        let key = tested(draft(primes, &self.e.public, &d)?, self.job.backend)?;
        self.job.count(0, 2);
        Ok(Some(key))
    }
}
