//! The sieves against published counts, and against testing each number.

use std::ops::RangeInclusive;

use rsakit::primality::{Method, Test, is_prime};
use rsakit::prime::{Kind, Sieve};

use super::*;

fn list(kind: Kind, range: RangeInclusive<u64>) -> Vec<u64> {
    Sieve::new(kind, range).unwrap().collect()
}

/// Up to 10^`last`, which is at most 10^9.
fn assert_published_counts(last: u32) {
    let primes = [168, 1229, 9592, 78_498, 664_579, 5_761_455, 50_847_534];
    let carmichael = [1, 7, 16, 43, 105, 255, 646];
    let count = |kind, power| Sieve::new(kind, 0..=10u64.pow(power)).unwrap().count();
    for (power, expected) in (3..=last).zip(primes.into_iter().zip(carmichael)) {
        assert_eq!((count(Kind::Primes, power), count(Kind::Carmichael, power)), expected);
    }
    assert_eq!(count(Kind::Pseudoprimes(2), 6), 245);
}

#[test]
fn published_counts() {
    assert_published_counts(7);
}

#[test]
#[ignore = "slow"]
fn published_counts_to_a_billion() {
    assert_published_counts(9);
}

#[test]
fn primes_agree_with_a_plain_sieve_whatever_the_ends() {
    let prime = plain_sieve(5_000_000);
    let rng = &mut seeded(8);
    let tiny = (0..40).flat_map(|from| (from..40).map(move |to| from..=to));
    let edges = (524_280..524_296).flat_map(|edge| [edge..=edge + 600, edge - 600..=edge]);
    let any =
        (0..40).map(|_| rng.next_u64() % 3_000_000).map(|from| from..=from + from % 1_100_000);
    for range in tiny.chain(edges).chain(any).chain([0..=5_000_000, 289..=289, 361..=361]) {
        let expected: Vec<u64> = range.clone().filter(|&n| prime[n as usize]).collect();
        assert_eq!(list(Kind::Primes, range.clone()), expected, "{range:?}");
    }
}

#[test]
fn primes_are_right_at_any_height() {
    // The least square that the sieve leaves for Miller-Rabin to reject.
    let square = 16_777_259 * 16_777_259;
    for (middle, reach) in [(1 << 32, 600_000), (square, 600_000), (u64::MAX - 50_000, 50_000)] {
        let range = middle - reach..=middle + reach;
        let expected: Vec<u64> = range.clone().filter(|&n| is_prime(&n.into())).collect();
        assert_eq!(list(Kind::Primes, range), expected);
    }
    assert_eq!(list(Kind::Primes, u64::MAX - 60..=u64::MAX), [u64::MAX - 58]);
}

#[test]
fn carmichael_numbers_are_found_at_any_height() {
    assert_eq!(list(Kind::Carmichael, 561..=1729), [561, 1105, 1729]);
    assert_eq!(list(Kind::Carmichael, 562..=1728), [1105]);
    assert_eq!(list(Kind::Carmichael, u64::MAX - 1000..=u64::MAX), [0; 0]);
    // The second has a prime that is past the sieve's reach.
    for primes in [[6763, 10_627, 29_947], [149_491, 747_451, 34_233_211]] {
        let n: u64 = primes.iter().product();
        assert!(primes.iter().all(|p| (n - 1).is_multiple_of(p - 1)));
        assert_eq!(list(Kind::Carmichael, n - 100_000..=n + 100_000), [n]);
    }
}

#[test]
fn pseudoprimes_are_the_composites_that_pass() {
    let prime = plain_sieve(8000);
    let composites = || (4..=8000u64).filter(|&n| !prime[n as usize]);
    for base in [2, 3, 5, 6, 9, 210, 1_000_003, u64::MAX] {
        let power = |n: u64| BigUint::from(base).modpow(&(n - 1).into(), &n.into());
        let fermat: Vec<u64> = composites().filter(|&n| power(n) == big(1)).collect();
        assert_eq!(list(Kind::Pseudoprimes(base), 0..=8000), fermat, "{base}");
        let passes = |n: u64| {
            let mut test = Test::new(Method::MillerRabin).bases([base % n]).explain(true);
            [1, n - 1].contains(&(base % n)) || test.run(&n.into()).unwrap().is_prime()
        };
        let strong: Vec<u64> = fermat.into_iter().filter(|&n| n % 2 == 1 && passes(n)).collect();
        assert_eq!(list(Kind::StrongPseudoprimes(base), 0..=8000), strong, "{base}");
    }
    assert_eq!(list(Kind::Pseudoprimes(3), 0..=300), [91, 121, 286]);
    for n in [1093 * 1093, 3_215_031_751, 3_825_123_056_546_413_051] {
        assert_eq!(list(Kind::StrongPseudoprimes(2), n - 1000..=n + 1000), [n]);
    }
    assert_eq!(list(Kind::Pseudoprimes(2), u64::MAX - 1000..=u64::MAX), [0; 0]);
    assert!(Sieve::new(Kind::Pseudoprimes(1), 0..=9).is_err());
}

#[test]
fn segments_go_on_where_the_iterator_stopped() {
    let mut sieve = Sieve::new(Kind::Primes, 0..=2_000_000).unwrap();
    let (mut all, mut end) = (sieve.by_ref().take(5).collect::<Vec<_>>(), 0);
    while let Some((primes, reached)) = sieve.next_segment() {
        assert!(primes.iter().all(|&p| end < p && p <= reached));
        all.extend(primes);
        end = reached;
    }
    assert_eq!((all, end), (list(Kind::Primes, 0..=2_000_000), 2_000_000));
}
