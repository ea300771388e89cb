//! Does a job for each line of input, and answers with its time in milliseconds and a check value.
//!
//! A line is a job or a library, a size and maybe a seed. This is built apart from the benchmark, against
//! any commit and in any profile, so it uses only calls that every release from e267235 has.

use std::collections::HashMap;
use std::time::Instant;

fn main() {
    let (mut many, mut keys) = (None, HashMap::new());
    for line in std::io::stdin().lines() {
        let line = line.expect("a line");
        let words: Vec<&str> = line.split(' ').collect();
        let bits: usize = words[1].parse().expect("a size");
        // These jobs are on a key that is made beforehand.
        let signer = ["sign", "sign-3", "verify", "read-and-verify", "composite"].contains(&words[0]);
        let primes = if words[0] == "sign-3" { 3 } else { 2 };
        let signer = signer.then(|| &*keys.entry((bits, primes)).or_insert_with(|| Signer::new(bits, primes)));
        let start = Instant::now();
        let check = match (words[0], words.get(2)) {
            (job, _) if signer.is_some() => signer.expect("a key").run(job).into(),
            #[cfg(feature = "rsa")]
            ("rsa", _) => rsa::PrivateKey::new(&mut rand::rng(), bits).map(|_| 0).expect("a key"),
            #[cfg(feature = "formats")]
            ("protected", _) => protected_key(bits).map(|_| 0).expect("a key file"),
            (kind @ ("prime" | "safe"), seed) => {
                use rsakit::prime::Builder;
                let mut builder = if kind == "safe" { Builder::safe(bits) } else { Builder::new(bits) };
                if let Some(seed) = seed {
                    builder = builder.rng(&mut Fixed(seed.parse().expect("a number")));
                }
                builder.generate().expect("a prime").iter_u64_digits().next().expect("a word")
            }
            ("many", _) => {
                let start = || rsakit::PrivateKey::builder(bits).rng(&mut Fixed(0)).iter();
                many.get_or_insert_with(start).take(4).map(low_word).count() as u64
            }
            ("modpow", _) => {
                let m = (rsakit::BigUint::from(1u8) << bits) - 1u8;
                let power = rsakit::arith::modpow(&m / 7u8, &m / 11u8, &m).expect("a power");
                power.iter_u64_digits().next().expect("a word")
            }
            ("drawn", Some(seed)) => {
                let mut rng = Fixed(seed.parse().expect("a number"));
                low_word(rsakit::PrivateKey::builder(bits).rng(&mut rng).generate())
            }
            ("shared", Some(seed)) => low_word(
                rsakit::PrivateKey::builder(bits).seed(seed.as_bytes()).threads(2).generate(),
            ),
            (_, Some(seed)) => {
                low_word(rsakit::PrivateKey::builder(bits).seed(seed.as_bytes()).generate())
            }
            (_, None) => low_word(rsakit::PrivateKey::generate(bits)),
        };
        println!("{} {check}", start.elapsed().as_secs_f64() * 1e3);
    }
}

const PADDING: rsakit::scheme::Signing = rsakit::scheme::Signing::Pkcs1(rsakit::Hash::Sha256);

struct Signer {
    key: rsakit::PrivateKey,
    signature: Vec<u8>,
    #[cfg(feature = "formats")]
    public_pem: String,
}

impl Signer {
    fn new(bits: usize, primes: usize) -> Self {
        let builder = rsakit::PrivateKey::builder(bits).allow_weak(true).primes(primes);
        let key = builder.rng(&mut Fixed(0)).generate().expect("a key");
        Self {
            signature: key.sign_with(PADDING, b"hello").expect("a signature"),
            #[cfg(feature = "formats")]
            public_pem: key.public_key().to_pem().expect("PEM"),
            key,
        }
    }

    fn run(&self, job: &str) -> bool {
        let verify = |key: &rsakit::PublicKey| key.verify_with(PADDING, b"hello", &self.signature);
        match job {
            "composite" => rsakit::primality::is_prime(self.key.public_key().modulus()),
            "verify" => verify(self.key.public_key()).is_ok(),
            #[cfg(feature = "formats")]
            "read-and-verify" => {
                verify(&rsakit::PublicKey::parse(self.public_pem.as_bytes()).expect("a key")).is_ok()
            }
            _ => self.key.sign_with(PADDING, b"hello").expect("a signature") == self.signature,
        }
    }
}

/// The same numbers for the same seed. They are far too regular for real use.
struct Fixed(u64);

impl rsakit::TryRng for Fixed {
    type Error = std::convert::Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
        self.try_next_u64().map(|word| (word >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
        self.0 = self.0.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        Ok(self.0)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
        bytes
            .iter_mut()
            .try_for_each(|byte| self.try_next_u64().map(|word| *byte = (word >> 56) as u8))
    }
}

impl rsakit::TryCryptoRng for Fixed {}

fn low_word(key: rsakit::Result<rsakit::PrivateKey>) -> u64 {
    key.expect("a key").public_key().modulus().iter_u64_digits().next().expect("a modulus")
}

#[cfg(feature = "formats")]
fn protected_key(bits: usize) -> rsakit::Result<rsakit::Zeroizing<Vec<u8>>> {
    let encoder = rsakit::format::Encoder::new(rsakit::format::Format::Pkcs8);
    encoder.passphrase(b"a passphrase").private_key(&rsakit::PrivateKey::generate(bits)?)
}
