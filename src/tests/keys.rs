//! Every method gives the very keys that the model makes of the random bytes, on the model's bases.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::model::{first_from, is_prime, on_auxiliary_primes, suits_a_key};
use super::textbook::Textbook;
use super::*;
use crate::key::{Builder, Method};
use crate::search::sources::Source;
use crate::search::sources::seeded::Drbg;
use crate::secret::limbs::Limbs;

/// The primes and the rounds of a builder's first keys.
fn first_keys(count: usize, builder: Builder<'_>) -> Vec<(Vec<BigUint>, Vec<Power>)> {
    first_results(count, || builder.iter(), |key| primes_of(&key))
}

/// The model of the default method, for a key with so many primes of each length.
struct Probable {
    sources: Vec<(Stream, usize, usize)>,
    bases: Stream,
}

impl Probable {
    fn new(mut root: Stream, shape: &[(usize, usize)]) -> Self {
        let mut bases = root.split();
        let sources = shape.iter().map(|&(count, bits)| (bases.split(), count, bits)).collect();
        Self { sources, bases }
    }

    fn next(&mut self, prime: impl Fn(&mut Stream, usize) -> BigUint) -> Vec<BigUint> {
        let mut all = Vec::new();
        for (source, count, bits) in &mut self.sources {
            all.extend((0..*count).map(|_| prime(source, *bits)));
            source.rekey();
        }
        all.sort_by(|a, b| b.cmp(a));
        all
    }
}

fn plain_prime(source: &mut Stream, bits: usize) -> BigUint {
    source.first(bits, (2, 2), suits_a_key)
}

fn assert_probable(
    builder: impl Fn() -> Builder<'static>,
    shape: &[(usize, usize)],
    prime: fn(&mut Stream, usize) -> BigUint,
) {
    let mut model = Probable::new(Stream::root(), shape);
    let keys = from_each_source!(builder(), |builder| first_keys(3, builder));
    for (i, (primes, rounds)) in keys.into_iter().enumerate() {
        assert_eq!(primes, model.next(prime), "key {i}");
        model.bases.gave_secret_bases(&rounds);
        model.bases.rekey();
    }
}

#[test]
fn two_random_primes() {
    assert_probable(|| weak_key(512), &[(2, 256)], plain_prime);
    assert_probable(|| weak_key(601), &[(1, 301), (1, 300)], plain_prime);
}

#[test]
fn three_random_primes() {
    let prime = |source: &mut Stream, bits| source.first(bits, (2, 3), suits_a_key);
    assert_probable(|| weak_key(1024).primes(3), &[(1, 342), (2, 341)], prime);
}

#[test]
fn safe_primes() {
    assert_probable(|| weak_key(512).safe_primes(true), &[(2, 256)], Stream::safe_prime);
}

#[test]
fn the_usual_key_on_this_cpu() {
    let expected = Probable::new(Stream::root(), &[(2, 1024)]).next(plain_prime);
    assert_eq!(primes_of(&with_model_system(|| PrivateKey::generate(2048).unwrap())), expected);
    let shared = from_each_source!(weak_key(2048).threads(3), Builder::generate);
    assert_eq!(primes_of(&shared.unwrap()), expected);
}

#[test]
fn each_worker_has_a_generator_of_its_own() {
    for threads in [1, 3] {
        let (mut keys, mut root) = (Vec::new(), Stream::root());
        let keep = |key| {
            keys.push(primes_of(&key));
            Ok::<_, crate::Error>(())
        };
        let work = || weak_key(512).threads(threads).generate_each(6, keep).unwrap();
        with_model_system(|| watching(1, work));

        // Which worker makes how many is up to the scheduler, but each makes its own in order.
        for _ in 0..threads {
            let own = if threads == 1 { Stream::root() } else { root.split() };
            let mut model = Probable::new(own, &[(2, 256)]);
            while let Some(i) = {
                let next = model.next(plain_prime);
                keys.iter().position(|key| *key == next)
            } {
                keys.remove(i);
            }
        }
        assert!(keys.is_empty(), "no worker should have made {keys:?}");
    }
}

/// Holds two keys of one of the standard's other methods to `model`, which is given their generator
/// and their rounds.
fn assert_method(method: Method, model: impl Fn(&mut Stream, &[Power]) -> [BigUint; 2]) {
    let mut random = Stream::root();
    random.split();
    let keys = with_model_system(|| first_keys(2, weak_key(2048).method(method)));
    for (i, (primes, rounds)) in keys.into_iter().enumerate() {
        assert_eq!(primes, model(&mut random, &rounds), "key {i}");
        random.rekey();
    }
}

/// Xp and Xq, from anywhere between sqrt(2) * 2^1023 and 2^1024.
fn starts(random: &mut Stream) -> [BigUint; 2] {
    let least = two_to(2047).sqrt() + 1u8;
    [(); 2].map(|()| random.share_of(&(two_to(1024) - &least), 1025) + &least)
}

fn rounds_on(rounds: &[Power], n: &BigUint) -> usize {
    rounds.iter().filter(|round| round.modulus == *n).count()
}

/// FIPS 186-5 asks for 141 bits in table A.1, and for 38 and 5 rounds in table B.1.
#[test]
fn probable_auxiliary_primes() {
    assert_method(Method::ProbableAuxiliary, |random, rounds| {
        let auxiliary =
            [(); 4].map(|()| first_from(random.first(141, (1, 1), |_| true), &two_to(1), is_prime));
        let starts = starts(random);
        let primes = [0, 1].map(|i| on_auxiliary_primes(&starts[i], &auxiliary[2 * i..]));
        random.gave_secret_bases(rounds);
        assert!(auxiliary.iter().all(|r| rounds_on(rounds, r) >= 38));
        assert!(primes.iter().all(|p| rounds_on(rounds, p) >= 5));
        // These primes need not be 3 mod 4, and fewer than one in 500,000 may show its twos.
        assert!(rounds.iter().all(|round| 1 << round.squarings > 500_000));
        primes
    });
}

#[test]
fn mixed_auxiliary_primes() {
    assert_method(Method::MixedAuxiliary, |random, rounds| {
        let mut textbook = Textbook::new(&random.bytes(64));
        let (auxiliary, starts) = ([(); 4].map(|()| textbook.shawe_taylor(141)), starts(random));
        let primes = [0, 1].map(|i| on_auxiliary_primes(&starts[i], &auxiliary[2 * i..]));
        let (_, last) =
            rounds.split_at(rounds.partition_point(|round| round.modulus.bits() < 1024));
        random.gave_secret_bases(last);
        assert!(primes.iter().all(|p| rounds_on(last, p) >= 5));
        primes
    });
}

#[test]
fn provable_primes() {
    for (method, length) in [(Method::Provable, 1), (Method::ProvableAuxiliary, 141)] {
        assert_method(method, |random, _| {
            let mut textbook = Textbook::new(&random.bytes(64));
            [(); 2].map(|()| textbook.construct(1024, length, &65537u32.into()))
        });
    }
}

/// Tables A.1 and B.1 again. The work is cancelled once it is past the first auxiliary primes.
#[test]
fn larger_keys_get_longer_auxiliary_primes() {
    for (bits, length, least) in [(3072, 171, 41), (4096, 201, 44)] {
        for method in [Method::ProbableAuxiliary, Method::MixedAuxiliary, Method::ProvableAuxiliary]
        {
            let past = Arc::new(AtomicBool::new(false));
            let builder = weak_key(bits).method(method).cancel(&past);
            let past = past.clone();
            let look = move |power: &Power| {
                past.fetch_or(power.modulus.bits() > length, Relaxed);
                false
            };
            let (_, powers) = with_model_system(|| spoiling(1, look, || builder.generate()));
            let mut rounds = rounds_among(powers);
            rounds.retain(|round| round.modulus.bits() == length);
            let least = if method == Method::ProbableAuxiliary { 4 * least } else { 2 };
            assert!(rounds.len() >= least, "{method} at {bits} bits");
        }
    }
}

#[test]
fn a_seeded_key_is_confirmed_on_fresh_bases() {
    let builder = || weak_key(2048).seed(&[5; 32]);
    let (primes, rounds) = from_each_source!(builder(), |builder| first_keys(1, builder)).remove(0);
    let mut random = Stream::root();
    random.split();
    random.gave_secret_bases(&rounds);
    assert!(primes.iter().all(|p| rounds_on(&rounds, p) >= 5));
}

#[test]
fn every_byte_of_a_seed_counts() {
    let first_candidate = |changed: usize| {
        let seed: Vec<u8> = (0..100).map(|i| u8::from(i == changed)).collect();
        let mut p = Limbs::zero(16);
        Drbg::new(&seed, 2048).draw(&mut p);
        p.to_biguint_vartime()
    };
    assert_eq!((0..=100).map(first_candidate).collect::<HashSet<_>>().len(), 101);
    let key = |last| weak_key(2048).seed(&[&[0; 99][..], &[last]].concat()).generate().unwrap();
    assert_ne!(key(0), key(1));
}
