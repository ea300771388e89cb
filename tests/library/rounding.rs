//! A host program may change the rounding mode, and no answer changes with it.

#![cfg(all(target_arch = "x86_64", unix))]
#![allow(unsafe_code)]

use rsakit::key::Method;
use rsakit::primality::is_prime;
use rsakit::prime::Builder;
use rsakit::{BigUint, PrivateKey};

use crate::seeded::seeded;

unsafe extern "C" {
    safe fn fesetround(mode: i32) -> i32;
}

const NEAREST: i32 = 0;
const DOWN_UP_AND_TO_ZERO: [i32; 3] = [0x400, 0x800, 0xc00];

/// What `work` gives is the same in each mode. The usual one comes last, to meet what the others left.
fn assert_the_same_in_every_mode<T: PartialEq>(work: impl Fn() -> T) -> T {
    let others = DOWN_UP_AND_TO_ZERO.map(|mode| {
        assert_eq!(fesetround(mode), 0);
        work()
    });
    fesetround(NEAREST);
    let usual = work();
    assert!(others.iter().all(|other| *other == usual));
    usual
}

#[test]
fn a_prime_stays_prime() {
    let verdicts = || [127, 521, 523].map(|k| is_prime(&((BigUint::from(1u8) << k) - 1u8)));
    assert_eq!(assert_the_same_in_every_mode(verdicts), [true, true, false]);
}

#[test]
fn a_seed_gives_the_same_key_and_signature() {
    assert_the_same_in_every_mode(|| {
        let key = PrivateKey::builder(2048).method(Method::Provable).seed(&[7; 32]).generate();
        key.unwrap().sign_with(rsakit::scheme::Signing::Pkcs1(rsakit::Hash::Sha256), b"").unwrap()
    });
}

#[test]
fn the_sieve_passes_over_no_safe_prime() {
    assert_the_same_in_every_mode(|| {
        [0, 1, 2].map(|seed| Builder::safe(200).rng(&mut seeded(seed)).generate().unwrap())
    });
}

#[test]
fn the_mode_may_change_between_two_batches() {
    let prime = |mode| {
        let builder = Builder::new(700).rng(&mut seeded(1));
        builder.progress(move |_| assert_eq!(fesetround(mode), 0)).generate().unwrap()
    };
    assert_eq!(DOWN_UP_AND_TO_ZERO.map(prime), [NEAREST; 3].map(prime));
}

#[test]
#[ignore = "slow"]
fn a_seed_gives_the_same_key_where_the_limbs_are_fullest() {
    for seed in 0..6 {
        let builder = || PrivateKey::builder(3690).method(Method::Provable).seed(&[seed; 32]);
        assert_the_same_in_every_mode(|| builder().generate().unwrap());
    }
}
