//! Textbook values, and the identities of modular arithmetic on seeded random numbers.

use num_integer::Integer;
use rsakit::arith::{crt, divide, egcd, gcd, inverse, jacobi, modpow, modulo};
use rsakit::{BigInt, ErrorKind};

use super::*;

fn signed(rng: &mut ChaCha20Rng, max_bytes: usize) -> BigInt {
    BigInt::from(random(rng, max_bytes)) * if rng.next_u32().is_multiple_of(2) { 1 } else { -1 }
}

#[test]
fn textbook_values() {
    assert_eq!(modulo(-13, 5), Ok(big(2)));
    assert_eq!(modpow(2, 1315, 31), Ok(big(1)));
    assert_eq!(modpow(3, 340, 341), Ok(big(56)));
    assert_eq!([jacobi(1001, 9907), jacobi(19, 45), jacobi(219, 383)], [Ok(-1), Ok(1), Ok(1)]);
}

#[test]
fn zero_and_one() {
    assert_eq!([gcd(0, 0), gcd(0, -5), gcd(-5, 0)], [0, 5, 5].map(big));
    assert_eq!(egcd(0, 0), (big(0), 0.into(), 0.into()));
    assert_eq!(modpow(0, 0, 7), Ok(big(1)));
    assert_eq!(modpow(0, two_to(99), mersenne(127)), Ok(big(0)));
    for mod_one in [modulo(-3, 1), modpow(5, 0, 1), modpow(5, two_to(99), 1), inverse(5, 1)] {
        assert_eq!(mod_one, Ok(big(0)));
    }
    assert_eq!([jacobi(0, 1), jacobi(0, 3), jacobi(0, mersenne(127))], [Ok(1), Ok(0), Ok(0)]);
    assert_eq!(crt([(0, 1); 0]), Ok((big(0), big(1))));
}

#[test]
fn unusable_moduli_are_named() {
    for (m, word) in [(0, "zero"), (-7, "negative")] {
        let results = [modulo(1, m), modpow(2, 3, m), inverse(1, m), divide(1, 1, m)];
        let errors = results.map(Result::unwrap_err).into_iter();
        let others = [jacobi(1, m).unwrap_err(), crt([(0, 2), (1, 2), (1, m)]).unwrap_err()];
        for error in errors.chain(others) {
            assert_eq!(error.kind(), ErrorKind::InvalidInput);
            assert!(error.to_string().contains(word));
        }
    }
    assert!(jacobi(3, 10).unwrap_err().to_string().contains("even"));
    assert_eq!(modpow(2, two_to(65536), 7).unwrap_err().kind(), ErrorKind::LimitExceeded);
    let too_long = crt([(0, two_to(40000)), (0, mersenne(40000))]);
    assert_eq!(too_long.unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn euclid_and_inverses() {
    let rng = &mut seeded(1);
    for _ in 0..3000 {
        let (a, b, m) = (signed(rng, 40), signed(rng, 40), BigInt::from(random(rng, 40) + 1u8));
        let residue = |x: BigInt| x.mod_floor(&m).into_parts().1;
        assert_eq!(modulo(a.clone(), m.clone()), Ok(residue(a.clone())));
        let (g, x, y) = egcd(a.clone(), b.clone());
        assert_eq!(g, gcd(a.clone(), b.clone()));
        assert_eq!([&a * x + &b * y, g.into()], [a.gcd(&b), a.gcd(&b)]);

        let (inverted, quotient) =
            (inverse(b.clone(), m.clone()), divide(a.clone(), b.clone(), m.clone()));
        if b.gcd(&m) == 1.into() {
            assert_eq!(modpow(b.clone(), -1, m.clone()), inverted);
            assert_eq!(residue(&b * BigInt::from(inverted.unwrap())), residue(1.into()));
            assert_eq!(residue(&b * BigInt::from(quotient.unwrap())), residue(a));
        } else {
            for result in [inverted, quotient, modpow(b, -3, m.clone())] {
                assert_eq!(result.unwrap_err().kind(), ErrorKind::NoSolution);
            }
        }
    }
}

#[test]
fn powers_for_odd_and_even_moduli() {
    let rng = &mut seeded(2);
    for max_bytes in [2, 9, 80] {
        for _ in 0..700 {
            let (base, e) = (signed(rng, max_bytes), BigInt::from(random(rng, max_bytes)));
            let m = BigInt::from(random(rng, max_bytes) + 1u8);
            let expected = base.modpow(&e, &m).into_parts().1;
            assert_eq!(modpow(base, e, m), Ok(expected));
        }
    }
    assert_eq!(modpow(u64::MAX - 1, u64::MAX, u64::MAX), Ok((u64::MAX - 1).into()));
}

#[test]
fn jacobi_is_eulers_criterion_multiplied_out() {
    let rng = &mut seeded(3);
    let primes =
        [big(3), big(5), big(17), big(9907), mersenne(61), two_to(64) + 13u8, mersenne(127)];
    for _ in 0..2000 {
        let a = signed(rng, 30);
        let (mut n, mut expected) = (big(1), 1);
        for _ in 0..rng.next_u32() % 4 {
            let p = &primes[rng.next_u32() as usize % primes.len()];
            n *= p;
            let power = a.modpow(&(p >> 1u8).into(), &p.clone().into());
            expected *= if power > 1.into() { -1 } else { i8::try_from(power).unwrap() };
        }
        assert_eq!(jacobi(a, n), Ok(expected));
    }
}

#[test]
fn crt_agrees_with_a_search() {
    for (m, k) in (1..=12).flat_map(|m| (1..=12).map(move |k| (m, k))) {
        for (r, s) in (-m..m).flat_map(|r| (0..k).map(move |s| (r, s))) {
            let lcm: i32 = m.lcm(&k);
            let found = (0..lcm).find(|x| (x - r) % m == 0 && (x - s) % k == 0);
            let expected = found.map(|x| (big(x as u128), big(lcm as u128)));
            let solved = crt([(r, m), (s, k)]).map_err(|error| error.kind());
            assert_eq!(solved, expected.ok_or(ErrorKind::NoSolution));
        }
    }
}

#[test]
fn crt_recovers_a_number_from_its_remainders() {
    let rng = &mut seeded(4);
    for _ in 0..300 {
        let (x, shared) = (random(rng, 90), random(rng, 9) + 1u8);
        let moduli = [(); 4].map(|()| (random(rng, 20) + 1u8) * &shared);
        let lcm = moduli.iter().fold(big(1), |lcm, m| lcm.lcm(m));
        assert_eq!(crt(moduli.map(|m| (&x % &m, m))), Ok((x % &lcm, lcm)));
    }
}
