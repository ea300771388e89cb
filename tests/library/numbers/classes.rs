//! Primes of a residue class: each that exists can come, and a class without one says so.

use std::collections::BTreeSet;

use rsakit::ErrorKind;
use rsakit::primality::is_prime;
use rsakit::prime::Builder;

use super::*;

#[test]
fn small_classes_agree_with_a_plain_sieve() {
    let prime = plain_sieve(1 << 9);
    let moduli = (1..=26).chain([35, 46, 47, 60, 92, 600]);
    for (m, r) in moduli.flat_map(|m| (0..m.min(60)).map(move |r| (m, r))) {
        for (bits, safe) in (2..=9).flat_map(|bits| [(bits, false), (bits, true)]) {
            let wanted = |p: &usize| p % m == r && prime[*p] && (!safe || prime[p / 2] && *p > 3);
            let expected: BTreeSet<_> = (1 << (bits - 1)..1 << bits).filter(wanted).collect();
            let builder = if safe { Builder::safe(bits) } else { Builder::new(bits) };
            let mut found = BTreeSet::new();
            for result in builder.congruent(r, m).rng(&mut seeded(1)).iter().take(20_000) {
                match result {
                    Ok(p) => drop(found.insert(usize::try_from(p).unwrap())),
                    Err(error) => assert_eq!(error.kind(), ErrorKind::NoPrime),
                }
                if found.len() >= expected.len() {
                    break;
                }
            }
            assert_eq!(found, expected, "{r} mod {m}, {bits} bits, safe: {safe}");
        }
    }
}

#[test]
fn large_primes_have_their_form() {
    for (r, m) in [(big(3), big(4)), (big(1), two_to(200)), (mersenne(126), mersenne(127))] {
        let p = Builder::new(256).congruent(&r, &m).rng(&mut seeded(2)).generate().unwrap();
        assert!(p.bits() == 256 && &p % &m == r && is_prime(&p));
    }
    for m in [big(8), big(5 * 7 * 11 * 13), mersenne(127)] {
        let p =
            Builder::safe(256).congruent(-1, &m).threads(2).rng(&mut seeded(3)).generate().unwrap();
        assert!(p.bits() == 256 && &p % &m == &m - 1u8 && is_prime(&p) && is_prime(&(p >> 1)));
    }
}

#[test]
fn a_large_class_without_such_a_prime_is_refused_at_once() {
    let stop = || panic!("a search was started");
    for builder in [
        Builder::new(16384).congruent(6, 9),
        Builder::new(16384).congruent(1, two_to(16383)),
        Builder::safe(16384).congruent(1, 4),
        Builder::safe(16384).congruent(1, 7),
        Builder::safe(16384).congruent(0, mersenne(127)),
        Builder::after(7).congruent(7, 14),
    ] {
        let error = builder
            .progress(move |so_far| {
                if so_far.candidates() > 1 {
                    stop()
                }
            })
            .generate();
        assert_eq!(error.unwrap_err().kind(), ErrorKind::NoPrime);
    }
    assert_eq!(
        Builder::new(64).congruent(1, 0).generate().unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
}

#[test]
fn ranges_and_the_next_prime_keep_to_the_class() {
    let next: Vec<_> =
        Builder::after(5).congruent(1, 4).iter().take(3).map(Result::unwrap).collect();
    assert_eq!(next, [13, 17, 29].map(big));
    assert_eq!(Builder::after(0).congruent(7, 14).generate(), Ok(big(7)));
    assert_eq!(Builder::in_range(0..100).congruent(1, 32).generate(), Ok(big(97)));
}
