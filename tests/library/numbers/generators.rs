//! Random primes have the size, the range and the distribution that is promised.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rsakit::primality::is_prime;
use rsakit::prime::{self, Builder};
use rsakit::{Error, ErrorKind};

use super::*;

fn take(builder: Builder, count: usize) -> Vec<BigUint> {
    let mut primes = Vec::new();
    let keep = |prime| {
        primes.push(prime);
        Ok::<_, Error>(())
    };
    builder.rng(&mut seeded(7)).generate_each(count as u64, keep).unwrap();
    assert_eq!(primes.len(), count);
    primes
}

/// Every class turns up, nothing else does, and chi-squared is below k + 2 sqrt(20k) + 40.
///
/// By Laurent and Massart's bound, a fair generator passes that for all but e^-20 of seeds. No test
/// asks more than 12 times, so each fails by chance less than once in 10^7.
#[track_caller]
fn assert_uniform(draws: impl IntoIterator<Item = BigUint>, classes: &[BigUint]) {
    let mut counts = BTreeMap::new();
    draws.into_iter().for_each(|draw| *counts.entry(draw).or_insert(0.0) += 1.0);
    assert!(counts.keys().eq(classes), "{counts:?}");
    let (mean, freedom) = (counts.values().sum::<f64>() / counts.len() as f64, counts.len() as f64);
    let chi_squared: f64 = counts.values().map(|count| (count - mean).powi(2) / mean).sum();
    assert!(chi_squared < freedom + 2.0 * (20.0 * freedom).sqrt() + 40.0, "{counts:?}");
}

fn primes_from(from: BigUint, width: usize) -> Vec<BigUint> {
    (0..width).map(|offset| &from + offset).filter(is_prime).collect()
}

#[test]
fn every_prime_of_a_small_size_has_the_same_chance() {
    for bits in 2..=13 {
        let all = primes_from(two_to(bits - 1), 1 << (bits - 1));
        assert_uniform(take(Builder::new(bits), 100 * all.len()), &all);
    }
}

#[test]
fn neither_end_of_a_large_prime_is_fixed() {
    for bits in [64, 65, 128] {
        let primes = take(Builder::new(bits), 200);
        assert_uniform(primes.iter().map(|p| p >> (bits - 3)), &[4, 5, 6, 7].map(big));
        assert_uniform(primes.iter().map(|p| p % 8u8), &[1, 3, 5, 7].map(big));
    }
}

#[test]
fn every_size_is_exact() {
    for bits in (2..=200).chain([511, 1025]) {
        let p = Builder::new(bits).rng(&mut seeded(2)).generate().unwrap();
        assert!(p.bits() == bits as u64 && is_prime(&p), "{bits}: {p}");
    }
    for builder in [
        Builder::new(0),
        Builder::new(1),
        Builder::new(16385),
        Builder::safe(usize::MAX),
        Builder::after(two_to(16384)),
        Builder::in_range(big(0)..=two_to(16384)),
    ] {
        assert_eq!(builder.generate().unwrap_err().kind(), ErrorKind::LimitExceeded);
    }
}

#[test]
fn every_prime_of_a_range_has_the_same_chance() {
    for (from, width) in [
        (big(0), 3),
        (big(2), 30),
        (big(1000), 2000),
        (two_to(64) - 200u8, 400),
        (two_to(64) - 2200u16, 4400),
        (two_to(100), 700),
    ] {
        let all = primes_from(from.clone(), width);
        let builder = Builder::in_range(from.clone()..=from + (width - 1));
        assert_uniform(take(builder, 30 * all.len()), &all);
    }
}

#[test]
fn a_range_without_a_prime_says_so() {
    // The longest gap below 2^64, and one whose numbers are long.
    let gap = big(18_361_375_334_787_046_697);
    let factorial: BigUint = (1..=100u8).map(BigUint::from).product();
    for (from, to) in [
        (big(0), big(0)),
        (big(0), big(1)),
        (big(24), big(28)),
        (&gap + 1u8, &gap + 1549u16),
        (&factorial + 2u8, &factorial + 100u8),
    ] {
        let error = Builder::in_range(from..=to).generate().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoPrime);
        assert!(error.to_string().starts_with("no prime"));
    }
    assert_eq!(prime::next(&gap), Ok(&gap + 1550u16));
    let alone = Builder::in_range(mersenne(521)..=mersenne(521)).threads(2);
    assert_eq!(take(alone, 2), [mersenne(521), mersenne(521)]);
    let reversed = Builder::in_range(big(9)..=big(5)).generate().unwrap_err();
    assert_eq!(reversed.kind(), ErrorKind::InvalidInput);
}

#[test]
fn next_skips_no_prime() {
    for from in [big(0), two_to(64) - 1000u16, mersenne(67) - 1000u16, two_to(300)] {
        let all = primes_from(&from + 1u8, 3000);
        assert_eq!(take(Builder::after(from), all.len()), all);
    }
    assert_eq!(prime::next(&big(2)), Ok(big(3)));
    assert_eq!(Builder::after(two_to(1024)).threads(3).generate(), Ok(two_to(1024) + 643u16));
}

#[test]
fn safe_primes_have_exactly_their_size() {
    assert_eq!(Builder::safe(2).generate().unwrap_err().kind(), ErrorKind::NoPrime);
    for (bits, all) in [(3, &[5, 7][..]), (4, &[11]), (5, &[23]), (6, &[47, 59])] {
        let all: Vec<BigUint> = all.iter().copied().map(big).collect();
        assert_uniform(take(Builder::safe(bits), 200), &all);
    }
    for bits in (7..=70).chain(126..=130).chain([256, 513]) {
        for p in take(Builder::safe(bits).threads(1 + bits % 4), 2) {
            assert!(p.bits() == bits as u64 && is_prime(&p) && is_prime(&(&p >> 1)), "{p}");
        }
    }
}

#[test]
fn every_generator_reports_progress_and_can_be_cancelled() {
    let flag = AtomicBool::new(false);
    for builder in [
        Builder::new(20),
        Builder::safe(20),
        Builder::safe(1024),
        Builder::after(two_to(1024)),
        Builder::in_range(big(0)..=two_to(1024)),
    ] {
        let builder =
            builder.rng(&mut seeded(1)).cancel(&flag).progress(|_| flag.store(true, Relaxed));
        let outcome = builder.generate_each(100, |_| Ok::<_, Error>(()));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(flag.swap(false, Relaxed));
    }
}
