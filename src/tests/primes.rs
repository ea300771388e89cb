//! Every generator of primes gives the very primes that the model makes of the random bytes.

use std::iter::repeat_with;

use super::model::{first_from, is_prime, is_safe_prime};
use super::textbook::Textbook;
use super::*;
use crate::prime::Builder;

type Results = Vec<(BigUint, Vec<Power>)>;

fn public(builder: Builder<'_>) -> Results {
    first_results(3, || builder.iter(), |p| p)
}

fn secret(builder: Builder<'_>) -> Results {
    first_results(3, || builder.iter_secret(), |p| BigUint::from_bytes_be(&p))
}

/// Holds `results` to `prime`, which draws on one generator, and their rounds to `gave_bases`,
/// which draws on another. Both get a new key after each prime.
#[track_caller]
fn assert_model(
    results: Results,
    mut prime: impl FnMut(&mut Stream) -> BigUint,
    gave_bases: fn(&mut Stream, &[Power]),
) {
    let mut bases = Stream::root();
    let mut draws = bases.split();
    for (i, (p, rounds)) in results.into_iter().enumerate() {
        assert_eq!(p, prime(&mut draws), "prime {i}");
        gave_bases(&mut bases, &rounds);
        draws.rekey();
        bases.rekey();
    }
}

fn of_size(draws: &mut Stream) -> BigUint {
    draws.first(200, (1, 1), is_prime)
}

#[test]
fn of_a_size() {
    assert_model(from_each_source!(Builder::new(200), public), of_size, Stream::gave_secret_bases);
    let first = with_model_system(|| crate::prime::generate(200).unwrap());
    assert_eq!(first, of_size(&mut Stream::root().split()));
}

#[test]
fn secret_plain_or_safe() {
    let plain = |draws: &mut Stream| draws.first(300, (2, 2), is_prime);
    assert_model(from_each_source!(Builder::new(300), secret), plain, Stream::gave_secret_bases);
    let safe = |draws: &mut Stream| draws.safe_prime(260);
    assert_model(from_each_source!(Builder::safe(260), secret), safe, Stream::gave_secret_bases);
}

#[test]
fn in_a_wide_range_or_a_class() {
    let assert_among = |builder: &dyn Fn() -> Builder<'static>, first: BigUint, step: u8, count| {
        let prime = |draws: &mut Stream| {
            repeat_with(|| &first + draws.below(&count) * step).find(is_prime).unwrap()
        };
        assert_model(from_each_source!(builder(), public), prime, Stream::gave_public_bases);
    };
    assert_among(&|| Builder::new(60), two_to(59), 1, two_to(59));
    assert_among(
        &|| Builder::in_range(two_to(90)..two_to(130)),
        two_to(90),
        1,
        two_to(130) - two_to(90),
    );
    assert_among(&|| Builder::new(150).congruent(3, 8), two_to(149) + 3u8, 8, two_to(146));
}

#[test]
fn in_a_narrow_range() {
    let mut left: Vec<_> = (0..1000u32).map(|i| two_to(100) + i).collect();
    let shuffle = |draws: &mut Stream| {
        let draw = |last: usize| {
            left.swap(last, draws.below(&(last + 1).into()).try_into().unwrap());
            left[last].clone()
        };
        (0..1000).rev().map(draw).find(is_prime).unwrap()
    };
    let results = from_each_source!(Builder::in_range(two_to(100)..two_to(100) + 1000u32), public);
    assert_model(results, shuffle, Stream::gave_public_bases);
}

/// The first safe prime of `bits` bits that is -1 mod `step`, from a random such number on.
fn safe_from_a_random_start(draws: &mut Stream, bits: usize, step: u8) -> BigUint {
    let least = (two_to(bits - 1) / step + 1u8) * step - 1u8;
    let count = (two_to(bits) - 1u8 - &least) / step + 1u8;
    first_from(least + draws.below(&count) * step, &step.into(), is_safe_prime)
}

#[test]
fn public_safe_primes() {
    let long = |draws: &mut Stream| safe_from_a_random_start(draws, 130, 12);
    assert_model(from_each_source!(Builder::safe(130), public), long, Stream::gave_public_bases);
    let short = |draws: &mut Stream| {
        let draw = || (two_to(39) + draws.below(&two_to(39))) | two_to(0);
        repeat_with(draw).find(is_safe_prime).unwrap()
    };
    assert_model(from_each_source!(Builder::safe(40), public), short, Stream::gave_public_bases);

    // The only two in this class are 5 and 7.
    let either = |draws: &mut Stream| draws.below(&two_to(1)) * 2u8 + 5u8;
    let twenty = |builder: Builder<'_>| first_results(20, || builder.iter(), |p| p);
    let results = from_each_source!(Builder::safe(3).congruent(1, 2), twenty);
    assert_model(results, either, Stream::gave_public_bases);
}

#[test]
fn diffie_hellman_parameters() {
    let first = |builder: crate::dh::Builder<'_>| {
        first_results(1, || builder.iter(), |group| group.prime().clone())
    };
    let results = from_each_source!(crate::dh::Builder::new(512).allow_weak(true), first);
    assert!(results[0].1.len() >= 64);
    let prime = |draws: &mut Stream| safe_from_a_random_start(draws, 512, 24);
    assert_model(results, prime, Stream::gave_public_bases);
}

#[test]
fn proven_primes() {
    let proven = |builder: Builder<'_>| {
        first_results(3, || builder.iter_proven(), |proof| proof.number().clone())
    };
    let prime = |draws: &mut Stream| Textbook::new(&draws.bytes(64)).shawe_taylor(200);
    assert_model(from_each_source!(Builder::new(200), proven), prime, |_, _| {});
}

#[test]
fn a_prime_that_its_base_fails_to_prove_uses_up_just_that_base() {
    use crate::search::{provable::Prover, seed::Seed};

    // With this seed, the first prime of 34 bits meets such a base.
    let seed = [&[0x80][..], &[0; 22], &[0xdc, 0xe9], &[0; 3]].concat();
    let job = crate::run::job::Job::on(crate::lanes::Backend::PORTABLE, 1).unwrap();
    let mut prover = Prover { job: &job, seed: Seed::new(Default::default(), &seed) };
    let mut textbook = Textbook::new(&seed);
    for _ in 0..2 {
        let chain = prover.shawe_taylor(34).unwrap().unwrap();
        assert_eq!(chain.prime().to_biguint_vartime(), textbook.shawe_taylor(34));
    }
}

#[test]
fn each_worker_has_a_generator_of_its_own() {
    for threads in [1, 3] {
        let (mut primes, mut root) = (Vec::new(), Stream::root());
        let keep = |p| {
            primes.push(p);
            Ok::<_, crate::Error>(())
        };
        let work = || Builder::new(200).threads(threads).generate_each(9, keep).unwrap();
        with_model_system(|| watching(1, work));
        for _ in 0..threads {
            let mut draws = if threads == 1 { Stream::root() } else { root.split() }.split();
            while let Some(i) = {
                let next = of_size(&mut draws);
                primes.iter().position(|p| *p == next)
            } {
                primes.remove(i);
                draws.rekey();
            }
        }
        assert!(primes.is_empty(), "no worker should have made {primes:?}");
    }
}

#[test]
fn a_seed_fixes_the_primes_but_not_their_bases() {
    use rand_core::SeedableRng;

    let seed = 0x0123_4567_89ab_cdef;
    let (mut seeds, mut root) =
        (Stream(rand_chacha::ChaCha20Rng::seed_from_u64(seed)), Stream::root());
    for (p, rounds) in from_each_source!(Builder::new(200).seed(seed), public) {
        assert_eq!(p, of_size(&mut seeds.split()));
        root.split().gave_secret_bases(&rounds);
    }
}

#[test]
#[cfg(feature = "rand")]
fn a_sample_takes_all_of_its_32_bytes() {
    use rand::RngExt;

    let (mut rng, mut model) = (Stream::source().0, Stream::source());
    for _ in 0..2 {
        let p = rng.sample(crate::prime::Primes::new(200).unwrap());
        assert_eq!(p, of_size(&mut model.split().split()));
    }
}
