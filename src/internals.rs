//! What the benchmark and the checks need from inside. Nothing here is promised.

use num_bigint::BigUint;

use crate::key::assemble::sound_exponent;
use crate::key::generate::Generator;
use crate::lanes::Bases;
use crate::run::job::Job;
use crate::search::exponent::Exponent;
use crate::search::miller_rabin::{self, Factored, Round};
use crate::search::sources::fresh::Fresh;
use crate::search::sources::progression::Progression;
use crate::search::sources::safe::Safe;
use crate::search::sources::{Source, Terms};
use crate::search::{Search, next_primes};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::{OBSERVER, Observer, classify};
use crate::{PrivateKey, Result};

pub use crate::key::methods::known_answers::KeyInputs;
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

/// For up to a vector of odd numbers: one round of Miller-Rabin each on `bases`, or else the screen.
pub fn miller_rabin(backend: Backend, numbers: &[BigUint], bases: Option<&[BigUint]>) -> Vec<bool> {
    let numbers = numbers.iter().map(Limbs::from_biguint);
    let Some(bases) = bases else {
        return miller_rabin::screen(backend, numbers.collect::<Vec<_>>().iter());
    };
    let numbers: Vec<_> = numbers.map(|w| Factored::new(w, 1)).collect();
    let round = |(number, b)| Round { number, b: Some(Limbs::from_biguint(b)) };
    miller_rabin::run(backend, &numbers.iter().zip(bases).map(round).collect::<Vec<_>>(), &[]).0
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
    terms: Terms,
}

impl Replay {
    /// Takes at least one odd number.
    pub fn new(numbers: &[BigUint]) -> Self {
        let terms =
            Fresh::for_key(Random::from_seed(&[0; 32]), numbers[0].bits() as usize, 2).terms();
        Self { numbers: numbers.iter().map(Limbs::from_biguint).collect(), next: 0, terms }
    }

    /// The same candidates, for a secret safe prime.
    pub fn safe(self) -> Self {
        Self { terms: Safe::new(Random::from_seed(&[0; 32]), self.terms.bits).terms(), ..self }
    }

    /// Searches these candidates for one prime.
    pub fn prime(&mut self, backend: Backend) -> Result<()> {
        let search = Search::new(&Job::on(backend, 1)?, Box::new(self), None);
        search.next_prime(&mut Random::from_system()?).map(drop)
    }

    /// The key that generation makes from these candidates.
    pub fn key(&mut self, backend: Backend, e: &BigUint) -> Result<PrivateKey> {
        self.next = 0;
        let e = Exponent::new(e);
        let search = Search::new(&Job::on(backend, 1)?, Box::new(self), Some(&e));
        Generator::with(vec![(search, 2)], e, Random::from_system()?).generate()
    }
}

impl Source for &mut Replay {
    fn terms(&self) -> Terms {
        self.terms
    }

    fn draw(&mut self, p: &mut Limbs) -> bool {
        p.words_mut().copy_from_slice(self.numbers[self.next].words());
        self.next = (self.next + 1) % self.numbers.len();
        true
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
    let (job, e) = (Job::on(backend, 1)?, Exponent::new(e));
    for number in [p, q] {
        if !number.bit(0) || number.bits() != bits as u64 / 2 {
            return Ok(false);
        }
        // Offered only this number, a search yields it or gives up.
        let one =
            Progression::new(&Limbs::from_biguint(number), &Limbs::from_word(2), bits / 2, 1, 5);
        let search = Search::new(&job, Box::new(one), Some(&e));
        if next_primes(&[search], &mut Random::from_system()?)?.is_none() {
            return Ok(false);
        }
    }
    Ok(sound_exponent(&[p.max(q), p.min(q)].map(Limbs::from_biguint), &e.limbs).is_some())
}
