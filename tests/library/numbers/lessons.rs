//! The lessons reproduce the textbooks' tables.

use rsakit::learn::{Block, Census, PrimeSearch, TextbookRsa, compare};
use rsakit::primality::{Method, Test, is_prime};
use rsakit::{BigInt, ErrorKind};

use super::*;

#[test]
fn published_censuses() {
    let of_1241 = [
        83, 168, 229, 270, 314, 319, 355, 416, 501, 557, 684, 740, 825, 886, 922, 927, 971, 1012,
        1073, 1158,
    ];
    for (n, figures, liars) in [
        (11u32, [5, 1, 10, 0], &[2, 3, 4, 5, 6, 7, 8, 9][..]),
        (985, [123, 3, 784, 978], &[183, 408, 577, 802]),
        (1079, [539, 1, 984, 1076], &[]),
        (1241, [155, 3, 1152, 1218], &of_1241),
    ] {
        let census = Census::of(n).unwrap();
        assert_eq!([census.d(), census.s(), census.units(), census.witness_count()], figures);
        assert_eq!(census.liars(), liars);
    }
    assert!(Census::of(985u32).unwrap().round(183).sequence().eq([802, 984, 1, 1].map(big)));
}

#[test]
fn a_census_counts_what_the_tests_say() {
    for n in (5..400u32).step_by(2).chain([561, 1729]) {
        let census = Census::of(n).unwrap();
        let passing = |method| {
            let test = |base| Test::new(method).bases([base]).explain(true).run(&n.into()).unwrap();
            (2..n - 1).filter(|&base| test(base).working()[0].passed()).count() as u32
        };
        assert_eq!(census.fermat_liar_count(), passing(Method::Fermat));
        assert_eq!(census.solovay_strassen_liar_count(), passing(Method::SolovayStrassen));
        assert_eq!(census.liars().len() as u32, passing(Method::MillerRabin));
        assert_eq!(census.witnesses().count() as u32, census.witness_count());
        let units = (1..n).filter(|&a| rsakit::arith::gcd(a, n) == big(1));
        assert_eq!(census.units(), units.count() as u32);
        assert!(census.factors() == [n] || 4 * census.liars().len() as u32 <= census.base_count());
    }
    assert!([0u32, 3, 4, 100, 10_000_001].into_iter().all(|n| Census::of(n).is_err()));
}

fn assert_round_trips(rsa: &TextbookRsa) {
    assert_eq!(rsa.e() * rsa.d() % rsa.phi(), big(1));
    let (phi, e) = (BigInt::from(rsa.phi().clone()), BigInt::from(rsa.e().clone()));
    assert!(rsa.euclid_table().iter().all(|row| row.remainder == &phi * &row.x + &e * &row.y));
    for message in [&b""[..], b"\0\0\xff\xff\xff\0", "Grüße, 世界".as_bytes()] {
        let blocks = rsa.round_trip(message);
        assert!(blocks.iter().all(|block| block.encrypted == block.plain.modpow(rsa.e(), rsa.n())));
        assert_eq!(Block::join(&blocks), message);
    }
}

#[test]
fn textbook_rsa_works_for_any_primes_and_size() {
    for (p, q) in [(2u32, 3u32), (3, 5), (3, 11), (2, 127), (2, 131), (61, 53), (251, 263)] {
        assert_round_trips(&TextbookRsa::from_primes(p, q, None).unwrap());
    }
    assert_round_trips(&TextbookRsa::from_primes(5u8, 11u8, Some(big(65537))).unwrap());
    for bits in (8..=70).chain([512]) {
        for e in [None, Some(big(3))] {
            let (rsa, tried) = TextbookRsa::from_seed(bits, e.clone(), bits as u64).unwrap();
            assert!(!tried.contains(&0));
            assert_eq!(rsa.n().bits(), bits as u64);
            assert!(e.is_none_or(|e| *rsa.e() == e));
            assert_round_trips(&rsa);
        }
    }
    let [one, other] = [1, 2].map(|seed| TextbookRsa::from_seed(256, None, seed).unwrap().0);
    assert!(one.n().bits() == 256 && one != other);
}

#[test]
fn a_key_takes_its_first_prime_from_the_search() {
    for seed in 0..20 {
        let (rsa, [tried, _]) = TextbookRsa::from_seed(40, None, seed).unwrap();
        let search = PrimeSearch::run(20, 64, seed).unwrap();
        assert_eq!((rsa.p(), tried), (search.prime(), search.candidates().len()));
    }
}

#[test]
fn textbook_rsa_takes_any_number_below_n() {
    let rsa = TextbookRsa::from_primes(43u8, 59u8, Some(big(13))).unwrap();
    for (m, c) in [(704, 981), (1115, 461), (1819, 2081), (0, 0), (2536, 2536)] {
        assert_eq!((rsa.encrypt(big(m)).unwrap(), rsa.decrypt(big(c)).unwrap()), (big(c), big(m)));
    }
    for refused in [rsa.encrypt(2537), rsa.decrypt(2537)] {
        assert_eq!(refused.unwrap_err().to_string(), "the block 2537 is not below n = 2537");
    }
    for refused in [rsa.encrypt(-5), rsa.decrypt(-5)] {
        assert_eq!(refused.unwrap_err().to_string(), "the block -5 is negative");
    }
}

/// One round of Miller-Rabin, by its definition.
fn is_witness(n: &BigUint, base: &BigUint) -> bool {
    let minus_one = n - 1u8;
    let s = minus_one.trailing_zeros().unwrap();
    let power = |r: u64| base.modpow(&(&minus_one >> (s - r)), n);
    power(0) != big(1) && (0..s).all(|r| power(r) != minus_one)
}

#[test]
fn every_step_of_a_search_is_true() {
    for bits in (4..=24).chain([63, 64, 65, 128]) {
        let search = PrimeSearch::run(bits, 7, bits as u64).unwrap();
        let (last, rejected) = search.candidates().split_last().unwrap();
        assert!(last.n == *search.prime() && is_prime(&last.n));
        assert_eq!((last.rounds.len(), search.error_bits()), (7, 14));
        assert!(rejected.iter().all(|c| c.divisor.is_some() != c.witness().is_some()));
        for candidate in search.candidates() {
            let n = &candidate.n;
            assert!(n.bit(0) && n.bits() == bits as u64);
            let divisor = search.divisors().iter().find(|&&prime| n % prime == big(0));
            assert_eq!(candidate.divisor, divisor.copied());
            for base in candidate.rounds.iter().map(|round| round.base()) {
                assert!(*base >= big(2) && base + 2u8 <= *n);
                assert_eq!(is_witness(n, base), candidate.witness() == Some(base));
            }
        }
    }
    for (bits, rounds) in [(3, 1), (1025, 1), (16, 0), (16, 1001)] {
        assert_eq!(PrimeSearch::run(bits, rounds, 0).unwrap_err().kind(), ErrorKind::LimitExceeded);
    }
}

#[test]
fn searches_go_as_theory_says() {
    let run = |bits| Vec::from_iter((0..1000).map(|seed| PrimeSearch::run(bits, 1, seed).unwrap()));
    let searches = run(16);
    let candidates = || searches.iter().flat_map(PrimeSearch::candidates);
    let mean = candidates().count() as f64 / 1000.0;
    assert!((mean - searches[0].expected_candidates()).abs() < 0.6, "{mean}");
    assert!(candidates().filter(|candidate| candidate.witness().is_some()).count() > 1000);
    assert!(searches.iter().filter(|search| !is_prime(search.prime())).count() < 250);

    let drawn = run(5).into_iter().map(|search| search.candidates()[0].n.clone());
    let drawn = std::collections::BTreeSet::from_iter(drawn);
    assert!(drawn.into_iter().eq((17..32).step_by(2).map(big)));
}

#[test]
fn a_seed_fixes_the_bases_of_a_comparison() {
    let witnesses = |seed| {
        let all = compare(&big(1009 * 1013), seed).unwrap().map(Result::unwrap);
        Vec::from_iter(all.map(|measurement| measurement.verdict.witness().cloned()))
    };
    assert_eq!(witnesses(1), witnesses(1));
    assert_ne!(witnesses(1), witnesses(2));
}

#[test]
fn textbook_rsa_names_what_is_wrong() {
    for (p, q, e, words) in [
        (61u8, 51u8, 17, "q = 51 is not prime"),
        (61, 61, 17, "both 61"),
        (61, 53, 3, "share the factor 3"),
        (61, 53, 4, "even"),
        (61, 53, 1, "changes nothing"),
    ] {
        let error = TextbookRsa::from_primes(p, q, Some(big(e))).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(
        TextbookRsa::from_seed(8, Some(big(15)), 1).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    assert_eq!(TextbookRsa::from_seed(7, None, 1).unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn a_carmichael_number_fools_fermat_where_miller_rabin_stops() {
    let all: Vec<_> = compare(&big(CARMICHAEL), 1).unwrap().map(Result::unwrap).collect();
    let [.., fermat, euler, strong] = &all[..] else { panic!() };
    assert_eq!((fermat.method, strong.method), (Method::Fermat, Method::MillerRabin));
    assert_eq!((fermat.verdict.is_prime(), fermat.verdict.rounds()), (true, 5000));
    for measurement in [euler, strong] {
        assert!(measurement.rounds == 5000 && measurement.verdict.rounds() < 100);
    }
    assert!([big(3), big(10), mersenne(4097)].iter().all(|n| compare(n, 1).is_err()));
}
