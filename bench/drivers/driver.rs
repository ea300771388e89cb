//! Makes a key for each line of input, and answers with its time in milliseconds and a check value.
//!
//! A line is a library, a size and maybe a seed. This is built apart from the benchmark, against
//! any commit and in any profile, so it uses only calls that every release has.

use std::time::Instant;

fn main() {
    for line in std::io::stdin().lines() {
        let line: String = line.expect("a line");
        let words: Vec<&str> = line.split(' ').collect();
        let bits: usize = words[1].parse().expect("a size");
        let start: Instant = Instant::now();
        let check: u64 = match (words[0], words.get(2)) {
            #[cfg(feature = "rsa")]
            ("rsa", _) => rsa::PrivateKey::new(&mut rand::rng(), bits).map(|_| 0).expect("a key"),
            #[cfg(feature = "formats")]
            ("protected", _) => protected_key(bits).map(|_| 0).expect("a key file"),
            (_, Some(seed)) => {
                low_word(rsakit::PrivateKey::builder(bits).seed(seed.as_bytes()).generate())
            }
            (_, None) => low_word(rsakit::PrivateKey::generate(bits)),
        };
        println!("{} {check}", start.elapsed().as_secs_f64() * 1e3);
    }
}

fn low_word(key: rsakit::Result<rsakit::PrivateKey>) -> u64 {
    key.expect("a key").public_key().modulus().iter_u64_digits().next().expect("a modulus")
}

#[cfg(feature = "formats")]
fn protected_key(bits: usize) -> rsakit::Result<rsakit::Zeroizing<Vec<u8>>> {
    let encoder = rsakit::format::Encoder::new(rsakit::format::Format::Pkcs8);
    encoder.passphrase(b"a passphrase").private_key(&rsakit::PrivateKey::generate(bits)?)
}
