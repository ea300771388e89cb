//! No secret is left in freed memory.
//!
//! An allocator keeps a copy of each block as it is freed, and the copies are searched for the
//! secrets in every form that the library gives them. It cannot see the stack or the registers.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::HashSet;

use rsakit::format::{Encoder, Format};
use rsakit::scheme::{Encryption, Oaep, jwe};
use rsakit::{BigUint, PrivateKey, prime};

/// A lock that never allocates, which the standard library's does on macOS.
type Mutex<T> = spin::mutex::SpinMutex<T, spin::relax::Yield>;

/// The freed blocks, while there is a recording. It never grows, so it allocates nothing.
static FREED: Mutex<Option<Vec<u8>>> = Mutex::new(None);

/// The address and size of each block that was allocated during a recording, and is not yet freed.
static LIVE: Mutex<Option<Vec<(usize, usize)>>> = Mutex::new(None);

struct Recorder;

// SAFETY: the system's allocator does the work. The default `realloc` frees through `dealloc`.
unsafe impl GlobalAlloc for Recorder {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on. Zeroed, a block holds nothing from before.
        let block = unsafe { System.alloc_zeroed(layout) };
        if let Some(live) = LIVE.lock().as_mut() {
            if live.len() == live.capacity() {
                std::process::abort();
            }
            live.push((block.expose_provenance(), layout.size()));
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if let Some(live) = LIVE.lock().as_mut() {
            live.retain(|&(address, _)| address != block.addr());
        }
        // SAFETY: the block is still allocated.
        let bytes = unsafe { std::slice::from_raw_parts(block, layout.size()) };
        if let Some(freed) = FREED.lock().as_mut().filter(|_| bytes.iter().any(|&byte| byte != 0)) {
            if freed.len() + bytes.len() > freed.capacity() {
                std::process::abort();
            }
            freed.extend_from_slice(bytes);
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Recorder = Recorder;

/// Runs `work`, which may call [`live_bytes`].
pub fn tracking_blocks(work: impl FnOnce()) {
    *LIVE.lock() = Some(Vec::with_capacity(1 << 16));
    work();
    // The list is freed only once the lock is released, as freeing takes the lock.
    let tracked = LIVE.lock().take();
    drop(tracked);
}

/// Adds to `bytes`, which has room for them, the blocks that the work has allocated and still holds.
pub fn live_bytes(bytes: &mut Vec<u8>) {
    for &(address, size) in LIVE.lock().iter().flatten() {
        let start = std::ptr::with_exposed_provenance::<u8>(address);
        // SAFETY: no block is freed while the lock is held.
        let block = (0..size).map(|i| unsafe { start.add(i).read_volatile() });
        bytes.extend(block.take(bytes.capacity() - bytes.len()));
    }
}

/// Every 8 bytes that were freed during some work.
pub struct Freed(HashSet<[u8; 8]>);

impl Freed {
    pub fn during<T>(work: impl FnOnce() -> T) -> (Self, T) {
        *FREED.lock() = Some(Vec::with_capacity(256 << 20));
        let result = work();
        let freed = FREED.lock().take().unwrap();
        (Self::of(&freed), result)
    }

    pub fn of(bytes: &[u8]) -> Self {
        Self(bytes.windows(8).map(|window| window.try_into().unwrap()).collect())
    }

    pub fn holds_part_of(&self, secret: &[u8]) -> bool {
        secret.windows(8).any(|window| self.0.contains(window))
    }

    /// Looks for the number as bytes in either order, as text, and as each back end's limbs.
    pub fn holds_number(&self, n: &BigUint) -> bool {
        let as_limbs = |bits: u64| {
            let limb = |i: u64| ((n >> (i * bits)) % (1u64 << bits)).iter_u64_digits().sum::<u64>();
            // A short limb or two may turn up by chance.
            (0..n.bits() / bits).filter(|&i| self.0.contains(&limb(i).to_le_bytes())).count() > 2
        };
        let forms = [n.to_bytes_be(), n.to_bytes_le(), n.to_str_radix(16).into()];
        forms.iter().any(|form| self.holds_part_of(form))
            || [28, 29, 32, 50, 52, 60, 61].into_iter().any(as_limbs)
    }

    pub fn holds_key(&self, key: &PrivateKey) -> bool {
        let [p, q, d] = [&key.primes()[0], &key.primes()[1], &key.private_exponent()]
            .map(|n| BigUint::from_bytes_be(n));
        let lcm = num_integer::lcm(&p - 1u8, &q - 1u8);
        // The upper half of the lcm follows from the modulus.
        let lcm_low = lcm % (BigUint::from(1u8) << (q.bits() - 8));
        let derived =
            [&d % (&p - 1u8), &d % (&q - 1u8), q.modinv(&p).unwrap(), &p >> 1, &q >> 1, lcm_low];
        // Montgomery's factor for a prime gives away that prime's lowest word.
        let word = BigUint::from(1u8) << 64;
        let factor = |p: &BigUint| u64::try_from(&word - p.modinv(&word).unwrap()).unwrap();
        [&p, &q].iter().any(|p| self.0.contains(&factor(p).to_le_bytes()))
            || [p, q, d].iter().chain(&derived).any(|n| self.holds_number(n))
    }
}

const SEED: &[u8] = b"\x91\x07\xc4\x5e\x2b\xf0\x68\xd3\x1a\xbd\x73\x49\xe6\x8c\x35\xaf";
const PASSPHRASE: &[u8] = b"Xk2 vQ9~zebra#Lm4 jolt%W7 fjord";
const MESSAGE: &[u8] = b"Qz7 the plaintext, which nothing else resembles";

/// One test, since the recording is of the whole process.
#[test]
fn secrets_are_wiped() {
    let backends = ["portable", "words", "avx2", "ifma", "neon"];
    let count = if std::env::var_os("RSAKIT_THOROUGH").is_some() { backends.len() } else { 1 };
    crate::alone(&backends[..count], every_use);
}

fn every_use() {
    let key = PrivateKey::generate(2048).unwrap();
    let (planted, ()) =
        Freed::during(|| drop(std::hint::black_box(BigUint::from_bytes_be(&key.primes()[0]))));
    assert!(planted.holds_key(&key), "the search misses a copy that was not wiped");

    generating();
    making_secret_primes();
    using(&key);
    saving_and_loading(&key);
    loading_what_was_badly_kept(&key);
    loading_what_others_wrote();
}

fn generating() {
    for threads in [1, 2] {
        for builder in [PrivateKey::builder(2048).seed(SEED), PrivateKey::builder(2049)] {
            let (freed, key) = Freed::during(|| builder.threads(threads).generate().unwrap());
            assert!(!freed.holds_key(&key) && !freed.holds_part_of(SEED));
        }
    }
    let mut keys = Vec::with_capacity(4);
    let (freed, outcome) = Freed::during(|| {
        PrivateKey::builder(2048).threads(2).generate_each(4, |key| {
            keys.push(key.clone());
            Ok::<_, rsakit::Error>(())
        })
    });
    assert!(outcome.is_ok() && !keys.iter().any(|key| freed.holds_key(key)));
}

fn making_secret_primes() {
    for builder in [prime::Builder::new(320), prime::Builder::safe(320), prime::Builder::safe(256)]
    {
        let (freed, p) = Freed::during(|| builder.threads(2).generate_secret().unwrap());
        let p = BigUint::from_bytes_be(&p);
        // The last is the odd part that Miller-Rabin takes for (p - 1) / 2.
        let odd = &p >> (1 + ((&p >> 1u8) - 1u8).trailing_zeros().unwrap());
        assert!(![&p, &(&p >> 1), &odd].iter().any(|n| freed.holds_number(n)));
    }
    let builder = PrivateKey::builder(640).safe_primes(true).allow_weak(true);
    let (freed, key) = Freed::during(|| builder.generate().unwrap());
    assert!(!freed.holds_key(&key));
}

fn using(key: &PrivateKey) {
    let (freed, ()) = Freed::during(|| {
        for padding in [Oaep::default().into(), Encryption::Pkcs1] {
            let sealed = key.public_key().encrypt_with(padding, MESSAGE).unwrap();
            assert_eq!(*key.decrypt_with(padding, &sealed).unwrap(), MESSAGE);
        }
        let token = jwe::encrypt(key.public_key(), MESSAGE).unwrap();
        assert_eq!(*jwe::decrypt(key, token).unwrap(), MESSAGE);
        key.sign(b"public").unwrap();
    });
    assert!(!freed.holds_key(key) && !freed.holds_number(&BigUint::from_bytes_be(MESSAGE)));
}

/// A stretch of an unprotected file that lies within the private numbers.
fn secret_part(file: &[u8]) -> &[u8] {
    &file[file.len() * 45 / 100..file.len() * 60 / 100]
}

fn saving_and_loading(key: &PrivateKey) {
    use Format::*;
    let wide: Vec<u8> = PASSPHRASE.iter().flat_map(|&byte| [0, byte]).collect();
    for format in [Pkcs8, Pkcs1, OpenSsh, Jwk, JwkSet, Ppk, Pkcs12, Numbers, Xml] {
        for (der, protect) in [(false, false), (true, false), (false, true)] {
            let plain = Encoder::new(format).der(der);
            let encoder = if protect { plain.passphrase(PASSPHRASE) } else { plain };
            if encoder.validate().is_err() {
                continue;
            }
            let (freed, file) = Freed::during(|| {
                let file = encoder.private_key(key).unwrap();
                let passphrase = if protect { PASSPHRASE } else { b"" };
                assert_eq!(PrivateKey::parse_with_passphrase(&file, passphrase).unwrap(), *key);
                // A list of numbers that is cut in its last has that one repaired.
                assert!(PrivateKey::parse(&file[..file.len() - 200]).is_err() || format == Numbers);
                file
            });
            assert!(!freed.holds_key(key) && !freed.holds_part_of(PASSPHRASE), "{encoder:?}");
            assert!(!freed.holds_part_of(&wide), "{encoder:?}");
            let is_sealed = protect || format == Pkcs12;
            assert!(is_sealed || !freed.holds_part_of(secret_part(&file)), "{encoder:?}");
        }
    }
}

fn loading_what_was_badly_kept(key: &PrivateKey) {
    let pem = key.to_pem().unwrap().to_string();
    let jwk = Encoder::new(Format::Jwk).private_key(key).unwrap();
    let mut bare: serde_json::Map<_, _> = serde_json::from_slice(&jwk).unwrap();
    bare.retain(|name, _| ["kty", "n", "e", "d"].contains(&name.as_str()));
    let [p, q] = [0, 1].map(|i| BigUint::from_bytes_be(&key.primes()[i]));
    let files: [Vec<u8>; 7] = [
        format!("p = {p}\nq = {q:#x}\ne = 65537").into(),
        pem.replace('\n', "/n").into(),
        // A member that rsakit does not know may be a secret too.
        [&jwk[..jwk.len() - 2], format!(r#","pem":{pem:?}}}"#).as_bytes()].concat(),
        format!("KEY={pem:?}").into(),
        pem.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        base64::Engine::encode(&base64::prelude::BASE64_STANDARD, &pem).into(),
        serde_json::to_vec(&bare).unwrap(),
    ];
    for file in files {
        let (freed, ()) = Freed::during(|| assert_eq!(PrivateKey::parse(&file).unwrap(), *key));
        let texts = [pem.as_bytes(), &jwk].map(secret_part);
        assert!(!freed.holds_key(key) && !texts.iter().any(|text| freed.holds_part_of(text)));
    }
}

fn loading_what_others_wrote() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/foreign");
    let weak = std::fs::read_dir(folder.join("weak")).unwrap().map(|entry| entry.unwrap().path());
    let bundles = ["rc2.pfx", "only-mac.pfx"].map(|name| folder.join("bundles").join(name));
    for path in weak.chain(bundles) {
        let file = std::fs::read(&path).unwrap();
        let (freed, key) =
            Freed::during(|| PrivateKey::parse_with_passphrase(&file, b"open sesame"));
        assert!(!freed.holds_key(&key.unwrap()), "{path:?}");
        assert!(!freed.holds_part_of(b"open sesame") && !freed.holds_part_of(b"\0s\0e\0s\0a\0m"));
    }
}
