//! Wherever a bound on the error is promised, enough rounds for it run, and each one's verdict counts.

use std::collections::HashSet;
use std::f64::consts::{LN_2, PI};

use sha2::{Digest, Sha256};

use super::model::{first_from, is_prime, is_safe_prime};
use super::*;
use crate::key::Method;
use crate::primality::{self, Test};
use crate::prime::Builder;
use crate::search::sources::fresh::Fresh;
use crate::search::sources::seeded::Drbg;
use crate::search::sources::{Source, Terms};
use crate::secret::tests::generator;

/// A composite that someone chose passes a round with probability at most 1/4, so this many rounds
/// give the 2^-128 that is promised.
const FOR_A_CHOSEN_NUMBER: usize = 64;

/// The lanes of each kind of CPU, which decide how the rounds are batched.
const LANES: [usize; 4] = [1, 2, 4, 8];

/// How many bits of certainty t rounds give about a random number of k bits: formula (2) of
/// FIPS 186-5, C.1, written out apart from the library's.
fn certainty(k: usize, t: usize) -> f64 {
    let (k, t) = (k as f64, t as f64);
    let (mut sum, mut best) = (0.0, 2.0 * t);
    for m in (3..=(2.0 * (k - 1.0).sqrt() - 1.0) as u32).map(f64::from) {
        let terms = (2..=m as u32).map(f64::from).map(|j| m - (m - 1.0) * t - j - (k - 1.0) / j);
        sum += terms.map(f64::exp2).sum::<f64>();
        let bracket = (-2.0 - m * t).exp2() + 8.0 * (PI * PI - 6.0) / 3.0 * sum / 4.0;
        best = best.max(-(2.00743 * LN_2 * k * bracket).log2());
    }
    best
}

#[test]
fn the_formula_gives_table_b1_of_the_standard() {
    let rows = [(1024, 112, 5), (1536, 128, 4), (2048, 144, 4), (1024, 100, 4), (2048, 100, 2)];
    let auxiliary = [(140, 112, 38), (170, 128, 41), (200, 144, 44), (140, 100, 32)];
    for (k, bits, t) in rows.into_iter().chain(auxiliary) {
        assert!(certainty(k, t) >= bits.into() && certainty(k, t - 1) < bits.into(), "{k}");
    }
}

#[test]
fn every_source_asks_for_enough_rounds_at_every_size() {
    let of = |Terms { bits, rounds, .. }| certainty(bits, rounds);
    for k in (65..520).chain((520..2200).step_by(24)).chain([3840, 4096, 7680, 8192]) {
        // Each bit that is set beyond the two at the ends leaves half of the primes.
        assert!(of(Fresh::odd(generator(0), k).terms()) >= 128.0, "{k}");
        assert!(of(Fresh::secret(generator(0), k).terms()) >= 128.0 + 2.0, "{k}");
        assert!(of(Fresh::for_key(generator(0), k, 3).terms()) >= 128.0 + 3.0, "{k}");

        // The strength of a key of two such primes, by SP 800-57.
        let strengths = [(15360, 256.0), (7680, 192.0), (3072, 128.0), (2048, 112.0), (512, 80.0)];
        if let Some((_, strength)) = strengths.into_iter().find(|&(least, _)| 2 * k >= least) {
            assert!(of(Fresh::for_key(generator(0), k, 2).terms()) >= strength, "{k}");
            assert!(k < 1024 || of(Drbg::new(&[0; 16], 2 * k).terms()) >= strength, "{k}");
        }
    }
}

/// How many different bases other than 2 the number `n` was raised from.
fn rounds_on(powers: &[Power], n: &BigUint) -> usize {
    let own = powers.iter().filter(|power| power.modulus == *n && power.base != 2u8.into());
    own.map(|power| &power.base).collect::<HashSet<_>>().len()
}

fn is_a_round(power: &Power) -> bool {
    power.base != 2u8.into()
}

fn secret(builder: Builder<'_>) -> Vec<BigUint> {
    vec![BigUint::from_bytes_be(&builder.generate_secret().unwrap())]
}

/// Holds the numbers that `make` has confirmed to `is_enough`, which is given their length and
/// rounds. Then it spoils the first round, a middle one and the last, and the number must be dropped.
#[track_caller]
fn assert_confirmed(
    lanes: &[usize],
    make: impl Fn() -> Vec<BigUint>,
    is_enough: impl Fn(usize, usize) -> bool,
) {
    for &lanes in lanes {
        let (numbers, powers) = with_model_system(|| watching(lanes, &make));
        for n in &numbers {
            assert!(is_enough(n.bits() as usize, rounds_on(&powers, n)), "{lanes} lanes");
        }
        let count = rounds_among(powers).len();
        for nth in [0, count / 2, count - 1] {
            let spoil = only_nth(nth, is_a_round);
            let (others, powers) = with_model_system(|| spoiling(lanes, spoil, &make));
            assert!(!others.contains(&rounds_among(powers)[nth].modulus), "round {nth}");
        }
    }
}

#[test]
fn random_primes() {
    let reaches = |bits: f64| move |k, t| certainty(k, t) >= bits;
    assert_confirmed(&LANES, || vec![Builder::new(128).generate().unwrap()], reaches(128.0));
    assert_confirmed(&LANES, || secret(Builder::new(256)), reaches(130.0));
    let key = |bits, count| move || primes_of(&weak_key(bits).primes(count).generate().unwrap());
    assert_confirmed(&LANES, key(513, 2), reaches(80.0));
    assert_confirmed(&[8], key(1024, 3), reaches(131.0));
}

#[test]
fn the_usual_key_and_a_seeded_one() {
    let reaches = |k, t| certainty(k, t) >= 112.0;
    assert_confirmed(&[4, 8], || primes_of(&PrivateKey::generate(2048).unwrap()), reaches);
    let seeded = || primes_of(&weak_key(2048).seed(&[5; 32]).generate().unwrap());
    assert_confirmed(&[4], seeded, reaches);
}

#[test]
fn rounds_that_are_shared_among_threads() {
    let shared = || vec![Builder::new(640).threads(3).generate().unwrap()];
    assert_confirmed(&[2], shared, |k, t| certainty(k, t) >= 128.0);
    // A shorter number would have its last round on words, which are watched on this thread only.
    let next = || vec![Builder::after(two_to(800)).threads(2).generate().unwrap()];
    assert_confirmed(&[4], next, |_, t| t >= FOR_A_CHOSEN_NUMBER);
}

#[test]
fn every_key_of_a_long_run() {
    let run = || weak_key(512).iter().take(22).flat_map(|key| primes_of(&key.unwrap())).collect();
    let (primes, powers): (Vec<_>, _) = with_model_system(|| watching(8, run));
    assert_eq!(primes.iter().collect::<HashSet<_>>().len(), 44);
    assert!(primes.iter().all(|p| certainty(256, rounds_on(&powers, p)) >= 80.0));
}

#[test]
fn the_pairwise_test_takes_spare_lanes_but_never_those_of_a_round() {
    // Two primes of this size need five rounds each, as those of the usual key do.
    for (lanes, expected) in [(1, 10), (2, 10), (4, 10), (8, 14)] {
        let (_, powers) = with_model_system(|| watching(lanes, || weak_key(960).generate()));
        assert_eq!(rounds_among(powers).len(), expected, "{lanes} lanes");
    }
}

#[test]
fn secret_safe_primes() {
    // Every number that a search puts to the rounds is another chance to err.
    let hopeless = || kind(Builder::new(70).generate());
    let (error, powers) = with_model_system(|| spoiling(1, is_a_round, hopeless));
    assert_eq!(error, Some(ErrorKind::Random));
    let tries = rounds_among(powers).iter().map(|one| &one.modulus).collect::<HashSet<_>>().len();
    let is_enough = |_, t: usize| 2 * t >= 128 + tries.next_power_of_two().ilog2() as usize;

    let halves = |primes: Vec<BigUint>| primes.iter().map(|p| p >> 1).collect();
    assert_confirmed(&[1], || halves(secret(Builder::safe(256))), is_enough);
    let key = || halves(primes_of(&weak_key(512).safe_primes(true).generate().unwrap()));
    let (numbers, powers): (Vec<BigUint>, _) = with_model_system(|| watching(8, key));
    assert!(numbers.iter().all(|q| is_enough(255, rounds_on(&powers, q))));

    // The twos in q - 1 show for only one safe prime in 2^64.
    assert!(rounds_among(powers).iter().all(|round| round.squarings + 1 >= 64));
}

#[test]
fn primes_that_the_caller_steers() {
    let is_enough = |_, t| t >= FOR_A_CHOSEN_NUMBER;
    let one = |builder: Builder<'_>| builder.generate().unwrap();
    assert_confirmed(&LANES, || vec![one(Builder::after(two_to(90)))], is_enough);
    assert_confirmed(&LANES, || vec![one(Builder::after(two_to(300)))], is_enough);
    assert_confirmed(&[4], || vec![one(Builder::in_range(two_to(90)..two_to(99)))], is_enough);
    assert_confirmed(&[4], || vec![one(Builder::new(100).congruent(1, 6))], is_enough);
    assert_confirmed(&[4], || vec![one(Builder::safe(100)) >> 1], is_enough);
}

#[test]
fn the_chances_of_all_that_a_steered_search_tries_sum_to_the_bound() {
    let (mut prime, mut chances) = (two_to(90), 0.0);
    for _ in 0..20 {
        // The primes before this one fail, as composites that had fooled the screen would.
        prime = first_from(prime + 1u8, &two_to(0), is_prime);
        let wanted = prime.clone();
        let spoil = move |power: &Power| is_a_round(power) && power.modulus < wanted;
        let next = || crate::prime::next(&two_to(90)).unwrap();
        let (found, powers) = with_model_system(|| spoiling(1, spoil, next));
        assert_eq!(found, prime);
        chances += 0.25f64.powi(rounds_on(&powers, &prime) as i32);
    }
    assert!(chances <= 0.5f64.powi(128));
}

/// Asserts that `accepts` tries `least` rounds or more on the prime `n`, on the bases that
/// `gave_bases` expects, and that it heeds each round.
#[track_caller]
fn assert_tested(
    n: &BigUint,
    least: usize,
    gave_bases: fn(&mut Stream, &[Power]),
    accepts: impl Fn() -> bool,
) {
    for lanes in [1, 8] {
        let (accepted, powers) = with_model_system(|| watching(lanes, &accepts));
        let rounds: Vec<_> = rounds_among(powers).into_iter().filter(|r| r.modulus == *n).collect();
        assert!(accepted && rounds_on(&rounds, n) >= least);
        gave_bases(&mut Stream::root(), &rounds);
        for round in [&rounds[0], &rounds[least / 2], &rounds[least - 1]] {
            // A test may work a failed round again, to name the witness.
            let base = round.base.clone();
            let spoil = move |power: &Power| power.base == base;
            assert!(!with_model_system(|| spoiling(lanes, spoil, &accepts)).0);
        }
    }
}

#[test]
fn the_tests_of_a_given_number() {
    use primality::Method::*;

    // For the second, n - 1 has so many twos that the rounds take another path.
    let many_twos = first_from(two_to(200) + 1u8, &two_to(100), is_prime);
    for n in [two_to(127) - 1u8, many_twos] {
        let public = Stream::gave_public_bases;
        assert_tested(&n, FOR_A_CHOSEN_NUMBER, public, || primality::is_prime(&n));
        // A round of Solovay-Strassen errs with probability up to 1/2.
        for (method, least) in [(Auto, 64), (MillerRabin, 64), (Fermat, 64), (SolovayStrassen, 128)]
        {
            assert_tested(&n, least, public, || Test::new(method).run(&n).unwrap().is_prime());
            let asked = || Test::new(method).rounds(7).rng(&mut Stream::source().0);
            assert_tested(&n, 7, public, || asked().run(&n).unwrap().is_prime());
        }
    }
}

#[test]
fn a_test_that_is_run_again_has_new_bases() {
    let (n, mut model) = (two_to(61) - 1u8, Stream::root());
    let mut test = Test::new(primality::Method::MillerRabin).explain(true);
    for _ in 0..2 {
        let verdict = with_model_system(|| test.run(&n).unwrap());
        assert!(verdict.working().len() >= FOR_A_CHOSEN_NUMBER);
        for round in verdict.working() {
            assert_eq!(*round.base(), model.below(&(&n - 3u8)) + 2u8);
        }
    }
}

#[test]
fn without_randomness_the_bases_are_a_hash_of_the_number() {
    let n = two_to(127) - 1u8;
    let (_, powers) = with_system(|_| false, || watching(1, || primality::is_prime(&n)));
    assert!(rounds_on(&powers, &n) >= FOR_A_CHOSEN_NUMBER);
    Stream::new(Sha256::digest(n.to_bytes_be()).into()).gave_public_bases(&rounds_among(powers));
}

#[test]
fn the_check_of_a_group() {
    let p = first_from(two_to(128) + 7u8, &12u8.into(), is_safe_prime);
    let group = crate::dh::Parameters::new(p.clone(), 4u8.into()).unwrap();
    let accepts = || group.check().is_sound();
    assert_tested(&(p >> 1), FOR_A_CHOSEN_NUMBER, Stream::gave_public_bases, accepts);
}

#[test]
fn a_long_factor() {
    // Above 2048 bits, factoring tests a number by its own means, so that it can stop in time.
    let n = two_to(2203) - 1u8;
    let factors = || crate::prime::factor(&n, None).unwrap().primes().to_vec();
    let (factors, powers) = with_model_system(|| watching(4, factors));
    assert!(rounds_on(&powers, &n) >= FOR_A_CHOSEN_NUMBER && factors == [n]);
    Stream::root().gave_public_bases(&rounds_among(powers));
}

#[test]
#[cfg(feature = "audit")]
fn the_audit_of_a_private_key() {
    use crate::key::audit::{Audit, Kind};

    let (key, mut audit) = (fixed_key(512), Audit::new());
    audit.add_private(&key);
    let accepts = || audit.run().unwrap()[0].findings().iter().all(|f| f.kind() != Kind::Primes);
    let primes = primes_of(&key);
    assert_tested(&primes[0], FOR_A_CHOSEN_NUMBER, Stream::gave_secret_bases, accepts);
    let mut rounds = rounds_among(with_model_system(|| watching(4, accepts)).1);
    rounds.retain(|round| primes.contains(&round.modulus));
    assert!(rounds_on(&rounds, &primes[1]) >= FOR_A_CHOSEN_NUMBER);
    Stream::root().gave_secret_bases(&rounds);
}

#[test]
fn primes_are_recovered_on_random_bases() {
    let key = fixed_key(512);
    let recover = || PrivateKey::from_private_exponent(key.public.clone(), &key.private_exponent());
    let (recovered, powers) = with_model_system(|| watching(4, recover));
    assert!(recovered.is_ok() && !powers.is_empty());
    Stream::root().gave_secret_bases(&powers);
}

#[test]
fn every_step_of_a_proof_counts() {
    let prove = || Builder::new(100).generate_proven().unwrap().to_string();
    let (proof, powers) = with_model_system(|| watching(1, prove));
    // The chain has primes of 27, 51 and 100 bits. The first takes the bases 7 and 61 besides 2,
    // and each of the others takes the two powers of Pocklington's test.
    let mut steps = rounds_among(powers);
    steps.retain(|step| proof.contains(&step.modulus.to_string()));
    assert_eq!(
        steps.iter().map(|s| s.modulus.bits()).collect::<Vec<_>>(),
        [27, 27, 51, 51, 100, 100]
    );
    for step in steps {
        let prime = step.modulus.to_string();
        let spoil = move |power: &Power| power.modulus == step.modulus && power.base == step.base;
        assert!(!with_model_system(|| spoiling(1, spoil, prove)).0.contains(&prime));
    }
}

/// Whether it raises 2 to d mod (p - 1), as the pairwise test of a key does for each prime p.
fn is_pairwise(power: &Power) -> bool {
    &power.exponent * 65537u32 % (&power.modulus - 1u8) == two_to(0)
}

#[test]
fn no_key_leaves_without_its_pairwise_test() {
    let builders: [(fn() -> crate::key::Builder<'static>, usize); 8] = [
        (|| weak_key(512), 0),
        (|| weak_key(1024).primes(3), 2),
        (|| weak_key(512).safe_primes(true), 1),
        (|| weak_key(2048).seed(&[5; 32]), 0),
        (|| weak_key(2048).method(Method::ProbableAuxiliary), 1),
        (|| weak_key(2048).method(Method::MixedAuxiliary), 0),
        (|| weak_key(2048).method(Method::Provable), 1),
        (|| weak_key(2048).method(Method::ProvableAuxiliary), 0),
    ];
    for (builder, prime) in builders {
        let spoil = only_nth(prime, is_pairwise);
        let (key, _) = with_model_system(|| spoiling(4, spoil, || builder().generate()));
        assert_eq!(kind(key), Some(ErrorKind::Fault), "{:?}", builder());
    }
}
