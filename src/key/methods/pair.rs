//! The settings and final checks that are shared by the four methods of FIPS 186-5 that look for
//! primes in an arithmetic progression.

use crate::Result;
use crate::key::PrivateKey;
use crate::key::assemble::{draft, far_apart, sorted, sound_exponent, tested};
use crate::run::job::Job;
use crate::search::exponent::Exponent;
use crate::secret::limbs::Limbs;

/// How many random starts to try before giving up.
///
/// With the usual exponent, a start uses up the standard's limit on candidates about once in 10,000
/// times. With the worst exponent, which accepts 1 prime in 8, over a third of the starts still
/// give a key. So the chance that all the attempts fail is below 2^-128.
pub(super) const ATTEMPTS: usize = 220;

/// The settings for a key of two primes, each of `half` bits.
pub(crate) struct Pair<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) half: usize,
    pub(crate) e: Exponent,
}

impl Pair<'_> {
    /// Whether two numbers of one width differ by more than 2^(half - 100).
    pub(super) fn apart(&self, two: &[Limbs]) -> bool {
        let two = sorted(two.to_vec());
        // The verdict may be public, because numbers that are too close are thrown away.
        far_apart(&two[0], &two[1], self.half).declassify()
    }

    /// The validated and tested key with `primes` in the order given. Returns `None` if they miss
    /// one of the conditions that [`sound_exponent`] checks.
    pub(super) fn key(&self, primes: &[Limbs]) -> Result<Option<PrivateKey>> {
        let Some(d) = sound_exponent(&sorted(primes.to_vec()), &self.e.limbs) else {
            return Ok(None);
        };
        let key = tested(draft(primes, &self.e.public, &d)?, self.job.backend)?;
        self.job.count(0, 2);
        Ok(Some(key))
    }
}
