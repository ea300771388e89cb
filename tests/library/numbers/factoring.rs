//! Factors are prime, ascending and complete, or else marked.

use std::time::Duration;

use rsakit::primality::is_prime;
use rsakit::prime::{factor, next};

use super::*;

#[track_caller]
fn assert_splits_into(mut primes: Vec<BigUint>) {
    let found = factor(&primes.iter().product(), None).unwrap();
    primes.sort();
    assert!(found.is_complete());
    assert_eq!(found.primes(), primes);
}

#[test]
fn every_small_number_and_random_words() {
    assert_eq!(factor(&big(0), None).unwrap().primes(), []);
    let rng = &mut seeded(9);
    let words = (0..500).map(|_| rng.next_u64());
    for n in (1..30_000).chain(1_060_000..1_090_000).chain(words).chain([u64::MAX]) {
        let found = factor(&n.into(), None).unwrap();
        assert!(found.primes().is_sorted() && found.primes().iter().all(is_prime));
        assert_eq!(found.primes().iter().product::<BigUint>(), n.into());
    }
}

#[test]
fn known_factorisations() {
    assert_splits_into(vec![big(239), big(4649)]);
    assert_splits_into(vec![big(193_707_721), big(761_838_257_287)]);
    assert_splits_into(vec![big(7_432_339_208_719), big(341_117_531_003_194_129)]);
    assert_splits_into(vec![big(4_294_967_291); 2]);
    assert_splits_into(vec![big(2); 5000]);
}

#[test]
fn rho_works_at_every_width() {
    let rng = &mut seeded(10);
    for bits in [30, 90, 150, 200, 400, 900, 1100] {
        let small = [(); 3].map(|()| next(&(rng.next_u32() >> 8).into()).unwrap());
        assert_splits_into([&small[..], &small[..1], &[next(&two_to(bits)).unwrap()]].concat());
    }
    assert_splits_into(vec![big(1_000_003), mersenne(2203)]);
    // Products that fill their last word leave the arithmetic no spare bit.
    for bits in [64, 128, 192, 256] {
        let cofactor = next(&(two_to(bits) / 1_000_003u32 - 10_000u32)).unwrap();
        assert_splits_into(vec![big(1_000_003), cofactor]);
    }
}

#[test]
fn powers_of_primes_beyond_rhos_reach() {
    for exponent in [2, 3, 6, 35, 101] {
        assert_splits_into(vec![mersenne(127); exponent]);
    }
    assert_splits_into(vec![big(65537); 1009]);
    assert_splits_into([vec![mersenne(89); 4], vec![big(1_000_003); 3], vec![big(3)]].concat());
}

#[test]
fn what_is_left_at_the_timeout_is_marked() {
    let hard = mersenne(127) * mersenne(107);
    let found = factor(&(&hard * &hard * 12u8), Some(Duration::from_millis(20))).unwrap();
    assert!(!found.is_complete());
    assert_eq!(found.primes(), [2, 2, 3].map(big));
    // There may or may not have been time to see that it is a square.
    assert_eq!(found.composites().iter().product::<BigUint>(), hard.pow(2));

    // A prime that there was no time to test is never called composite.
    for prime in [mersenne(4423), mersenne(44497)] {
        let found = factor(&prime, Some(Duration::ZERO)).unwrap();
        assert_eq!((found.composites(), found.undecided()), (&[][..], &[prime][..]));
    }
    assert!(factor(&big(35), Some(Duration::MAX)).unwrap().is_complete());
}
