//! The calls that a new user writes first compile, and mean what they seem to.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rsakit::primality::{Method, Test};
use rsakit::prime::{self, Builder, Number};
use rsakit::{BigInt, BigUint, ErrorKind, Hash, PrivateKey, arith};

#[test]
fn numbers_are_taken_in_every_form() {
    let p = Builder::in_range(100..103).generate().unwrap();
    assert_eq!(arith::modpow(2, &p, &p), Ok(2u8.into()));
    assert_eq!(arith::inverse(&BigInt::from(-1), p.clone()), Ok(100u8.into()));
    assert_eq!(arith::crt([(1, &p)]), Ok((1u8.into(), p.clone())));
    assert_eq!(Builder::in_range(&p..=&p).generate().as_ref(), Ok(&p));
    assert_eq!(Builder::in_range(-5..3).generate(), Ok(2u8.into()));
    assert_eq!(Builder::in_range(98..101).generate().unwrap_err().kind(), ErrorKind::NoPrime);
    assert_eq!(Builder::after(&p).generate(), Ok(103u8.into()));
    assert!(PrivateKey::builder(2048).exponent(65537).validate().is_ok());
    assert!(PrivateKey::builder(2048).exponent(-65537).validate().is_err());
    assert!(Test::new(Method::Fermat).bases([-3]).validate(&p).is_err());
    assert!(prime::is_prime(&p) && Builder::before(-5).generate().is_err());
    assert!(97u64.is_prime() && p.is_prime() && 2.is_prime() && !(-2).is_prime());
    assert_eq!([(-9).next_prime(), 97usize.next_prime()], [Ok(2u8.into()), Ok(p)]);
}

#[test]
fn callers_that_lean_on_the_standard_conversions_compile() {
    fn gcd(a: impl Into<BigInt>) -> BigUint {
        arith::gcd(a, 12)
    }
    fn above<T: Into<BigUint>>(n: T) -> BigUint {
        Builder::after(n).generate().unwrap()
    }
    assert_eq!((gcd(-18), above(7u8)), (6u8.into(), 11u8.into()));
}

#[test]
fn names_are_read_and_verdicts_shown() {
    assert_eq!(["SHA-384", "sha384"].map(str::parse), [Ok(Hash::Sha384), Ok(Hash::Sha384)]);
    assert!("md5".parse::<Hash>().unwrap_err().hint().unwrap().contains("sha256"));
    for method in
        "auto trial fermat solovay-strassen miller-rabin deterministic bpsw aks".split(' ')
    {
        let method: Method = method.parse().unwrap();
        assert_eq!(method.to_string().parse(), Ok(method));
    }
    let shown = |test: Test, n: u128| { test }.run(&n.into()).unwrap().to_string();
    assert_eq!(shown(Test::default(), 97), "prime");
    assert_eq!(shown(Test::default(), 98), "composite (divisible by 2)");
    assert_eq!(shown(Test::new(Method::Fermat).bases([2]), 221), "composite (witness 2)");
    assert_eq!(shown(Test::default(), u128::MAX >> 1), "probably prime (error at most 2^-128)");
}

#[test]
fn factors_can_be_iterated() {
    let factors = 360.factors(None).unwrap();
    assert!(factors.clone().into_iter().eq(factors.primes().to_vec()));
    assert_eq!(factors.into_iter().product::<BigUint>(), 360u32.into());
}

#[test]
fn an_iterator_ends_after_its_error() {
    let mut primes = Builder::new(1).iter();
    assert_eq!(primes.next().unwrap().unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert!(primes.next().is_none());
    assert!(prime::Builder::new(1).generate_each(0, |_| Ok::<(), rsakit::Error>(())).is_err());
}

#[test]
fn an_iterator_screens_no_more_than_a_batch_does() {
    let tried = |make: fn(Builder<'_>) -> Vec<BigUint>| {
        let tried = std::sync::Mutex::new(0);
        let mut rng: chacha20::ChaCha20Rng = rand_core::SeedableRng::seed_from_u64(1);
        let builder = Builder::new(128).rng(&mut rng);
        let primes = make(builder.progress(|so_far| *tried.lock().unwrap() = so_far.candidates()));
        (primes, tried.into_inner().unwrap())
    };
    let batch = tried(|builder| {
        let mut primes = Vec::new();
        let keep = |prime| {
            primes.push(prime);
            Ok::<(), rsakit::Error>(())
        };
        builder.generate_each(200, keep).unwrap();
        primes
    });
    assert_eq!(tried(|builder| builder.iter().take(200).map(Result::unwrap).collect()), batch);
}

#[test]
fn a_builder_moves_to_a_thread_and_is_cancelled_from_here() {
    let stop = Arc::new(AtomicBool::new(false));
    let seen = stop.clone();
    let builder = PrivateKey::builder(16384).cancel_when(move || seen.load(Relaxed));
    let worker = std::thread::spawn(move || builder.iter().find_map(Result::err));
    stop.store(true, Relaxed);
    assert_eq!(worker.join().unwrap().unwrap().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_hint_reaches_whoever_prints_through_anyhow() {
    let error = PrivateKey::generate(1024).unwrap_err();
    let printed = format!("{:?}", anyhow::Error::from(error.clone()));
    assert!(printed.starts_with(&error.to_string()) && printed.contains(error.hint().unwrap()));
}

#[test]
fn a_builder_shows_its_settings_and_not_its_seed() {
    let shown = format!("{:?}", PrivateKey::builder(2048).seed(&[171; 16]));
    assert!(shown.contains("2048") && !shown.contains("171") && !shown.contains("abab"), "{shown}");
}

#[test]
fn a_test_and_a_hasher_show_nothing_of_their_state() {
    use rand_core::SeedableRng;
    let shown = |seed: u8| {
        let mut hasher = rsakit::Hash::Sha256.hasher();
        hasher.update(&[seed; 100]);
        let rng = &mut rand_chacha::ChaCha20Rng::from_seed([seed; 32]);
        format!("{hasher:?} {:?}", rsakit::primality::Test::default().rng(rng))
    };
    assert_eq!(shown(1), shown(2));
}

#[test]
fn entropy_gives_what_rng_gives_from_the_same_bytes() {
    use rand_core::{Rng, SeedableRng};

    let seeded = chacha20::ChaCha20Rng::seed_from_u64;
    let closure = |seed| {
        let mut rng = seeded(seed);
        move |bytes: &mut [u8]| rng.fill_bytes(bytes)
    };
    let key = || PrivateKey::builder(512).allow_weak(true);
    let expected = key().rng(&mut seeded(1)).generate().unwrap();
    assert_eq!(key().entropy(closure(1)).generate().unwrap(), expected);
    assert_ne!(key().entropy(closure(2)).generate().unwrap(), expected);
    let expected = Builder::new(128).rng(&mut seeded(1)).generate().unwrap();
    assert_eq!(Builder::new(128).entropy(closure(1)).generate().unwrap(), expected);
}

#[test]
fn entropy_that_repeats_is_refused_by_every_builder() {
    let counting = |bytes: &mut [u8]| (0..bytes.len()).for_each(|at| bytes[at] = at as u8);
    let sources: [fn(&mut [u8]); 3] = [|_| {}, |bytes| bytes.fill(7), counting];
    let n = (BigUint::from(1u8) << 127) - 1u8;
    for fill in sources {
        let errors = [
            PrivateKey::builder(2048).entropy(fill).generate().unwrap_err(),
            Builder::new(128).entropy(fill).generate().unwrap_err(),
            rsakit::dh::Builder::new(2048).entropy(fill).generate().unwrap_err(),
            Test::new(Method::MillerRabin).entropy(fill).run(&n).unwrap_err(),
        ];
        assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Random; 4]);
    }
}

#[test]
fn before_gives_every_prime_of_a_class_in_descending_order() {
    for (residue, modulus) in [(0, 1), (1, 4), (3, 10), (0, 7), (2, 6), (4, 6), (97, 1000)] {
        for n in [-5, 0, 2, 3, 7, 8, 97, 100] {
            let wanted = (0..n).rev().filter(|p: &i32| p.is_prime() && p % modulus == residue);
            let builder = Builder::before(n).congruent(residue, modulus).threads(2);
            let mut found = Vec::new();
            let end = builder.generate_each(100, |p| {
                found.push(i32::try_from(p).unwrap());
                Ok::<(), rsakit::Error>(())
            });
            assert_eq!(found, Vec::from_iter(wanted), "{residue} mod {modulus}, below {n}");
            assert_eq!(end.unwrap_err().kind(), ErrorKind::NoPrime);
        }
    }
    let far = Builder::before(1u128 << 100).congruent(0, 7).generate();
    assert_eq!(far, Ok(7u8.into()));
}

#[test]
#[cfg(feature = "rand")]
fn a_seed_leaves_the_primes_after_and_before_in_their_order() {
    for (builder, wanted) in
        [(Builder::after(10), [11u8, 13, 17]), (Builder::before(10), [7, 5, 3])]
    {
        let found: Vec<_> = builder.seed(1).iter().take(3).map(Result::unwrap).collect();
        assert_eq!(found, wanted.map(BigUint::from));
    }
}

#[test]
fn an_error_that_ends_main_reads_as_a_cause_and_a_hint() {
    let error = PrivateKey::generate(1024).unwrap_err();
    assert_eq!(
        format!("{error:?}"),
        "a key of 1024 bits is weak (WeakKey)\nhint: choose 2048 bits or more, or allow a weak size"
    );
}
