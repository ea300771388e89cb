//! Primes as a distribution of the `rand` crate.

use num_bigint::BigUint;
use rand::Rng;
use rand::distr::Distribution;

use super::plan::{Goal, Plan};
use crate::Result;
use crate::run::job::Job;
use crate::run::options::Options;
use crate::secret::random::Random;

/// The primes of one size, each with the same chance. They are public numbers.
///
/// Each sample takes 32 bytes from the generator. Within one release, the same bytes give the same
/// prime on every CPU.
///
/// ```
/// use rand::RngExt;
///
/// let p: rsakit::BigUint = rand::rng().sample(rsakit::prime::Primes::new(512)?);
/// assert_eq!(p.bits(), 512);
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Primes(Plan);

impl Primes {
    /// For primes of exactly `bits` bits.
    ///
    /// # Errors
    ///
    /// If the size is not from 2 to 16384, or [`backend`](crate::backend) gives an error.
    pub fn new(bits: usize) -> Result<Self> {
        crate::backend()?;
        Plan::new(Goal::Size(bits), None).map(Self)
    }
}

impl Distribution<BigUint> for Primes {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> BigUint {
        let mut random = Random::from_public_rng(rng);
        Job::new(&Options::default())
            .and_then(|job| self.0.maker(&job, random.split(), random)())
            .expect("every size has primes, and the search misses them with odds below 2^-128")
    }
}
