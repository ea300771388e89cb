//! One suite for every back end that this CPU has or can model, against the textbook forms.

use num_bigint::BigUint;

use super::{Backend, Bases, Modulus, textbook};
use crate::secret::limbs::Limbs;
use crate::secret::tests::{all_ones, generator, random_bits};

/// The back ends to test: all of them, or only the one that `RSAKIT_BACKEND` names, since an
/// emulator is too slow to run more.
fn backends() -> Vec<Backend> {
    match std::env::var_os("RSAKIT_BACKEND") {
        Some(_) => vec![Backend::current().unwrap()],
        None => Backend::with_models(),
    }
}

/// Checks each power, and its square, for base 2 and for `bases`, with a lane for each modulus.
fn check(moduli: &[BigUint], bases: &[BigUint], exponents: &[BigUint]) {
    let longest = moduli.iter().map(BigUint::bits).max().unwrap() as usize;
    let mut all: Vec<_> = backends().iter().flat_map(|b| [*b, b.for_bits(longest)]).collect();
    all.dedup_by_key(|backend| (backend.name(), backend.lanes()));
    let mut batches = Vec::new();
    for backend in all {
        // Too few moduli would be spread across the lanes, so they are repeated.
        let count = if backend.spreads(moduli.len(), longest) { 8 } else { moduli.len() };
        let indices: Vec<_> = (0..count).map(|i| i % moduli.len()).collect();
        batches.extend(indices.chunks(backend.lanes()).map(|batch| (backend, batch.to_vec())));
    }
    check_batches(&batches, [moduli, bases, exponents]);
}

/// The same for these batches, each of which is a back end and the indices of its numbers.
fn check_batches(batches: &[(Backend, Vec<usize>)], [moduli, bases, exponents]: [&[BigUint]; 3]) {
    let limbs = |numbers: &[BigUint]| numbers.iter().map(Limbs::from_biguint).collect::<Vec<_>>();
    let (n, b, e) = (limbs(moduli), limbs(bases), limbs(exponents));
    let bits = exponents.iter().map(BigUint::bits).max().unwrap() as usize;
    for two in [true, false] {
        let expected: Vec<[BigUint; 2]> = (0..moduli.len())
            .map(|i| match two {
                true => textbook::power_of_two(&exponents[i], &moduli[i]),
                false => textbook::power(&bases[i], &exponents[i], &moduli[i]),
            })
            .zip(moduli)
            .map(|(x, n)| [x.clone(), &x * &x % n])
            .collect();
        for (backend, batch) in batches {
            let [n, b, e] = [&n, &b, &e].map(|all| Vec::from_iter(batch.iter().map(|&i| &all[i])));
            let form = if two { Bases::Two } else { Bases::Each(&b) };
            let mut powers = backend.powers(&n, form, &e, bits);
            let first = powers.values();
            powers.square();
            let second = powers.values();
            assert_eq!(first.len(), batch.len());
            for (&i, values) in batch.iter().zip(first.iter().zip(&second)) {
                let values = [values.0, values.1].map(Limbs::to_biguint_vartime);
                assert!(values == expected[i], "{backend:?}, {} bits, {i}", moduli[i].bits());
            }
        }
    }
}

/// Moduli, bases and exponents of one size: all-ones, random and sparse ones.
fn operands(bits: usize, exponent_bits: usize) -> [[BigUint; 3]; 3] {
    let mut random = generator(bits);
    let sparse = BigUint::from(1u8) << (bits - 1) | BigUint::from(1u8);
    let moduli = [all_ones(bits), random_bits(&mut random, bits) | &sparse, sparse];
    let bases = [&moduli[0] - 1u8, random_bits(&mut random, bits) % &moduli[1], all_ones(bits - 1)];
    let exponents =
        [all_ones(exponent_bits), random_bits(&mut random, exponent_bits), all_ones(exponent_bits)];
    [moduli, bases, exponents]
}

fn check_size(bits: usize, exponent_bits: usize) {
    let [moduli, bases, exponents] = operands(bits, exponent_bits);
    check(&moduli, &bases, &exponents);
}

/// Checks one size with the moduli spread across the lanes: each alone, and in each half of a pair.
fn check_spread(bits: usize, exponent_bits: usize) {
    let ways: [&[usize]; 6] = [&[0], &[1], &[2], &[0, 1], &[1, 2], &[2, 0]];
    let spreading = backends().into_iter().filter(|backend| backend.spreads(2, bits));
    let batches: Vec<_> = spreading.flat_map(|one| ways.map(|way| (one, way.to_vec()))).collect();
    check_batches(&batches, operands(bits, exponent_bits).each_ref().map(|all| &all[..]));
}

/// R has 64 spare bits, so these are the shortest and the longest modulus of each count.
#[test]
fn across_the_lanes_at_every_limb_count() {
    let sampled = |limbs: &usize| *limbs < 45 || limbs.is_multiple_of(31) || is_thorough();
    for limbs in (10..=170).filter(sampled) {
        check_spread(50 * limbs - 113, 5);
        check_spread(50 * limbs - 64, 5);
    }
}

#[test]
fn across_the_lanes_with_long_exponents_and_unequal_moduli() {
    [1024, 1536].into_iter().for_each(|bits| check_spread(bits, 300));
    let mut random = generator(4);
    let moduli = [1024, 2, 1300, 700].map(|bits| random_bits(&mut random, bits) | all_ones(2));
    let bases = moduli.each_ref().map(|n| random_bits(&mut random, 1400) % n);
    let exponents = [70, 0, 9, 65].map(|bits| random_bits(&mut random, 80) & all_ones(bits));
    let ways = [vec![0, 1], vec![1, 2], vec![3, 2, 1], vec![0, 1, 2, 3]];
    let spreading = backends().into_iter().filter(|backend| backend.spreads(4, 1300));
    let batches: Vec<_> = spreading.flat_map(|one| ways.clone().map(|way| (one, way))).collect();
    check_batches(&batches, [&moduli, &bases, &exponents]);
}

/// Before its last subtraction, such a value is the modulus itself.
#[test]
fn a_multiple_of_the_modulus_comes_out_as_zero() {
    let root = all_ones(300);
    let (n, square) = (&root * &root, BigUint::from(2u8));
    let batches: Vec<_> = backends().into_iter().map(|backend| (backend, vec![0])).collect();
    check_batches(&batches, [&[n], &[root], &[square]]);
}

#[test]
fn short_public_powers_agree_with_the_textbook() {
    let near_the_ends =
        [50, 64].into_iter().flat_map(|unit| (9..18).map(move |count| unit * count));
    let sizes = near_the_ends.flat_map(|end| [end - 14, end - 13, end, end + 1]);
    for bits in sizes.chain([2, 63, 64, 65, 2048, 3072, 4096]) {
        let [moduli, bases, _] = operands(bits, 1);
        for (i, exponent) in [65536u32, 23, 1].map(BigUint::from).iter().enumerate() {
            let (n, base, factor) = (&moduli[i], &bases[i], &moduli[i] - 1u8);
            let expected = textbook::power(base, exponent, n) * &factor % n;
            let [base, factor] = [base, &factor].map(Limbs::from_biguint);
            for backend in backends() {
                let found = Modulus::new(n, backend).ring().power_times(&base, exponent, &factor);
                assert!(found.to_biguint_vartime() == expected, "{backend:?}, {bits} bits, {i}");
            }
        }
    }
}

#[test]
fn lanes_that_share_an_exponent_give_the_same_powers() {
    let mut random = generator(3);
    for bits in (1..=100).chain([1024]) {
        let n = [
            all_ones(bits + 2),
            random_bits(&mut random, bits + 2) | BigUint::from(1u8),
            7u8.into(),
        ];
        let b = [&n[0] - 2u8, random_bits(&mut random, bits + 9) % &n[1], 3u8.into()];
        let e = [all_ones(bits), random_bits(&mut random, bits), 0u8.into()];
        let expected = [0, 1, 2].map(|i| textbook::power(&b[i], &e[i], &n[i]));
        let limbs = [&n, &b, &e].map(|numbers| numbers.each_ref().map(Limbs::from_biguint));
        let [n, b, e] = limbs.each_ref().map(|numbers| numbers.each_ref());
        for backend in backends() {
            for count in 1..=backend.lanes().min(3) {
                let values = backend.values(&n[..count], &b[..count], &e[..count], bits);
                let values: Vec<_> = values.iter().map(Limbs::to_biguint_vartime).collect();
                assert_eq!(values, expected[..count], "{backend:?}, {bits} bits");
            }
        }
    }
}

#[test]
fn every_size_up_to_1100_bits() {
    for bits in (1..=1100).filter(|bits| *bits < 130 || bits % 23 == 0 || is_thorough()) {
        check_size(bits, 37);
    }
}

#[test]
fn sizes_where_the_spare_bits_or_a_sum_run_out() {
    // Limb bits and limb counts: the usual key sizes, and the last sizes of each limb length.
    let shapes = [
        (37, 28),
        (37, 42),
        (37, 56),
        (36, 108),
        (64, 17),
        (29, 5),
        (29, 9),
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
    let ends = shapes.into_iter().map(|(limb, count)| limb * count);
    ends.filter(|&end| end < 2200 || is_thorough()).for_each(check_edge);
}

/// A separate test from the other shapes, so that an emulator can run just these.
#[test]
fn sizes_where_limbs_of_52_bits_run_out() {
    [1, 3, 4, 5, 6, 10, 20, 30, 40, 80].into_iter().for_each(|count| check_edge(52 * count));
}

fn check_edge(end: usize) {
    (end - 6..=end + 1).for_each(|bits| check_size(bits, 21));
}

#[test]
fn full_length_exponents() {
    for bits in [64, 140, 256, 521, 1024, 1536, 2048] {
        check_size(bits, bits);
    }
}

#[test]
fn the_largest_sizes() {
    check_size(8192, 3);
    if is_thorough() {
        [16384, 65536].into_iter().for_each(|bits| check_spread(bits, 5));
        [8192, 11_000, 16384].into_iter().for_each(|bits| check_size(bits, 18));
        check(&[all_ones(65536)], &[all_ones(65535)], &[all_ones(5)]);
    }
}

#[test]
fn full_lanes_of_mixed_sizes_stay_apart() {
    let mut random = generator(0);
    for sizes in [[700, 2, 64, 1300, 53, 699, 1024, 5], [256, 2, 64, 130, 53, 255, 200, 5]] {
        let moduli = sizes.map(|bits| random_bits(&mut random, bits) | BigUint::from(3u8));
        let bases: Vec<_> = moduli.iter().map(|n| random_bits(&mut random, 1400) % n).collect();
        let exponents: Vec<_> = (0..8).map(|i| random_bits(&mut random, 1 + 40 * i)).collect();
        check(&moduli, &bases, &exponents);
        check(&moduli[..1], &[BigUint::ZERO], &[BigUint::ZERO]);
    }
}

#[test]
fn trial_division_finds_each_prime_and_no_other() {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    let ranges = [3..9000, 38_000..42_000, 160_000..170_000, 1_320_000..1_330_000];
    let all: Vec<u32> = ranges.into_iter().flatten().filter(is_prime).collect();
    let listed: Vec<u32> = all.iter().copied().filter(|p| p % 7 != 1).collect();
    let mersenne_prime = all_ones(521);
    for backend in backends() {
        let divisors = backend.divisors(&listed, None);
        for &p in &all {
            for n in [&mersenne_prime * p, p.into()] {
                let found = divisors.divide(&Limbs::from_biguint(&n), &mut Default::default());
                assert_eq!(found, p % 7 != 1, "{} and {p}", backend.name());
            }
        }
    }
}

#[test]
fn trial_division_agrees_with_the_textbook_on_extreme_digits() {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    let mut random = generator(5);
    for range in [3..20, 1000..9000, 160_000..166_000] {
        let primes: Vec<u32> = range.filter(is_prime).collect();
        let tables: Vec<_> = backends().iter().map(|b| b.divisors(&primes, None)).collect();
        for bits in (1..=130).chain([880, 920, 1023, 1024, 1600, 1800, 3199, 3200]) {
            let multiple = all_ones(bits + 20) - all_ones(bits + 20) % primes[bits % primes.len()];
            for n in [all_ones(bits), random_bits(&mut random, bits), multiple] {
                let expected = textbook::has_factor(&n, &primes);
                for table in &tables {
                    let found = table.divide(&Limbs::from_biguint(&n), &mut Default::default());
                    assert_eq!(found, expected, "{n}");
                }
            }
        }
    }
}

#[test]
fn trial_division_for_safe_primes_finds_the_remainders_0_and_1_and_no_other() {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    let mut random = generator(6);
    for (range, bits) in
        [(3..8, 64), (131..400, 256), (9000..10_000, 1024), (2_090_000..2_092_000, 1536)]
    {
        let primes: Vec<u32> = range.filter(is_prime).collect();
        let tables: Vec<_> =
            backends().iter().map(|b| b.divisors(&primes, Some(bits / 64))).collect();
        for &p in primes.iter().cycle().take(150) {
            let near = random_bits(&mut random, bits - 1) | BigUint::from(1u8) << (bits - 1);
            for n in [p - 1, 0, 1, 2].map(|remainder| &near - &near % p + remainder) {
                let expected = [&n, &(&n - 1u8)].iter().any(|n| textbook::has_factor(n, &primes));
                for table in &tables {
                    let found = table.divide(&Limbs::from_biguint(&n), &mut Default::default());
                    assert_eq!(found, expected, "{n}");
                }
            }
        }
    }
}

/// Whether to try every size, as CI does. A plain `cargo test` tries a sample.
fn is_thorough() -> bool {
    std::env::var_os("RSAKIT_THOROUGH").is_some()
}

#[test]
fn the_sieve_strikes_out_just_the_numbers_with_a_small_factor() {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    let primes: Vec<u32> = (5..1500).chain((1 << 30) - 700..1 << 30).filter(is_prime).collect();
    let top = BigUint::from(primes[primes.len() - 1]);
    for step in [12u128, 60, 12 * 1001, 12 << 70].map(BigUint::from) {
        let some_are_hit = |l: &&u32| &step % *l != BigUint::ZERO;
        let without = |primes: &[u32], p: &BigUint| {
            primes.iter().filter(some_are_hit).all(|l| p % l > 1u8.into())
        };
        // Choose the start so that the greatest divisor divides the number at index 7.
        let start = all_ones(1080) / &top * &top - &step * 7u8;
        for primes in [&primes[..], &primes[230..]] {
            let expected: Vec<_> =
                (0..400).filter(|&i| without(primes, &(&start + &step * i))).collect();
            for backend in backends() {
                let mut window = super::double_sieve::Window::new(&start, &step, 400);
                backend.sieve(&mut window, primes);
                assert_eq!(window.survivors().collect::<Vec<_>>(), expected, "{backend:?}, {step}");
            }
        }
    }
}
