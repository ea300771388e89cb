//! The standard's other methods of making a key, and keys of more than two primes.

#[path = "../common/textbook.rs"]
mod textbook;

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use num_integer::Integer;
use rsakit::key::{Method, SeedHash};
use rsakit::{BigUint, ErrorKind, Hash, PrivateKey};
use textbook::Textbook;

use crate::seeded::seeded;

const OTHERS: [Method; 4] = [
    Method::ProbableAuxiliary,
    Method::MixedAuxiliary,
    Method::Provable,
    Method::ProvableAuxiliary,
];

fn primes(key: &PrivateKey) -> Vec<BigUint> {
    key.primes().iter().map(|prime| BigUint::from_bytes_be(prime)).collect()
}

#[track_caller]
fn assert_sound(key: &PrivateKey, bits: usize, count: usize) {
    let (primes, public) = (primes(key), key.public_key());
    assert_eq!((key.bits(), primes.len()), (bits, count));
    assert_eq!(primes.iter().product::<BigUint>(), *public.modulus());
    let lcm = primes.iter().fold(BigUint::from(1u8), |lcm, p| lcm.lcm(&(p - 1u8)));
    assert_eq!(
        public.exponent().modinv(&lcm),
        Some(BigUint::from_bytes_be(&key.private_exponent()))
    );
    for prime in primes {
        assert!((bits / count..=bits.div_ceil(count)).contains(&(prime.bits() as usize)));
        assert_eq!(BigUint::from(3u8).modpow(&prime, &prime), 3u8.into());
    }
}

#[test]
fn every_method_makes_sound_and_distinct_keys() {
    for method in OTHERS {
        for (bits, e, threads) in [(2048, 65537, 1), (2050, 3 * 5 * 7 * 11 * 13 * 17, 2)] {
            let builder = PrivateKey::builder(bits).method(method).exponent(e).threads(threads);
            let keys: Vec<_> =
                builder.rng(&mut seeded(1)).iter().take(threads).map(Result::unwrap).collect();
            keys.iter().for_each(|key| assert_sound(key, bits, 2));
            assert!(!keys[1..].contains(&keys[0]));
        }
    }
}

#[test]
fn a_seed_gives_the_primes_of_the_textbook() {
    // The last counter wraps, and an exponent with small factors rejects many candidates.
    let mut wrapping = [0xff; 29];
    wrapping[28] = 0x80;
    for (method, length, seed, e) in [
        (Method::Provable, 1, &[0; 28][..], 65537u32),
        (Method::ProvableAuxiliary, 141, &[7; 32], 3 * 5 * 65537),
        (Method::Provable, 1, &wrapping, 3 * 65537),
    ] {
        let mut textbook = Textbook::new(seed);
        let expected = [(); 2].map(|()| textbook.construct(1024, length, &e.into()));
        let mut keys = PrivateKey::builder(2048).method(method).exponent(e).seed(seed).iter();
        assert_eq!(primes(&keys.next().unwrap().unwrap()), expected);
        assert!(keys.next().is_none());
    }
}

#[test]
fn a_seed_that_gives_no_key_says_so() {
    let mut seed = [0; 28];
    seed[0] = 0x80;
    seed[22..25].copy_from_slice(&[0x02, 0x41, 0x56]);
    let error =
        PrivateKey::builder(2048).method(Method::Provable).seed(&seed).generate().unwrap_err();
    assert_eq!((error.kind(), error.hint()), (ErrorKind::NoPrime, Some("use another seed")));
}

#[test]
fn what_a_method_does_not_define_is_refused() {
    for method in OTHERS {
        let builder = |bits| PrivateKey::builder(bits).method(method).allow_weak(true);
        for builder in
            [builder(1024), builder(2049), builder(2048).exponent(3), builder(2048).primes(3)]
        {
            let error = builder.generate().unwrap_err().to_string();
            assert!(error.contains(&format!("the method {method}")), "{error}");
        }
        let is_provable = matches!(method, Method::Provable | Method::ProvableAuxiliary);
        for (bits, least) in [(2048, 28), (3072, 32), (7680, 48), (15360, 64)] {
            assert!(builder(bits).seed(&vec![1; least - 1]).validate().is_err());
            assert_eq!(builder(bits).seed(&vec![1; least]).validate().is_ok(), is_provable);
        }
        assert_eq!(
            builder(2048).hash(Hash::Sha1).validate().is_err(),
            method == Method::ProbableAuxiliary
        );
    }
    assert!(PrivateKey::builder(2048).hash(Hash::Sha256).validate().is_err());
}

#[test]
fn every_method_reports_progress_and_can_be_cancelled() {
    for method in OTHERS {
        let (tried, found) = (AtomicU64::new(0), AtomicU64::new(0));
        let builder = |bits| {
            PrivateKey::builder(bits).method(method).rng(&mut seeded(2)).progress(|so_far| {
                tried.store(so_far.candidates(), Relaxed);
                found.store(so_far.primes(), Relaxed);
            })
        };
        // Every method needs six primes or more for a key, and none finds them in 20 tries.
        let stopped = builder(16384).threads(2).cancel_when(|| tried.load(Relaxed) > 20).generate();
        assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
        builder(2048).generate().unwrap();
        assert_eq!(found.into_inner(), 2);
    }
}

#[test]
fn keys_of_more_primes_have_exactly_their_size() {
    let sizes = (1024..1060).map(|bits| (bits, 3)).chain([(4097, 3), (4099, 4), (8193, 5)]);
    for (bits, count) in sizes {
        let builder = PrivateKey::builder(bits).primes(count).allow_weak(true);
        let key = builder.rng(&mut seeded(bits as u64)).generate().unwrap();
        assert_sound(&key, bits, count);
    }
}

#[test]
fn the_number_of_primes_is_limited_by_the_size() {
    let builder = |bits, count| PrivateKey::builder(bits).primes(count).allow_weak(true);
    for (bits, most) in
        [(1023, 2), (1024, 3), (4095, 3), (4096, 4), (8191, 4), (8192, 5), (16384, 5)]
    {
        assert_eq!(builder(bits, most).validate(), Ok(()));
        assert_eq!(
            builder(bits, most + 1).validate().unwrap_err().kind(),
            ErrorKind::LimitExceeded
        );
    }
    for refused in [builder(2048, 0), builder(2048, 1), builder(2048, 3).seed(&[1; 32])] {
        assert_eq!(refused.validate().unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn methods_and_hashes_are_read_from_their_names() {
    for (method, section) in OTHERS.into_iter().zip(["A.1.6", "A.1.5", "a.1.2", "A.1.4"]) {
        assert_eq!([method.to_string().parse(), section.parse()], [Ok(method), Ok(method)]);
    }
    for hash in [Hash::Sha1.into(), Hash::Sha512.into(), SeedHash::Sha512_224, SeedHash::Sha512_256]
    {
        assert_eq!(hash.to_string().parse(), Ok(hash));
    }
}
