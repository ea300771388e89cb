//! Keys from a caller's numbers.

use num_integer::Integer;
use rsakit::{BigUint, PrivateKey, PublicKey};

#[test]
fn primes_or_the_private_exponent_give_the_whole_key() {
    let key = crate::seeded::key(2048);
    let from_primes = PrivateKey::from_primes(&key.primes(), 65537u32.into()).unwrap();
    let from_d = PrivateKey::from_private_exponent((&key).into(), &key.private_exponent()).unwrap();
    for again in [from_primes, from_d] {
        assert_eq!(again.as_ref(), key.public_key());
        assert_eq!(again.private_exponent(), key.private_exponent());
        assert_eq!(again.primes(), key.primes());
    }
}

#[test]
fn the_values_for_the_crt_are_those_of_the_textbook() {
    let key = PrivateKey::from_primes(&[[61], [53]], 17u8.into()).unwrap();
    assert_eq!([key.dp(), key.dq(), key.qinv()].map(|n| n.to_vec()), [[53], [49], [38]]);
}

#[test]
fn the_least_odd_primes_make_a_key() {
    let key = PrivateKey::from_primes(&[[5], [3]], 3u8.into()).unwrap();
    assert_eq!(*key.private_exponent(), [3]);
}

#[test]
fn primes_that_make_no_key_are_refused_with_the_reason() {
    let faults: [(&[&[u8]], u8, &str); 8] = [
        (&[], 17, "two primes"),
        (&[&[61], &[]], 17, "two primes"),
        (&[&[61], &[1]], 17, "two primes"),
        (&[&[61], &[2]], 17, "even"),
        (&[&[61], &[61]], 17, "equal"),
        (&[&[61], &[55]], 17, "not prime"),
        (&[&[61], &[53]], 5, "shares a factor"),
        (&[&[61], &[0xff; 1 << 20]], 17, "limit"),
    ];
    for (primes, e, words) in faults {
        let error = PrivateKey::from_primes(primes, e.into()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

fn recover(primes: &[BigUint]) -> rsakit::Result<PrivateKey> {
    let lcm = primes.iter().fold(BigUint::from(1u8), |lcm, p| lcm.lcm(&(p - 1u8)));
    let (e, d) = (3u32..).find_map(|e| Some((e, BigUint::from(e).modinv(&lcm)?))).unwrap();
    let public = PublicKey::new(primes.iter().product(), e.into())?;
    PrivateKey::from_private_exponent(public, &d.to_bytes_be())
}

/// The prime k * 2^n + 1.
fn proth(k: u32, n: usize) -> BigUint {
    (BigUint::from(k) << n) + 1u8
}

#[test]
fn every_valid_key_is_recovered_however_odd_its_primes() {
    let small = [3u32, 5, 7, 11, 13, 17, 19, 257, 65537].map(BigUint::from);
    let pool = [&small[..], &[proth(3, 66), proth(3, 189), proth(5, 127)]].concat();
    for choice in (0..1u32 << pool.len()).filter(|choice| (2..=5).contains(&choice.count_ones())) {
        let chosen = (0..pool.len()).filter(|i| choice >> i & 1 == 1);
        let mut primes: Vec<_> = chosen.map(|i| pool[i].clone()).collect();
        primes.sort_by(|a, b| b.cmp(a));
        let key = recover(&primes).unwrap_or_else(|error| panic!("{primes:?}: {error}"));
        let found: Vec<_> = key.primes().iter().map(|p| BigUint::from_bytes_be(p)).collect();
        assert_eq!(found, primes);
    }
}
