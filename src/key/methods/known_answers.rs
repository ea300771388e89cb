//! Runs the methods of FIPS 186-5 on given inputs in place of random ones, for NIST's test cases.

use num_bigint::BigUint;

use super::auxiliary::{Auxiliary, from_starts};
use super::pair::Pair;
use super::provable::from_seed;
use crate::Result;
use crate::key::PrivateKey;
use crate::lanes::Backend;
use crate::run::job::Job;
use crate::search::exponent::Exponent;
use crate::search::seed::{Seed, SeedHash};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// The inputs that a method normally draws at random. The four lengths are those of the auxiliary
/// primes p1, p2, q1 and q2.
#[derive(Clone, Debug)]
pub enum KeyInputs {
    /// For A.1.4: the seed, its hash and the lengths. Lengths of 1 select A.1.2.
    Provable(Vec<u8>, SeedHash, [usize; 4]),
    /// For A.1.5: the seed, its hash, the lengths, and the starts Xp and Xq.
    Mixed(Vec<u8>, SeedHash, [usize; 4], [BigUint; 2]),
    /// A.1.6: Xp1, Xp2, Xq1 and Xq2, and Xp and Xq.
    Probable([BigUint; 4], [BigUint; 2]),
}

impl KeyInputs {
    /// The key that these inputs give, if they give one.
    pub fn key(
        &self,
        backend: Backend,
        threads: usize,
        bits: usize,
        e: &BigUint,
    ) -> Result<Option<PrivateKey>> {
        let pair = Pair { job: Job::on(backend, threads)?, half: bits / 2, e: Exponent::new(e) };
        let random = &mut Random::from_system()?;
        let (source, starts) = match self {
            Self::Provable(seed, hash, lengths) => {
                return from_seed(&pair, *lengths, Seed::new(*hash, seed));
            }
            Self::Mixed(seed, hash, lengths, starts) => {
                (Auxiliary::Seed(Seed::new(*hash, seed), *lengths), starts)
            }
            Self::Probable(auxiliary, starts) => {
                (Auxiliary::Starts(auxiliary.each_ref().map(Limbs::from_biguint)), starts)
            }
        };
        from_starts(&pair, source, &starts.each_ref().map(Limbs::from_biguint), random)
    }
}
