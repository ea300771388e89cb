//! One suite for every back end that this CPU has, against `num-bigint`.

use num_bigint::BigUint;

use super::*;
use crate::secret::tests::{all_ones, generator, random_bits};

fn check(backend: Backend, moduli: &[BigUint], bases: &[BigUint], exponents: &[BigUint]) {
    let limbs = |numbers: &[BigUint]| numbers.iter().map(Limbs::from_biguint).collect::<Vec<_>>();
    let (n, b, e) = (limbs(moduli), limbs(bases), limbs(exponents));
    let [n, b, e] = [&n, &b, &e].map(|numbers| numbers.iter().collect::<Vec<_>>());
    let bits = exponents.iter().map(BigUint::bits).max().unwrap() as usize;
    let twos = vec![BigUint::from(2u8); moduli.len()];
    for (form, bases) in [(Bases::Two, &twos[..]), (Bases::Each(&b), bases)] {
        let mut powers = backend.powers(&n, form, &e, bits);
        let first = powers.values();
        powers.square();
        let second = powers.values();
        assert_eq!(first.len(), moduli.len());
        for (i, n) in moduli.iter().enumerate() {
            let expected = bases[i].modpow(&exponents[i], n);
            let place = format!("{}, {} bits, lane {i}", backend.name(), n.bits());
            assert!(first[i].to_biguint_vartime() == expected, "{place}");
            assert!(second[i].to_biguint_vartime() == &expected * &expected % n, "{place}");
        }
    }
}

/// Checks all-ones, sparse and random operands of one size.
fn check_size(bits: usize, exponent_bits: usize) {
    let mut random = generator(bits);
    let sparse = BigUint::from(1u8) << (bits - 1) | BigUint::from(1u8);
    let moduli = [all_ones(bits), random_bits(&mut random, bits) | &sparse, sparse];
    let bases = [&moduli[0] - 1u8, random_bits(&mut random, bits) % &moduli[1], all_ones(bits - 1)];
    let exponents =
        [all_ones(exponent_bits), random_bits(&mut random, exponent_bits), all_ones(exponent_bits)];
    for backend in Backend::available() {
        for start in (0..3).step_by(backend.lanes()) {
            let range = start..3.min(start + backend.lanes());
            check(backend, &moduli[range.clone()], &bases[range.clone()], &exponents[range]);
        }
    }
}

#[test]
fn every_size_up_to_1100_bits() {
    for bits in 1..=1100 {
        check_size(bits, 37);
    }
}

#[test]
fn sizes_where_the_spare_bits_or_a_sum_run_out() {
    // Limb bits and limb counts: the usual key sizes, and the last sizes of each limb length.
    let shapes = [
        (52, 30),
        (52, 40),
        (52, 80),
        (29, 54),
        (29, 60),
        (29, 63),
        (28, 74),
        (28, 76),
        (28, 252),
        (28, 255),
        (60, 26),
        (60, 35),
        (61, 62),
        (61, 63),
    ];
    for (limb, count) in shapes {
        for bits in limb * count - 6..=limb * count + 1 {
            check_size(bits, 21);
        }
    }
}

#[test]
fn full_length_exponents() {
    for bits in [64, 521, 1024, 1536, 2048] {
        check_size(bits, bits);
    }
}

#[test]
fn the_largest_sizes() {
    for bits in [8192, 16384, 65536] {
        check_size(bits, 18);
    }
}

#[test]
fn full_lanes_of_mixed_sizes_stay_apart() {
    let mut random = generator(0);
    for backend in Backend::available() {
        let sizes = &[700, 2, 64, 1300, 53, 699, 1024, 5][..backend.lanes()];
        let moduli: Vec<_> =
            sizes.iter().map(|&bits| random_bits(&mut random, bits) | BigUint::from(3u8)).collect();
        let bases: Vec<_> = moduli.iter().map(|n| random_bits(&mut random, 1400) % n).collect();
        let exponents: Vec<_> =
            (0..sizes.len()).map(|i| random_bits(&mut random, 1 + 40 * i)).collect();
        check(backend, &moduli, &bases, &exponents);
        check(backend, &moduli[..1], &[BigUint::ZERO], &[BigUint::ZERO]);
    }
}

#[test]
fn trial_division_finds_each_prime_and_no_other() {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    let ranges = [3..9000, 38_000..42_000, 160_000..170_000, 1_320_000..1_330_000];
    let all: Vec<u32> = ranges.into_iter().flatten().filter(is_prime).collect();
    let listed: Vec<u32> = all.iter().copied().filter(|p| p % 7 != 1).collect();
    let mersenne_prime = all_ones(521);
    for backend in Backend::available() {
        let divisors = backend.divisors(&listed);
        for &p in &all {
            for n in [&mersenne_prime * p, p.into()] {
                let found = divisors.divide(&Limbs::from_biguint(&n), &mut Default::default());
                assert_eq!(found, p % 7 != 1, "{} and {p}", backend.name());
            }
        }
    }
}
