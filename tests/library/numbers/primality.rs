//! Each test against a sieve, and exactly which composites fool which test.

use rsakit::ErrorKind;
use rsakit::primality::Method::*;
use rsakit::primality::{Answer, Method, Test, Verdict, is_prime};
use rsakit::prime::{Kind, Sieve};

use super::*;

const FOR_ANY_SIZE: [Method; 5] = [Auto, Fermat, SolovayStrassen, MillerRabin, BailliePsw];

fn run(method: Method, n: &BigUint) -> Verdict {
    Test::new(method).rng(&mut seeded(0)).run(n).unwrap()
}

fn on_bases(method: Method, n: u128, bases: &[u64]) -> Verdict {
    Test::new(method).bases(bases.iter().copied()).explain(true).run(&big(n)).unwrap()
}

fn sequence(verdict: &Verdict, round: usize) -> Vec<u64> {
    verdict.working()[round].sequence().map(|term| term.try_into().unwrap()).collect()
}

/// The numbers up to `to` on which `test` and the sieve differ. Each factor named is checked too.
fn errors(test: Test, to: usize) -> Vec<usize> {
    let mut test = test.rng(&mut seeded(5));
    let differs = |&(n, prime): &(usize, bool)| {
        let verdict = test.run(&n.into()).unwrap();
        if let Some(factor) = verdict.factor().map(|factor| usize::try_from(factor).unwrap()) {
            assert!(1 < factor && factor < n && n % factor == 0, "{n}: {verdict:?}");
        }
        verdict.is_prime() != prime
    };
    plain_sieve(to).into_iter().enumerate().filter(differs).map(|(n, _)| n).collect()
}

fn assert_agree_with_the_sieve(to: usize) {
    for method in [Auto, Trial, Deterministic, BailliePsw] {
        assert_eq!(errors(Test::new(method), to), [0; 0], "{method}");
    }
    for (n, prime) in plain_sieve(to).into_iter().enumerate() {
        assert_eq!(is_prime(&n.into()), prime, "{n}");
    }
    // A composite passes by chance once in 2^46 at most, so 3 tests of 5 million fail once in 4 * 10^6.
    assert_eq!(errors(Test::new(MillerRabin).rounds(23), to), [0; 0]);
    assert_eq!(errors(Test::new(SolovayStrassen).rounds(46), to), [0; 0]);
    let carmichael: Vec<_> = Sieve::new(Kind::Carmichael, 0..=to as u64).unwrap().collect();
    let fooled = errors(Test::new(Fermat).rounds(46), to);
    assert!(fooled.iter().all(|&n| carmichael.contains(&(n as u64))), "{fooled:?}");
}

#[test]
fn every_method_agrees_with_the_sieve_and_only_carmichael_numbers_fool_fermat() {
    assert_agree_with_the_sieve(50_000);
}

#[test]
#[ignore = "slow"]
fn every_method_agrees_with_the_sieve_to_five_million() {
    assert_agree_with_the_sieve(5_000_000);
    assert_eq!(errors(Test::new(Aks), 2500), [0; 0]);
    assert_eq!(run(Aks, &big(1_000_003)).answer(), Answer::Prime);
}

#[test]
fn aks_agrees_with_the_sieve() {
    assert_eq!(errors(Test::new(Aks), 500), [0; 0]);
    assert_eq!(run(Aks, &big(65521 * 65521)).factor(), Some(&big(65521)));
    // No factor of these is as small as r, so only the polynomials can expose them.
    for n in [2357 * 7069, 65519 * 65521] {
        let verdict = run(Aks, &big(n));
        assert_eq!((verdict.answer(), verdict.witness()), (Answer::Composite, Some(&big(1))));
    }
}

#[test]
fn numbers_that_other_libraries_got_wrong() {
    let primes = [37, 239, 877, 1_579_751, 18_446_744_073_710_004_191];
    let composites = [63, 755, 1_111_111, 4033, 4681, 2357 * 7069, 1093 * 1093, 3511 * 3511];
    for method in FOR_ANY_SIZE.into_iter().chain([Deterministic]) {
        assert!(primes.iter().all(|&n| run(method, &big(n)).is_prime()), "{method}");
        assert!(composites.iter().all(|&n| !run(method, &big(n)).is_prime()), "{method}");
    }
    assert_eq!(run(BailliePsw, &big(1093 * 1093)).factor(), Some(&big(1093)));
}

#[test]
fn fermats_textbook_cases() {
    assert_eq!(on_bases(Fermat, 341, &[2]).answer(), Answer::ProbablyPrime);
    let verdict = on_bases(Fermat, 341, &[2, 3, 5]);
    assert_eq!((verdict.witness(), verdict.rounds()), (Some(&big(3)), 2));
    assert_eq!(sequence(&verdict, 1), [56]);
    for n in [561, 1105] {
        for base in 2..n - 1 {
            let coprime = rsakit::arith::gcd(base, n) == big(1);
            assert_eq!(on_bases(Fermat, n.into(), &[base]).is_prime(), coprime);
        }
    }
}

#[test]
fn miller_rabins_textbook_cases() {
    let verdict = on_bases(MillerRabin, 221, &[174, 137]);
    assert_eq!([sequence(&verdict, 0), sequence(&verdict, 1)], [[47, 220, 1], [188, 205, 35]]);
    assert_eq!((verdict.witness(), verdict.factor()), (Some(&big(137)), None));

    let verdict = on_bases(MillerRabin, 341, &[2]);
    assert_eq!((sequence(&verdict, 0), verdict.factor()), (vec![32, 1, 1], Some(&big(31))));
}

#[test]
fn each_bound_of_the_table_fools_its_own_bases_and_no_more() {
    let first = |count| &[2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41][..count];
    let last = 3_317_044_064_679_887_385_961_981;
    for (bound, bases) in [
        (2_047, first(1)),
        (1_373_653, first(2)),
        (9_080_191, &[31, 73]),
        (25_326_001, first(3)),
        (3_215_031_751, first(4)),
        (4_759_123_141, &[2, 7, 61]),
        (1_122_004_669_633, &[2, 13, 23, 1_662_803]),
        (2_152_302_898_747, first(5)),
        (3_474_749_660_383, first(6)),
        (341_550_071_728_321, first(7)),
        (3_825_123_056_546_413_051, first(9)),
        (318_665_857_834_031_151_167_461, first(12)),
        (last, first(13)),
    ] {
        assert_eq!(on_bases(MillerRabin, bound, bases).answer(), Answer::ProbablyPrime, "{bound}");
        assert!(!is_prime(&big(bound)), "{bound}");
        for method in [Auto, BailliePsw].into_iter().chain((bound < last).then_some(Deterministic))
        {
            assert_eq!(run(method, &big(bound)).answer(), Answer::Composite, "{bound}");
        }
        let below = (0..bound).rev().map(big).find(is_prime).unwrap();
        let verdict = Test::new(Deterministic).explain(true).run(&below).unwrap();
        assert_eq!(verdict.answer(), Answer::Prime);
        let tried: Vec<u64> =
            verdict.working().iter().map(|round| round.base().try_into().unwrap()).collect();
        assert_eq!(tried, bases);
    }
}

#[test]
fn verdicts_say_how_sure_they_are() {
    let bounds = FOR_ANY_SIZE.map(|method| {
        let verdict = run(method, &mersenne(521));
        assert_eq!(verdict.answer(), Answer::ProbablyPrime);
        (verdict.rounds(), verdict.error_bits())
    });
    assert_eq!(bounds, [(65, Some(128)), (64, None), (128, Some(128)), (64, Some(128)), (1, None)]);
    assert_eq!(on_bases(MillerRabin, 877, &[2, 3]).error_bits(), None);
    assert_eq!(run(BailliePsw, &(two_to(64) - 59u8)).answer(), Answer::Prime);
    assert_eq!(run(BailliePsw, &(two_to(64) + 13u8)).answer(), Answer::ProbablyPrime);
    assert_eq!(run(Auto, &big(1)).answer(), Answer::NotPrime);
    assert_eq!(run(MillerRabin, &mersenne(523)).error_bits(), None);
}

#[test]
fn large_impostors() {
    assert!(run(Fermat, &big(CARMICHAEL)).is_prime());
    let factor = run(MillerRabin, &big(CARMICHAEL)).factor().cloned().unwrap();
    assert!(factor > big(1) && big(CARMICHAEL) % factor == big(0));
    // Composite Mersenne and Fermat numbers are strong pseudoprimes to base 2.
    for n in [mersenne(101), mersenne(1061), two_to(128) + 1u8, two_to(1024) + 1u8] {
        assert!(Test::new(MillerRabin).bases([2u8]).run(&n).unwrap().is_prime());
        assert!(FOR_ANY_SIZE.iter().all(|&method| !run(method, &n).is_prime()));
    }
    assert!(!is_prime(&mersenne(70_000)) && !is_prime(&two_to(70_000)));
}

#[test]
fn the_working_does_not_change_the_verdict() {
    let rng = &mut seeded(6);
    let proth = [189, 190, 201].map(|s| two_to(s) * 3u8 + 1u8);
    assert_eq!(proth.each_ref().map(is_prime), [true, false, true]);
    for n in (0..400).map(|_| random(rng, 12)).chain(proth) {
        for method in FOR_ANY_SIZE {
            let worked = Test::new(method).rng(&mut seeded(0)).explain(true).run(&n).unwrap();
            let plain = run(method, &n);
            assert_eq!((plain.answer(), plain.witness()), (worked.answer(), worked.witness()));
            assert_eq!((plain.is_prime(), plain.rounds()), (is_prime(&n), worked.working().len()));
        }
    }
}

#[test]
fn unsuitable_settings_are_refused() {
    for (mut test, n, kind) in [
        (Test::new(Aks), two_to(32), ErrorKind::LimitExceeded),
        (Test::new(Trial), two_to(64), ErrorKind::LimitExceeded),
        (Test::new(Deterministic), mersenne(89), ErrorKind::LimitExceeded),
        (Test::new(Auto), two_to(65536), ErrorKind::LimitExceeded),
        (Test::new(Auto).rounds(usize::MAX), big(7), ErrorKind::LimitExceeded),
        (Test::new(Auto).rounds(0), big(7), ErrorKind::InvalidInput),
        (Test::new(Auto).bases([2u8]), big(7), ErrorKind::InvalidInput),
        (Test::new(Aks).rounds(5), big(7), ErrorKind::InvalidInput),
        (Test::new(Fermat).bases([2u8]).rounds(5), big(7), ErrorKind::InvalidInput),
        (Test::new(Fermat).bases([0u8; 0]), big(9), ErrorKind::InvalidInput),
        (Test::new(Fermat).bases([1u8]), big(9), ErrorKind::InvalidInput),
        (Test::new(Fermat).bases([2u8, 8]), big(9), ErrorKind::InvalidInput),
    ] {
        assert_eq!(test.run(&n).unwrap_err().kind(), kind, "{test:?}");
    }
}
