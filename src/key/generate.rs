//! Keys from random probable primes: FIPS 186-5, A.1.3, and the same with more than two primes.

use num_bigint::BigUint;

use super::PrivateKey;
use super::assemble::{draft, exponent_for, from_search, sort_descending};
use crate::Result;
use crate::prime::job::Job;
use crate::prime::search::candidates::Drawn;
use crate::prime::search::random::{Search, stuck};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

/// Sound primes are dropped with probability below 2^-90, so a few tries are plenty.
const ATTEMPTS: usize = 4;

/// Makes one key after another. Primes that one search finds too many of go to the next key.
pub(crate) struct Generator<'a> {
    e: BigUint,
    /// A search for each length of prime, longest first, with how many primes a key takes from it.
    searches: Vec<(Search<'a>, usize)>,
}

impl<'a> Generator<'a> {
    /// Where `primes` does not divide `bits`, some of them have one more bit.
    pub(crate) fn new(
        job: &Job<'a>,
        threads: usize,
        bits: usize,
        primes: usize,
        e: &BigUint,
        mut random: Random,
    ) -> Self {
        let (length, longer): (usize, usize) = (bits / primes, bits % primes);
        let searches: Vec<(Search<'a>, usize)> = [(length + 1, longer), (length, primes - longer)]
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .map(|(length, count)| {
                let candidates: Drawn = Drawn::for_key(random.split(), length, primes);
                (Search::new(job, threads, candidates, random.split()), count)
            })
            .collect();
        Self { e: e.clone(), searches }
    }

    /// For keys of two primes from `candidates`.
    #[cfg(any(test, feature = "internals"))]
    pub(crate) fn on_stream(
        job: &Job<'a>,
        threads: usize,
        candidates: impl crate::prime::search::candidates::Candidates + 'a,
        e: &BigUint,
        mut random: Random,
    ) -> Self {
        let search: Search<'a> = Search::new(job, threads, candidates, random.split());
        Self { e: e.clone(), searches: vec![(search, 2)] }
    }

    pub(crate) fn next(&mut self) -> Result<PrivateKey> {
        let e: Limbs = Limbs::from_biguint(&self.e);
        let suitable = &|prime: &Limbs| suits_key(prime, prime.public_bits(), &e);
        let sorted = |primes: &[Limbs]| {
            let mut primes: Vec<Limbs> = primes.to_vec();
            sort_descending(&mut primes);
            primes
        };
        let ((last, count), earlier) = self.searches.split_last_mut().ok_or_else(stuck)?;
        for _ in 0..ATTEMPTS {
            let mut longer: Vec<Limbs> = Vec::new();
            for (search, count) in &mut *earlier {
                longer.append(&mut sorted(&search.take(*count, suitable)?));
            }
            let key: Option<PrivateKey> =
                from_search(last, *count, suitable, |rest: &[Limbs]| {
                    let primes: Vec<Limbs> = [&longer[..], &sorted(rest)].concat();
                    sound_exponent(&primes, &e).map(|d: Limbs| draft(&primes, &self.e, &d))
                })?;
            if let Some(key) = key {
                return Ok(key);
            }
        }
        Err(stuck())
    }
}

/// The private exponent for descending `primes`, unless two are close or it is small (A.1.1).
pub(super) fn sound_exponent(primes: &[Limbs], e: &Limbs) -> Option<Limbs> {
    let bits: usize = primes.iter().map(Limbs::public_bits).sum();
    let (d, invertible): (Limbs, Choice) = exponent_for(primes, e);
    let large: Choice = Limbs::power_of_two(bits.div_ceil(2)).less_than(&d);
    let apart = primes.windows(2).map(|pair| far_apart(&pair[0], &pair[1], pair[0].public_bits()));
    // Unsound primes are thrown away.
    apart.fold(invertible & large, |all, one| all & one).declassify().then_some(d)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::prime::options::Options;
    use crate::prime::search::candidates::Candidates;
    use crate::secret::tests::generator;

    struct Cycle(Vec<BigUint>);

    impl Candidates for Cycle {
        fn bits(&self) -> usize {
            256
        }

        fn draw(&mut self, candidate: &mut Limbs) {
            *candidate = Limbs::from_biguint(&self.0[0]);
            self.0.rotate_left(1);
        }
    }

    #[test]
    fn close_primes_never_make_a_key() {
        let after = |mut n: BigUint| loop {
            n = crate::prime::next(&n).unwrap();
            if n.bit(1) {
                break n;
            }
        };
        let p = after(BigUint::from(7u8) << 253);
        let gap = BigUint::from(1u8) << 156;
        let [near, far] = [after(&p + &gap - 100_000u32), after(&p + &gap)];
        let modulus = |stream: &[&BigUint]| {
            let stream = Cycle(stream.iter().copied().cloned().collect());
            let job = Job::new(&Options::default()).unwrap();
            let key = Generator::on_stream(&job, 1, stream, &65537u32.into(), generator(0)).next();
            key.map(|key| key.public_key().modulus().clone()).map_err(|error| error.kind())
        };
        assert_eq!(modulus(&[&p, &near, &near, &p, &p, &far]), Ok(&p * &far));
        assert_eq!(modulus(&[&p, &near]), Err(ErrorKind::Random));
        assert_eq!(modulus(&[&p]), Err(ErrorKind::Random));
    }
}
