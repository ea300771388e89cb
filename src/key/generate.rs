//! Keys from random probable primes: FIPS 186-5, A.1.3.

use num_bigint::BigUint;

use super::PrivateKey;
use super::assemble::{assemble, private_exponent};
use crate::Result;
use crate::lanes::Backend;
use crate::prime::job::Job;
use crate::prime::search::candidates::{Candidates, Drawn};
use crate::prime::search::random::{Search, stuck};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// A sound pair of primes is dropped with probability below 2^-95, so a few tries are plenty.
const ATTEMPTS: usize = 4;

/// Makes one key after another. Primes that one search finds too many of go to the next key.
pub(crate) struct Generator<'a> {
    backend: Backend,
    bits: usize,
    e: &'a BigUint,
    /// Yields q, and p too if the size is even.
    search: Search<'a>,
    /// For an odd size, p has one more bit and a stream of its own.
    longer: Option<Search<'a>>,
    random: Random,
}

impl<'a> Generator<'a> {
    pub(crate) fn new(
        job: &'a Job<'a>,
        threads: usize,
        bits: usize,
        e: &'a BigUint,
        mut random: Random,
    ) -> Self {
        let mut generator = Self::on_stream(
            job,
            threads,
            Drawn::for_key(random.split(), bits / 2),
            e,
            random.split(),
        );
        if bits % 2 == 1 {
            generator.bits = bits;
            generator.longer = Some(Search::new(
                job,
                threads,
                Drawn::for_key(random.split(), bits / 2 + 1),
                random,
            ));
        }
        generator
    }

    /// For keys of twice the size of `candidates`.
    pub(crate) fn on_stream(
        job: &'a Job<'a>,
        threads: usize,
        candidates: impl Candidates + 'a,
        e: &'a BigUint,
        mut random: Random,
    ) -> Self {
        let bits = 2 * candidates.bits();
        let search = Search::new(job, threads, candidates, random.split());
        Self { backend: job.backend, bits, e, search, longer: None, random }
    }

    pub(crate) fn next(&mut self) -> Result<PrivateKey> {
        let e = Limbs::from_biguint(self.e);
        let suitable = &|prime: &Limbs| suits_key(prime, prime.public_bits(), &e);
        for _ in 0..ATTEMPTS {
            let [mut p, mut q] = match &mut self.longer {
                Some(longer) => {
                    let ([p], [q]) = (longer.next(suitable)?, self.search.next(suitable)?);
                    let q = q.resized(p.width());
                    [p, q]
                }
                None => self.search.next(suitable)?,
            };
            let misordered = p.less_than(&q);
            p.swap_if(&mut q, misordered);
            let half = self.bits.div_ceil(2);
            let (d, invertible) = private_exponent(&p, &q, &p.sub_word(1).gcd(&q.sub_word(1)), &e);
            let sound =
                invertible & far_apart(&p, &q, half) & Limbs::power_of_two(half).less_than(&d);
            // An unsound pair is thrown away.
            if sound.declassify() {
                return assemble([p, q], self.e, &d, self.backend, &mut self.random);
            }
        }
        Err(stuck())
    }
}

/// Whether a candidate for `bits` bits is at least sqrt(2) * 2^(bits - 1), and e is coprime to
/// candidate - 1 (steps 4.4 and 4.5).
pub(crate) fn suits_key(candidate: &Limbs, bits: usize, e: &Limbs) -> bool {
    let large_enough = Choice::equal(candidate.mul(candidate).bits(), 2 * bits as u64);
    // An unsuitable candidate is thrown away.
    (large_enough & candidate.sub_word(1).inverse(e).1).declassify()
}

/// Whether p - q > 2^(half - 100), for p >= q (step 5.4).
pub(crate) fn far_apart(p: &Limbs, q: &Limbs, half: usize) -> Choice {
    Limbs::power_of_two(half - 100).less_than(&p.sub(q))
}
