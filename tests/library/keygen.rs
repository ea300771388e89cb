//! Making keys through the library.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use num_integer::Integer;
use rsakit::{BigUint, Error, ErrorKind, PrivateKey, PublicKey, TryCryptoRng, TryRng};

use crate::seeded::{key, seeded};

fn numbers(key: &PrivateKey) -> [BigUint; 3] {
    let primes = key.primes();
    assert_eq!(primes.len(), 2);
    [&primes[0], &primes[1], &key.private_exponent()].map(|bytes| BigUint::from_bytes_be(bytes))
}

fn assert_meets_the_standard(key: &PrivateKey, bits: usize, e: &BigUint) {
    let [p, q, d] = numbers(key);
    let half = bits.div_ceil(2);
    assert_eq!((key.bits(), key.public_key().exponent()), (bits, e));
    assert_eq!(&p * &q, *key.public_key().modulus());
    assert_eq!(((&p * &p).bits() as usize, (&q * &q).bits() as usize), (2 * half, bits / 2 * 2));
    assert!(p > q && (&p - &q).bits() as usize > half - 100);
    assert_eq!(Some(&d), e.modinv(&(&p - 1u8).lcm(&(&q - 1u8))).as_ref());
    assert!(d.bits() as usize > half);
    for prime in [p, q] {
        assert_eq!(BigUint::from(3u8).modpow(&(&prime - 1u8), &prime), 1u8.into());
    }
}

#[test]
fn every_size_is_exact() {
    for bits in (512..=645).chain([1023, 1025, 2047, 2048, 2049, 3072, 4097]) {
        let builder = PrivateKey::builder(bits).allow_weak(true).threads(1 + bits % 3);
        let key = builder.rng(&mut seeded(bits as u64)).generate().unwrap();
        assert_meets_the_standard(&key, bits, &65537u32.into());
    }
}

#[test]
fn every_kind_of_exponent_works() {
    let smooth: BigUint =
        (3u32..190).filter(|n| (2..*n).all(|d| n % d != 0)).map(BigUint::from).product();
    let widest = (BigUint::from(1u8) << 256) - 1u8;
    for e in [3u8.into(), 15u8.into(), u64::MAX.into(), smooth, widest] {
        for seed in 0..5 {
            let builder = PrivateKey::builder(512).exponent(e.clone()).allow_weak(true);
            let key = builder.rng(&mut seeded(seed)).generate().unwrap();
            assert_meets_the_standard(&key, 512, &e);
        }
    }
}

#[test]
fn bad_settings_are_refused() {
    let refusal = |bits, e: BigUint, weak| {
        PrivateKey::builder(bits).exponent(e).allow_weak(weak).generate().unwrap_err().kind()
    };
    for bits in [0, 511, 16385, usize::MAX] {
        assert_eq!(refusal(bits, 65537u32.into(), true), ErrorKind::LimitExceeded);
    }
    for e in [0u8.into(), 1u8.into(), 65538u32.into(), (BigUint::from(1u8) << 256) + 1u8] {
        assert_eq!(refusal(2048, e, true), ErrorKind::InvalidInput);
    }
    assert_eq!(refusal(2047, 65537u32.into(), false), ErrorKind::WeakKey);
    assert_eq!(refusal(2048, 65535u32.into(), false), ErrorKind::WeakKey);
}

#[test]
fn the_validator_refuses_numbers_that_do_not_fit() {
    let key = |n: u32, d: u32, primes: &[u32]| {
        let primes: Vec<_> = primes.iter().map(|p| p.to_be_bytes()).collect();
        PrivateKey::from_components(
            PublicKey::new(n.into(), 17u8.into())?,
            &d.to_be_bytes(),
            &primes,
        )
    };
    assert!(key(3233, 413, &[61, 53]).is_ok() && key(3233, 2753, &[53, 61]).is_ok());
    let faults: [(u32, u32, &[u32]); 9] = [
        (3233, 414, &[61, 53]),
        (3233, 0, &[61, 53]),
        (3233, 413 + 4 * 780, &[61, 53]),
        (3233, 413, &[61, 59]),
        (3233, 413, &[3233]),
        (3233, 413, &[3233, 1]),
        (3233, 413, &[0, 53]),
        (3721, 53, &[61, 61]),
        (3234, 413, &[66, 49]),
    ];
    for (n, d, primes) in faults {
        assert_eq!(
            key(n, d, primes).unwrap_err().kind(),
            ErrorKind::InvalidKey,
            "{n} {d} {primes:?}"
        );
    }
}

/// A generator whose byte number i is `byte(i)`, and which fails where that is `None`.
struct Scripted<F>(usize, F);

impl<F: Fn(usize) -> Option<u8>> TryRng for Scripted<F> {
    type Error = std::fmt::Error;

    fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
        self.try_next_u64().map(|word| word as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
        let mut bytes = [0; 8];
        self.try_fill_bytes(&mut bytes).map(|()| u64::from_le_bytes(bytes))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
        for byte in bytes {
            *byte = self.1(self.0).ok_or(std::fmt::Error)?;
            self.0 += 1;
        }
        Ok(())
    }
}

impl<F: Fn(usize) -> Option<u8>> TryCryptoRng for Scripted<F> {}

fn noise(i: usize) -> u8 {
    use sha2::Digest;
    sha2::Sha256::digest(i.to_le_bytes())[0]
}

#[test]
fn a_callers_generator_decides_the_key() {
    let key = |start| {
        PrivateKey::builder(2048).rng(&mut Scripted(start, |i| Some(noise(i)))).generate().unwrap()
    };
    assert_eq!(key(0), key(0));
    assert_ne!(key(0), key(1));
}

#[test]
fn a_failing_or_repeating_generator_is_an_error() {
    let scripts: [fn(usize) -> Option<u8>; 8] = [
        |_| None,
        |i| (i < 40).then(|| noise(i)),
        |_| Some(0),
        |_| Some(0xff),
        |i| Some(i as u8),
        |i| Some(noise(i % 7)),
        |i| Some(noise(i % 128)),
        |i| Some(noise(i % 1000)),
    ];
    for script in scripts {
        let key = PrivateKey::builder(2048).rng(&mut Scripted(0, script)).generate();
        assert_eq!(key.unwrap_err().kind(), ErrorKind::Random);
        let prime = rsakit::prime::Builder::new(512).rng(&mut Scripted(0, script)).generate();
        assert_eq!(prime.unwrap_err().kind(), ErrorKind::Random);
    }
}

#[test]
fn parallel_callers_and_workers_share_no_prime() {
    let make = || {
        let mut primes = Vec::new();
        let builder = PrivateKey::builder(512).allow_weak(true).threads(3);
        let outcome = builder.generate_each(30, |key| {
            primes.extend(numbers(&key).into_iter().take(2));
            Ok::<_, Error>(())
        });
        outcome.map(|()| primes).unwrap()
    };
    let callers = [(); 3].map(|()| std::thread::spawn(make));
    let distinct: HashSet<_> =
        callers.into_iter().flat_map(|caller| caller.join().unwrap()).collect();
    assert_eq!(distinct.len(), 180);
}

#[test]
fn cancelling_ends_the_work_within_a_batch() {
    for (threads, count) in [(1, 1), (3, 1), (3, u64::MAX)] {
        let (stop, reports) = (AtomicBool::new(false), AtomicU64::new(0));
        let builder = PrivateKey::builder(4096).rng(&mut seeded(1)).threads(threads);
        let builder = builder.cancel(&stop).progress(|so_far| {
            assert!(so_far.candidates() > 0);
            stop.store(true, Ordering::SeqCst);
            reports.fetch_add(1, Ordering::SeqCst);
        });
        assert_eq!(
            builder.generate_each(count, |_| Ok::<_, Error>(())).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        assert!(reports.into_inner() <= threads as u64);
    }
}

#[test]
fn no_key_reaches_the_sink_once_the_work_is_cancelled() {
    let (stop, primes, mut keys) = (AtomicBool::new(false), AtomicU64::new(0), 0);
    let builder = PrivateKey::builder(512).allow_weak(true).rng(&mut seeded(1)).threads(2);
    let builder = builder.cancel(&stop).progress(|so_far| {
        primes.fetch_max(so_far.primes(), Ordering::SeqCst);
    });
    let outcome = builder.generate_each(4, |_| {
        // Let the other keys queue up first.
        for _ in (0..60_000).take_while(|_| primes.load(Ordering::SeqCst) < 8) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        stop.store(true, Ordering::SeqCst);
        keys += 1;
        Ok::<_, Error>(())
    });
    assert_eq!((outcome.map_err(|error| error.kind()), keys), (Err(ErrorKind::Cancelled), 1));
}

#[test]
fn an_error_from_the_sink_ends_an_endless_run() {
    let builder = PrivateKey::builder(2048).threads(2);
    let outcome =
        builder.generate_each(u64::MAX, |_| Err::<(), Box<dyn std::error::Error>>("enough".into()));
    assert_eq!(outcome.unwrap_err().to_string(), "enough");
}

#[test]
fn debug_shows_no_secret() {
    let key = key(1024);
    assert_eq!(format!("{key:?}"), format!("PrivateKey {{ public: {:?}, .. }}", key.public_key()));
}

#[test]
fn a_seed_gives_the_same_key_for_ever() {
    let key = PrivateKey::builder(2048).seed(b"rsakit test seed").generate().unwrap();
    assert!(
        format!("{:x}", key.public_key().modulus()).ends_with("c3671e1e9197b378f65e3d3b79ada2a9")
    );
}

#[test]
fn a_seeded_key_keeps_to_its_specification() {
    let seeded = |bits, seed: &[u8]| PrivateKey::builder(bits).allow_weak(true).seed(seed);
    let refusals = [
        seeded(2048, &[1; 15]).generate().map(drop),
        seeded(1024, &[1; 16]).generate().map(drop),
        seeded(2056, &[1; 16]).generate().map(drop),
        seeded(2048, &[1; 16]).exponent(65539u32).generate().map(drop),
        seeded(2048, &[1; 16]).generate_each(2, |_| Ok(())),
    ];
    for refusal in refusals {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}
