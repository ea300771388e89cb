//! Primes that come with a proof: Shawe-Taylor primes (FIPS 186-5, B.6), and the provable primes of
//! a key (B.10).
//!
//! Each prime c is built on a proven prime r that divides c - 1 and has over half its length. The
//! standard gives every candidate Pocklington's test, with a base drawn from the seed. No composite
//! passes that test, so here it is run only on candidates that pass the faster screen. The seed is
//! still advanced past the bases that the others would have drawn, because a seed must give the
//! same primes for ever.

use super::exponent::Exponent;
use super::miller_rabin::{Factored, HIDDEN_TWOS};
use super::seed::Seed;
use super::sources::Source;
use super::sources::progression::{Form, Progression, key_prime_floor};
use super::{Candidate, Search};
use crate::Result;
use crate::heap::*;
use crate::lanes::{Backend, Bases};
use crate::run::job::Job;
use crate::run::tables;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

/// A prime of up to this many bits is drawn directly from the seed, and proven with
/// [`SMALL_BASES`].
const SMALL_BITS: usize = 32;

/// No composite below 4,759,123,141 passes Miller-Rabin on these.
const SMALL_BASES: [u64; 3] = [2, 7, 61];

/// A prime and its proof, which for a key's prime is as secret as the key.
pub(crate) struct Chain {
    pub(crate) small: Limbs,
    /// The larger primes in ascending order, each with the base that proves it from the prime
    /// before.
    pub(crate) links: Vec<(Limbs, Limbs)>,
}

impl Chain {
    pub(crate) fn prime(&self) -> &Limbs {
        self.links.last().map_or(&self.small, |(prime, _)| prime)
    }
}

/// The candidates for the next prime of a chain.
struct Choices<'e> {
    form: Form,
    bits: usize,
    /// Every candidate is above this.
    floor: Limbs,
    tries: usize,
    exponent: Option<&'e Exponent>,
}

/// Makes primes from one seed. A method returns `None` if it reaches the standard's limit on
/// candidates without finding a prime.
pub(crate) struct Prover<'j> {
    pub(crate) job: &'j Job<'j>,
    pub(crate) seed: Seed,
}

impl Prover<'_> {
    /// A Shawe-Taylor prime of `bits` bits, with its proof. `bits` must be at least 18.
    pub(crate) fn shawe_taylor(&mut self, bits: usize) -> Result<Option<Chain>> {
        if bits <= SMALL_BITS {
            return Ok(self.small(bits).map(|small| Chain { small, links: Vec::new() }));
        }
        let Some(chain) = self.shawe_taylor(bits.div_ceil(2) + 1)? else { return Ok(None) };
        let Some(form) = Form::new(chain.prime(), &Limbs::from_word(1)) else { return Ok(None) };
        let floor = Limbs::power_of_two(bits - 1);
        self.extend(chain, Choices { form, bits, floor, tries: 4 * bits, exponent: None })
    }

    /// Auxiliary primes of these `lengths`. A length of 1 gives the number 1.
    pub(crate) fn auxiliary(&mut self, lengths: &[usize]) -> Result<Option<Vec<Limbs>>> {
        let prime = |&bits: &usize| match bits {
            1 => Ok(Some(Limbs::from_word(1))),
            _ => Ok(self.shawe_taylor(bits)?.map(|chain| chain.prime().clone())),
        };
        lengths.iter().map(prime).collect()
    }

    /// A key's prime p of `bits` bits. An auxiliary prime of `lengths[0]` bits divides p - 1, and
    /// one of `lengths[1]` bits divides p + 1.
    pub(crate) fn construct(
        &mut self,
        bits: usize,
        lengths: &[usize],
        e: &Exponent,
    ) -> Result<Option<Limbs>> {
        let Some(pair) = self.auxiliary(lengths)? else { return Ok(None) };
        let Some(chain) = self.shawe_taylor(bits.div_ceil(2) + 1)? else { return Ok(None) };
        let Some(form) = Form::new(&chain.prime().mul(&pair[0]), &pair[1]) else { return Ok(None) };
        let choices = Choices {
            form,
            bits,
            floor: key_prime_floor(bits),
            tries: 5 * bits,
            exponent: Some(e),
        };
        Ok(self.extend(chain, choices)?.map(|chain| chain.prime().clone()))
    }

    fn small(&mut self, bits: usize) -> Option<Limbs> {
        let backend = self.job.backend;
        let (divisors, mut scratch) =
            (tables::divisors(backend, SMALL_BITS + 1, false), Default::default());
        let top: u64 = 1 << (bits - 1);
        let draw = |_| {
            Limbs::from_word(
                (self.seed.draw(1).word(0) ^ self.seed.draw(1).word(0)) & (top - 1) | top | 1,
            )
        };
        (0..=4 * bits).map(draw).find(|c| {
            let bases = SMALL_BASES.into_iter().map(Limbs::from_word);
            !divisors.divide(c, &mut scratch)
                && Factored::new(c.clone(), HIDDEN_TWOS).passes(backend, bases)
        })
    }

    /// Steps through the candidates from a start that the seed gives, and adds the first one that
    /// is proven prime to `chain`.
    fn extend(&mut self, mut chain: Chain, choices: Choices<'_>) -> Result<Option<Chain>> {
        let Choices { form, bits, floor, tries, exponent } = choices;
        let least = floor.add(&Limbs::from_word(1));
        let start = self.seed.draw(bits).rem(&Limbs::power_of_two(bits).sub(&floor)).add(&least);
        let members = Progression::new(&form.first_from(&start), &form.step, bits, tries, 0);
        let mut members = members.restarting_at(form.first_from(&least));
        let search = Search::new(self.job, Box::new(members.clone()), exponent);
        let (mut member, mut counted) = (Limbs::zero(bits.div_ceil(64)), 0);
        while let Some(Candidate { p: candidate, place, .. }) = search.next_likely(1)?.pop() {
            // In the standard, each candidate that the search skipped would have drawn a base from
            // the seed, provided that it suits the exponent. Advance the seed to match.
            for _ in counted..place {
                members.draw(&mut member);
                self.seed.skip_if(exponent.map_or(Choice::YES, |e| e.suits(&member)), bits);
            }
            members.draw(&mut member);
            counted = place + 1;

            let mut base = self.seed.draw(bits).rem(&candidate.sub_word(3));
            base.add_if(&Limbs::from_word(2), Choice::YES);
            if proves(self.job.backend, &candidate, chain.prime(), &base) {
                chain.links.push((candidate, base));
                return Ok(Some(chain));
            }
        }
        Ok(None)
    }
}

/// Pocklington's test: with z = base^((c - 1) / r), z - 1 is coprime to c and z^r is 1.
fn proves(backend: Backend, c: &Limbs, r: &Limbs, base: &Limbs) -> bool {
    let power = |base: &Limbs, exponent: &Limbs, bits: usize| {
        backend
            .for_count(1)
            .powers(&[c], Bases::Each(&[base]), &[exponent], bits)
            .values()
            .swap_remove(0)
    };
    let z = power(base, &c.div_rem(r).0, c.public_bits() - r.public_bits() + 1);
    // The verdict may be public, because a candidate that fails is thrown away.
    (c.gcd(&z.sub_word(1)).equals_word(1) & power(&z, r, r.public_bits()).equals_word(1))
        .declassify()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rare_paths_follow_the_standard() {
        // The three cases: the progression wraps round, a true prime fails its proof before another
        // is found, and the limit on candidates is reached.
        let cases = [(0x00096b, Some(8596071059)), (0x00dce9, Some(15485346977)), (0x024156, None)];
        for backend in Backend::available() {
            let job = Job::on(backend, 1).unwrap();
            for (middle, expected) in cases {
                let mut bytes = [0; 28];
                bytes[0] = 0x80;
                bytes[21..25].copy_from_slice(&u32::to_be_bytes(middle));
                let seed = Seed::new(Default::default(), &bytes);
                let chain = Prover { job: &job, seed }.shawe_taylor(34);
                assert_eq!(chain.unwrap().map(|chain| chain.prime().word(0)), expected);
            }
        }
    }
}
