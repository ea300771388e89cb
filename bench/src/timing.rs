//! A statistical search for timing leaks, on the CPU's own instructions.
//!
//! Inputs of two classes are timed in random order and compared by Welch's t-test, on all the
//! times and again without the slowest, which are mostly noise. |t| above 4.5 points to a leak.

use std::hint::black_box;
use std::time::Instant;

use rand::RngExt;
use rsakit::internals::{self, Backend, Replay};
use rsakit::scheme::{Encryption, Oaep};
use rsakit::{BigUint, Hash, PrivateKey, prime};

use crate::measure::Effort;

const THRESHOLD: f64 = 4.5;

/// The inputs of each class. Both classes have this many, so both are as cold in the cache.
const POOL: usize = 64;

pub fn run(effort: Effort) {
    let backend = Backend::available()[0];
    let samples = effort.scale(50_000);
    println!("\n| Timing on {} | Samples | Largest t | Leak |\n|---|--:|--:|---|", backend.name());

    let one = BigUint::from(1u8);
    let frame = (&one << 1023) + 3u8;
    let random = || BigUint::from_bytes_be(&rand::rng().random::<[u8; 128]>()) | &frame;
    let vectors = [&(|| frame.clone()) as &dyn Fn() -> BigUint, &random]
        .map(|draw| pool(|| (0..backend.lanes()).map(|_| draw()).collect::<Vec<_>>()));
    let bases = vec![(&one << 1000) / 7u8; backend.lanes()];
    compare("screen: sparse and random candidates", samples, &vectors, |n| {
        internals::miller_rabin(backend, n, None)
    });
    compare("round: sparse and random candidates", samples, &vectors, |n| {
        internals::miller_rabin(backend, n, Some(&bases))
    });

    // From trial division to the last round. The power of two in q - 1 is what might show.
    let safe = |twos: u32| {
        let builder =
            || prime::Builder::safe(256).congruent((1u64 << (twos + 1)) + 3, 1u64 << (twos + 2));
        pool(|| Replay::new(&[builder().generate().expect("a prime")]).safe())
    };
    let classes = [safe(1), safe(40)];
    for backend in Backend::available() {
        let name = format!("a safe prime on {}: few and many twos in q - 1", backend.name());
        compare(&name, samples / 10, &classes, |replay| {
            replay.clone().prime(backend).expect("a prime")
        });
    }

    let new_key = || PrivateKey::generate(2048).expect("a key");
    let key = new_key();
    // The modulus is public, but only its length and the exponent steer anything.
    let keys = [pool(|| key.clone()), pool(new_key)];
    compare("private operation: fixed and random keys", samples, &keys, |key| {
        internals::private_operation(key, &[0x5a; 256], backend)
    });

    let seal = |padding: Encryption| {
        pool(|| key.public_key().encrypt_with(padding, b"sixteen bytes...").expect("a ciphertext"))
    };
    let (oaep, other_label) = (Oaep::new(Hash::Sha256), Oaep::new(Hash::Sha256).label(b"other"));
    let open = |sealed: &Vec<u8>| key.decrypt(sealed);
    compare(
        "OAEP: wrong label and wrong first byte",
        samples,
        &[seal(other_label.into()), pool(noise)],
        open,
    );
    compare("OAEP: valid and invalid padding", samples, &[seal(oaep.into()), pool(noise)], open);
    compare(
        "PKCS#1 v1.5: valid and invalid padding",
        samples,
        &[seal(Encryption::Pkcs1), pool(noise)],
        |sealed| key.decrypt_with(Encryption::Pkcs1, sealed),
    );

    let control = |n: &Vec<BigUint>| rsakit::arith::modpow(3, n[0].clone(), u64::MAX - 1);
    let found =
        compare("control: a variable-time power, which must leak", samples / 10, &vectors, control);
    assert!(found, "the test missed a known leak");
}

fn pool<T>(make: impl FnMut() -> T) -> Vec<T> {
    std::iter::repeat_with(make).take(POOL).collect()
}

/// A number below any 2048-bit modulus that rsakit makes.
fn noise() -> Vec<u8> {
    let mut bytes = rand::rng().random::<[u8; 256]>().to_vec();
    bytes[0] &= 0x7f;
    bytes
}

/// Prints a row, and returns whether it shows a leak.
fn compare<T: Clone, R>(
    name: &str,
    samples: usize,
    classes: &[Vec<T>; 2],
    work: impl Fn(&T) -> R,
) -> bool {
    let mut rng = rand::rng();
    let sample = |_| {
        let class = rng.random_range(0..2);
        // A fresh copy puts the inputs of both classes in the same memory.
        let input = black_box(classes[class][rng.random_range(0..POOL)].clone());
        let start = Instant::now();
        let _result = black_box(work(&input));
        (start.elapsed().as_secs_f64(), class)
    };
    let mut times: Vec<(f64, usize)> = (0..samples).map(sample).collect();
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    let t = [100, 90, 75, 50]
        .map(|percent| welch(&times[..samples * percent / 100]).abs())
        .into_iter()
        .fold(0.0, f64::max);
    println!(
        "| {name} | {samples} | {t:.1} | {} |",
        if t > THRESHOLD { "**seen**" } else { "none seen" }
    );
    t > THRESHOLD
}

fn welch(times: &[(f64, usize)]) -> f64 {
    let [(mean_a, spread_a), (mean_b, spread_b)] = [0, 1].map(|class| {
        let of_class = || times.iter().filter(|time| time.1 == class).map(|time| time.0);
        let count = of_class().count() as f64;
        let mean = of_class().sum::<f64>() / count;
        (mean, of_class().map(|time| (time - mean).powi(2)).sum::<f64>() / (count * (count - 1.0)))
    });
    (mean_a - mean_b) / (spread_a + spread_b).sqrt()
}
