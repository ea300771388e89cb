//! The standard's other methods on given inputs, as NIST's cases have them.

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

/// What a method would draw at random. Lengths are those of p1, p2, q1 and q2.
#[derive(Clone, Debug)]
pub enum KeyInputs {
    /// A.1.4, or with lengths of 1 A.1.2: the seed, its hash and the lengths.
    Provable(Vec<u8>, SeedHash, [usize; 4]),
    /// A.1.5: the same, and Xp and Xq.
    Mixed(Vec<u8>, SeedHash, [usize; 4], [BigUint; 2]),
    /// A.1.6: Xp1, Xp2, Xq1 and Xq2, and Xp and Xq.
    Probable([BigUint; 4], [BigUint; 2]),
}

impl KeyInputs {
    /// The key that they give, if any.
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
