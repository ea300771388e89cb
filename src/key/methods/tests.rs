//! The conditions of FIPS 186-5 on p, q and d, each on primes that only just meet or miss it.

use num_bigint::BigUint;
use num_integer::Integer;

use super::auxiliary::{Auxiliary, from_starts};
use super::pair::Pair;
use crate::key::generate::Generator;
use crate::lanes::Backend;
use crate::run::job::Job;
use crate::search::Search;
use crate::search::exponent::Exponent;
use crate::search::tests::Cycle;
use crate::secret::limbs::Limbs;
use crate::secret::tests::generator;
use crate::tests::model::{Stream, first_from, is_prime, on_auxiliary_primes, suits_a_key, two_to};

fn pair(half: usize, e: &BigUint) -> Pair<'static> {
    Pair { job: Job::on(Backend::PORTABLE, 1).unwrap(), half, e: Exponent::new(e) }
}

/// Whether p and q make a key. The default method and the others must agree, in either order.
fn accepted(p: &BigUint, q: &BigUint, e: impl Into<BigUint>) -> bool {
    let pair = pair(p.bits() as usize, &e.into());
    let verdicts = [[p, q], [q, p]].map(|primes| {
        let source = Box::new(Cycle(primes.map(BigUint::clone).into()));
        let searches = vec![(Search::new(&pair.job, source, Some(&pair.e)), 2)];
        let by_default = Generator::with(searches, pair.e.clone(), generator(0)).generate();
        [by_default.is_ok(), pair.key(&primes.map(Limbs::from_biguint)).unwrap().is_some()]
    });
    assert_eq!(verdicts, [[verdicts[0][0]; 2]; 2]);
    verdicts[0][0]
}

fn prime_from(n: BigUint) -> BigUint {
    first_from(n, &two_to(0), suits_a_key)
}

fn prime_below(n: &BigUint) -> BigUint {
    (1u32..).map(|gap| n - gap).find(suits_a_key).unwrap()
}

#[test]
fn each_prime_is_above_the_root_of_two_times_its_least() {
    let (floor, p) = (two_to(511).sqrt() + 1u8, prime_below(&two_to(256)));
    assert!(!accepted(&p, &prime_below(&floor), 65537u32));
    assert!(accepted(&p, &prime_from(floor), 65537u32));
}

#[test]
fn the_primes_differ_by_more_than_their_size_less_100_bits() {
    for bits in [256, 400] {
        let p = prime_from(two_to(bits - 3) * 7u8);
        let limit = &p + two_to(bits - 100) + 1u8;
        assert!(!accepted(&p, &prime_below(&limit), 65537u32));
        assert!(accepted(&p, &prime_from(limit), 65537u32));
    }
}

#[test]
fn every_two_of_three_primes_are_that_far_apart() {
    let [least, middle, greatest] = [13u8, 14, 15].map(|top| prime_from(two_to(252) * top));
    let sound = |primes: [&BigUint; 3]| {
        let e = Limbs::from_word(65537);
        crate::key::assemble::sound_exponent(&primes.map(Limbs::from_biguint), &e).is_some()
    };
    assert!(sound([&greatest, &middle, &least]));
    assert!(!sound([&greatest, &prime_below(&greatest), &least]));
    assert!(!sound([&greatest, &least, &prime_below(&least)]));
}

#[test]
fn e_is_coprime_to_each_prime_less_one() {
    let with_remainder = |top: u8, remainder: u8| {
        first_from(two_to(252) * top, &two_to(0), |p| p % 5u8 == remainder.into() && is_prime(p))
    };
    assert!(accepted(&with_remainder(15, 2), &with_remainder(13, 3), 5u8));
    assert!(!accepted(&with_remainder(15, 1), &with_remainder(13, 3), 5u8));
    assert!(!accepted(&with_remainder(15, 2), &with_remainder(13, 1), 5u8));
}

#[test]
fn d_has_more_than_half_of_the_bits_of_n() {
    // With p = 7g + 1 and q = 6g + 1 the lcm is 42g, so short that e and d can both be near 2^256.
    let both = |g: &BigUint| [g * 7u8 + 1u8, g * 6u8 + 1u8];
    let g = first_from(two_to(253), &two_to(1), |g| both(g).iter().all(is_prime));
    let ([p, q], lcm) = (both(&g), g * 42u8);
    assert_eq!((&p - 1u8).lcm(&(&q - 1u8)), lcm);
    let exponent = |d: BigUint| d.modinv(&lcm).filter(|e| e.bits() <= 256);
    let below = (1u32..).find_map(|gap| exponent(two_to(256) - gap)).unwrap();
    let above = (1u32..).find_map(|gap| exponent(two_to(256) + gap)).unwrap();
    assert!(!accepted(&p, &q, below));
    assert!(accepted(&p, &q, above));
}

#[test]
fn the_starts_are_that_far_apart_even_if_the_primes_would_be() {
    let mut random = Stream::source();
    let auxiliary = [(); 4].map(|()| random.first(141, (1, 1), is_prime));
    // Xq is itself a suitable prime, and the search from Xp can only move away from it.
    let xq = on_auxiliary_primes(&(two_to(509) * 7u8), &auxiliary[2..]);
    let gives_a_key = |xp: BigUint| {
        let auxiliary = Auxiliary::Starts(auxiliary.each_ref().map(Limbs::from_biguint));
        let starts = [&xp, &xq].map(Limbs::from_biguint);
        let pair = pair(512, &65537u32.into());
        from_starts(&pair, auxiliary, &starts, &mut generator(0)).unwrap().is_some()
    };
    assert!(!gives_a_key(&xq + two_to(412)));
    assert!(gives_a_key(&xq + two_to(412) + 1u8));
}
