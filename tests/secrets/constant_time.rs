//! No branch or address depends on a secret.
//!
//! Each test runs again under Valgrind, with the secrets marked as undefined memory. Memcheck
//! then reports any jump or address computed from them before the library makes them public.

#![cfg(all(target_arch = "x86_64", target_os = "linux"))]
#![allow(unsafe_code)]

mod tokens;

use std::hint::black_box;
use std::process::{Command, Output};

use rsakit::format::{Encoder, Format};
use rsakit::scheme::{Encryption, Oaep, Pss, Signing, jwe};
use rsakit::{Hash, PrivateKey, internals, prime};

const RUNNING_ON_VALGRIND: usize = 0x1001;
const MAKE_UNDEFINED: usize = 0x4d43_0001;
const MAKE_DEFINED: usize = 0x4d43_0002;
const GET_VALIDITY_BITS: usize = 0x4d43_0008;

/// The back ends of other CPUs and builds. Valgrind runs a model of those that it cannot run.
const OTHER_BACKENDS: [&str; 5] =
    ["ifma-model", "simd128-model", "avx2-integer", "portable-32", "words"];

/// Valgrind's client request, which on a real CPU does nothing and gives 0.
fn request(code: usize, arguments: [usize; 3]) -> usize {
    let block = [code, arguments[0], arguments[1], arguments[2], 0, 0];
    let mut answer = 0;
    // SAFETY: the rotations add up to two full turns, and the exchange is of a register with itself.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            inout("rdx") answer, in("rax") block.as_ptr(), options(nostack),
        );
    }
    answer
}

fn mark(address: *mut u8, length: usize, secret: bool) {
    request(if secret { MAKE_UNDEFINED } else { MAKE_DEFINED }, [address as usize, length, 0]);
}

/// Fails unless the marks reached `bytes`, without which a clean run would show nothing.
pub fn assert_secret(bytes: &[u8]) {
    let mut undefined = vec![0u8; bytes.len()];
    request(
        GET_VALIDITY_BITS,
        [bytes.as_ptr() as usize, undefined.as_mut_ptr() as usize, bytes.len()],
    );
    assert!(undefined.iter().filter(|&&bits| bits == 0xff).count() > bytes.len() / 2);
}

/// Under Valgrind, runs `work`. Outside, runs the calling test there on each of `backends`.
fn under_valgrind(backends: &[&str], work: fn()) -> Vec<Output> {
    if request(RUNNING_ON_VALGRIND, [0; 3]) > 0 {
        internals::observe_secrecy(mark);
        work();
        return Vec::new();
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let run = |backend| {
        let mut valgrind = Command::new("valgrind");
        valgrind.args(["--error-exitcode=99", "--quiet"]).arg(std::env::current_exe().unwrap());
        let output = valgrind
            .args(["--ignored", "--exact", &test])
            .env("RSAKIT_BACKEND", backend)
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(" 1 passed"), "{output:?}");
        output
    };
    backends.iter().copied().map(run).collect()
}

/// What an x86-64 CPU under Valgrind would choose, in this build.
fn usual_backends() -> &'static [&'static str] {
    if cfg!(rsakit_unoptimised) { &["words"] } else { &["portable", "avx2"] }
}

pub fn assert_constant_time(work: fn()) {
    assert_constant_time_on(usual_backends(), work);
}

fn assert_constant_time_on(backends: &[&str], work: fn()) {
    for output in under_valgrind(backends, work) {
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

/// Making a large key under Valgrind takes minutes, so those are stored ones.
fn secret_key(bits: usize) -> PrivateKey {
    let stored =
        format!("{}/tests/fixtures/stored/methods/provable-{bits}.pem", env!("CARGO_MANIFEST_DIR"));
    let mut key = match bits {
        2048.. => PrivateKey::parse(&std::fs::read(stored).unwrap()),
        _ => PrivateKey::builder(bits).allow_weak(true).rng(&mut seeded()).generate(),
    }
    .unwrap();
    internals::classify_key(&mut key);
    key
}

fn secret_message() -> Vec<u8> {
    let mut message = b"attack at dawn".to_vec();
    mark(message.as_mut_ptr(), message.len(), true);
    message
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn a_planted_leak_is_reported() {
    let leak = || {
        let prime = &PrivateKey::builder(512).allow_weak(true).generate().unwrap().primes()[0];
        black_box(black_box([0u8; 256])[usize::from(prime[9])]);
    };
    for output in under_valgrind(usual_backends(), leak) {
        assert_eq!(output.status.code(), Some(99));
    }
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn the_search_and_the_derivation() {
    assert_constant_time(|| {
        for (bits, e) in [(2048, 65537), (777, 3), (1024, u128::MAX)] {
            let builder = PrivateKey::builder(bits).exponent(e).allow_weak(true);
            let key = builder.rng(&mut seeded()).generate().unwrap();
            assert_secret(&key.primes()[0]);
            assert_secret(&key.private_exponent());
        }
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn the_other_back_ends() {
    assert_constant_time_on(&OTHER_BACKENDS, || make_and_use(1024));
}

/// Each of these keys has kernels of its own for its primes, and the longer two take several folds
/// mod n.
#[test]
#[ignore = "needs valgrind and a release build"]
fn across_the_lanes() {
    assert_constant_time_on(&["ifma-model"], || {
        for key in [2048, 3072, 4096].map(secret_key) {
            let sealed = key.public_key().encrypt(&secret_message()).unwrap();
            assert_secret(&key.decrypt(&sealed).unwrap());
        }
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn secret_primes_on_every_back_end() {
    assert_constant_time_on(&[usual_backends(), &OTHER_BACKENDS].concat(), || {
        for builder in
            [prime::Builder::new(256), prime::Builder::new(257), prime::Builder::safe(257)]
        {
            assert_secret(&builder.rng(&mut seeded()).generate_secret().unwrap());
        }
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn a_public_prime_of_a_size_until_it_is_found() {
    assert_constant_time(|| {
        for bits in [65, 128, 256, 400] {
            prime::Builder::new(bits).rng(&mut seeded()).generate().unwrap();
        }
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn a_key_on_safe_primes() {
    assert_constant_time(|| {
        let builder = PrivateKey::builder(513).safe_primes(true).allow_weak(true);
        let key = builder.rng(&mut seeded()).generate().unwrap();
        key.primes().iter().for_each(|prime| assert_secret(prime));
    });
}

/// The library marks what it draws as secret, whatever the generator.
pub fn seeded() -> chacha20::ChaCha20Rng {
    rand_core::SeedableRng::seed_from_u64(1)
}

/// Short enough for a build without optimisation.
#[test]
#[ignore = "needs valgrind"]
fn a_small_key() {
    assert_constant_time(|| make_and_use(512));
}

/// What `.ci/profiles` runs at each level of optimisation. Primes of 1024 bits have kernels of
/// their own, which the stored key reaches.
#[test]
#[ignore = "needs valgrind and an optimised build"]
fn making_and_use_at_any_level() {
    assert_constant_time_on(&["portable", "avx2", "avx2-integer"], || {
        [512, 768].into_iter().for_each(make_and_use);
        secret_key(2048).sign(b"message").unwrap();
    });
}

#[test]
#[cfg(feature = "hazmat")]
#[ignore = "needs valgrind"]
fn the_raw_operations() {
    assert_constant_time(|| {
        let (key, mut block) = (secret_key(512), [7; 64]);
        mark(block.as_mut_ptr(), block.len(), true);
        assert_secret(&rsakit::hazmat::public_operation(key.public_key(), &block).unwrap());
        assert_secret(&rsakit::hazmat::private_operation(&key, &block).unwrap());
    });
}

fn make_and_use(bits: usize) {
    let key = PrivateKey::builder(bits).allow_weak(true).rng(&mut seeded()).generate().unwrap();
    assert_secret(&key.primes()[0]);
    key.sign_with(Signing::Pkcs1(Hash::Sha256), b"message").unwrap();
    for padding in [Oaep::new(Hash::Sha1).into(), Encryption::Pkcs1] {
        let sealed = key.public_key().encrypt_with(padding, &secret_message()).unwrap();
        assert_secret(&key.decrypt_with(padding, &sealed).unwrap());
    }
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn a_seeded_key() {
    assert_constant_time(|| {
        let mut seed = [4; 16];
        mark(seed.as_mut_ptr(), seed.len(), true);
        assert_secret(&PrivateKey::builder(2048).seed(&seed).generate().unwrap().primes()[1]);
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn signing() {
    assert_constant_time(|| {
        for key in [1025, 3072, 4096].map(secret_key) {
            for padding in [Pss::new(Hash::Sha256).into(), Signing::Pkcs1(Hash::Sha384)] {
                let signature = key.sign_with(padding, b"message").unwrap();
                key.public_key().verify_with(padding, b"message", &signature).unwrap();
            }
        }
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn padding_and_unpadding() {
    assert_constant_time(|| {
        let key = secret_key(2048);
        for padding in
            [Oaep::new(Hash::Sha256).into(), Oaep::new(Hash::Sha1).into(), Encryption::Pkcs1]
        {
            let mut sealed = key.public_key().encrypt_with(padding, &secret_message()).unwrap();
            assert_secret(&key.decrypt_with(padding, &sealed).unwrap());
            sealed[100] ^= 1;
            let damaged = key.decrypt_with(padding, &sealed);
            assert_eq!(damaged.is_ok(), matches!(padding, Encryption::Pkcs1));
        }
    });
}

#[test]
#[ignore = "needs valgrind and a release build"]
fn writing_a_key_or_a_jwe() {
    assert_constant_time(|| {
        let key = secret_key(2048);
        use Format::*;
        for format in [Pkcs8, Pkcs1, OpenSsh, Jwk, JwkSet, Ppk, Xml, Pkcs12, Numbers] {
            black_box(Encoder::new(format).private_key(&key).unwrap());
        }
        jwe::encrypt(key.public_key(), &secret_message()).unwrap();
    });
}
