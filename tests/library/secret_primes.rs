//! Secret primes, plain and safe, and keys on safe primes.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rsakit::key::Method;
use rsakit::primality::is_prime;
use rsakit::prime::Builder;
use rsakit::{BigUint, ErrorKind, PrivateKey};

use crate::seeded::seeded;

fn assert_has_the_form(bytes: &[u8], bits: usize, safe: bool) {
    let p = BigUint::from_bytes_be(bytes);
    assert_eq!(
        (bytes.len(), &p >> (bits - 2), &p % 4u8),
        (bits.div_ceil(8), 3u8.into(), 3u8.into())
    );
    assert!(is_prime(&p) && (!safe || is_prime(&(p >> 1))));
}

#[test]
fn a_secret_prime_has_its_form_and_never_comes_twice() {
    for bits in [256, 257, 319, 320, 321] {
        for (builder, safe) in [(Builder::new(bits), false), (Builder::safe(bits), true)] {
            let primes = builder.rng(&mut seeded(1)).threads(1 + bits % 2).iter_secret();
            let primes: Vec<_> = primes.take(2).map(Result::unwrap).collect();
            primes.iter().for_each(|p| assert_has_the_form(p, bits, safe));
            assert_ne!(primes[0], primes[1]);
        }
    }
}

#[test]
fn a_secret_prime_takes_only_a_size() {
    let builders = [
        (Builder::new(255), "from 256 to"),
        (Builder::safe(64), "from 256 to"),
        (Builder::safe(16385), "16385 bits"),
        (Builder::in_range(0..u128::MAX), "no other condition"),
        (Builder::after(7), "no other condition"),
        (Builder::new(512).congruent(3, 4), "no other condition"),
        (Builder::safe(512).seed(1), "no seed"),
    ];
    for (builder, cause) in builders {
        let error = builder.generate_secret().unwrap_err();
        assert!(format!("{error:?}").contains(cause) && error.hint().is_some(), "{error}");
    }
}

#[test]
fn a_key_on_safe_primes_has_its_exact_size() {
    for (bits, threads, e) in [(512, 1, 65537), (513, 2, 3), (639, 3, 15)] {
        let builder = PrivateKey::builder(bits).safe_primes(true).allow_weak(true).exponent(e);
        let key = builder.threads(threads).rng(&mut seeded(2)).generate().unwrap();
        assert_eq!((key.bits(), key.primes().len()), (bits, 2));
        assert_has_the_form(&key.primes()[0], bits.div_ceil(2), true);
        assert_has_the_form(&key.primes()[1], bits / 2, true);
    }
}

#[test]
fn safe_primes_go_with_no_other_way_of_making_a_key() {
    let safe = || PrivateKey::builder(2048).safe_primes(true);
    for (builder, other) in [
        (safe().seed(&[1; 32]), "a seed"),
        (safe().primes(3), "3 primes"),
        (safe().method(Method::Provable), "the method provable"),
    ] {
        let error = builder.validate().unwrap_err();
        assert_eq!(error.to_string(), format!("safe primes do not go with {other}"));
    }
}

#[test]
fn a_long_search_reports_and_can_be_cancelled() {
    let stop = AtomicBool::new(false);
    // Only one thread is told, and only once. At this size the other would go on for minutes.
    let once = || stop.swap(false, Relaxed);
    let told = AtomicBool::new(false);
    let builder = PrivateKey::builder(8192).safe_primes(true).threads(2).cancel_when(once);
    let tell = |_| _ = stop.fetch_or(!told.swap(true, Relaxed), Relaxed);
    let outcome = builder.progress(tell).generate();
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}
