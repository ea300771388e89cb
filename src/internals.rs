//! What the benchmark and the checks need from inside. Nothing here is promised.

use num_bigint::BigUint;

use crate::key::generate::{Generator, far_apart, suits_key};
use crate::lanes::Bases;
use crate::lanes::strong;
use crate::prime::job::Job;
use crate::prime::options::Options;
use crate::prime::search::candidates::Candidates;
use crate::prime::search::random::Search;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::{OBSERVER, Observer, classify};
use crate::{PrivateKey, Result};

pub use crate::key::known_answers::KeyInputs;
pub use crate::lanes::Backend;
pub use crate::scheme::known_answers::{encrypt_with_seed, sign_with_salt};

/// Has `observer` told of every point where bytes become secret or public.
pub fn observe_secrecy(observer: Observer) {
    OBSERVER.get_or_init(|| observer);
}

/// Marks every private number of `key` as secret.
pub fn classify_key(key: &mut PrivateKey) {
    classify(key.d.words_mut());
    for factor in &mut key.factors {
        for number in [&mut factor.prime, &mut factor.exponent, &mut factor.coefficient] {
            classify(number.words_mut());
        }
    }
}

/// One Miller-Rabin round for each of up to a vector of odd numbers, on `bases` or else base 2.
pub fn miller_rabin(backend: Backend, numbers: &[BigUint], bases: Option<&[BigUint]>) -> Vec<bool> {
    let limbs = [numbers, bases.unwrap_or_default()]
        .map(|all| all.iter().map(Limbs::from_biguint).collect::<Vec<_>>());
    let [numbers, given] = limbs.each_ref().map(|all| all.iter().collect::<Vec<_>>());
    strong::passes(
        backend,
        &numbers,
        if bases.is_some() { Bases::Each(&given) } else { Bases::Two },
    )
}

/// How many limbs `backend` takes for an odd number of `bits` bits.
pub fn limbs(backend: Backend, bits: usize) -> usize {
    let n = Limbs::power_of_two(bits).sub_word(1);
    backend.powers(&[&n], Bases::Two, &[&n], 0).limbs()
}

/// The raw private operation.
pub fn private_operation(key: &PrivateKey, x: &[u8], backend: Backend) -> Result<Vec<u8>> {
    let result = key.apply(&Limbs::from_be_bytes(x), backend, &mut Random::from_system()?)?;
    Ok(result.to_be_bytes(key.public_key().size()).to_vec())
}

/// Fixed candidates of one size, which start again when they run out.
#[derive(Clone)]
pub struct Replay {
    numbers: Vec<Limbs>,
    next: usize,
}

impl Replay {
    /// Takes at least one odd number.
    pub fn new(numbers: &[BigUint]) -> Self {
        Self { numbers: numbers.iter().map(Limbs::from_biguint).collect(), next: 0 }
    }

    /// The key that generation makes from these candidates.
    pub fn key(&mut self, backend: Backend, e: &BigUint) -> Result<PrivateKey> {
        self.next = 0;
        let options = Options { backend: Some(backend), ..Options::default() };
        let job = Job::new(&options)?;
        Generator::on_stream(&job, 1, self, e, Random::from_system()?).next()
    }
}

impl Candidates for &mut Replay {
    fn bits(&self) -> usize {
        self.numbers[0].public_bits()
    }

    fn draw(&mut self, candidate: &mut Limbs) {
        candidate.words_mut().copy_from_slice(self.numbers[self.next].words());
        self.next = (self.next + 1) % self.numbers.len();
    }
}

/// Whether key generation would keep `p` and `q` as the primes of a key of `bits` bits.
pub fn accepts_primes(
    backend: Backend,
    bits: usize,
    e: &BigUint,
    p: &BigUint,
    q: &BigUint,
) -> Result<bool> {
    let e = Limbs::from_biguint(e);
    for number in [p, q] {
        if !number.bit(0)
            || !suits_key(&Limbs::from_biguint(number), bits / 2, &e)
            || !search_keeps(backend, number)?
        {
            return Ok(false);
        }
    }
    Ok(far_apart(&Limbs::from_biguint(p.max(q)), &Limbs::from_biguint(p.min(q)), bits / 2)
        .declassify())
}

/// Whether the search, offered `number` and then nothing but a known prime, yields `number`.
fn search_keeps(backend: Backend, number: &BigUint) -> Result<bool> {
    let filler = crate::prime::generate(number.bits() as usize)?;
    let options = Options { backend: Some(backend), ..Options::default() };
    let (job, mut replay) = (Job::new(&options)?, Replay::new(&[number.clone(), filler]));
    let [first] = Search::new(&job, 1, &mut replay, Random::from_system()?).next(&|_| true)?;
    Ok(first.to_biguint_vartime() == *number)
}
