//! Fast RSA key generation, with random primes, key files, encryption and signatures.
//!
//! ```
//! let key = rsakit::PrivateKey::generate(3072)?;
//! let sealed = key.public_key().encrypt(b"hello")?; // OAEP with SHA-256
//! assert_eq!(key.decrypt(&sealed)?.as_slice(), b"hello");
//!
//! let p: rsakit::BigUint = rsakit::prime::generate(512)?; // exactly 512 bits
//! assert!(rsakit::prime::is_prime(&p));
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! The library prints nothing, starts no thread unless asked, and returns an [`Error`] for bad
//! input. It picks the fastest arithmetic that the CPU has at run time: see [`backend`].
//!
//! To see how RSA works, start at [`learn`]. It has a search for a prime and a toy key, with every
//! step as data. `examples/textbook.rs` is the whole of RSA in one page.
//!
//! | Feature | Adds |
//! |---|---|
//! | none | keys, primes, proofs, Diffie-Hellman parameters, encryption and signatures |
//! | `formats` | key files and JWE |
//! | `audit` | findings about keys |
//! | `hazmat` | RSA with no padding |
//! | `js` | randomness from the browser or Node, on `wasm32-unknown-unknown` |
//! | `rand` | primes as a `Distribution` |
//! | `serde` | `Serialize` and `Deserialize` for keys |
//! | `cli`, the default | the command, with `formats`, `audit` and `rand` |
//!
//! For full speed in your debug builds too, add this to your `Cargo.toml`. It names every
//! dependency, since a passphrase's time is spent in other crates.
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! debug = false
//! ```

#![cfg_attr(target_os = "none", no_std)]
// On docs.rs, each item is marked with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg_attr(target_os = "none", macro_use)]
extern crate alloc;
#[cfg(test)]
extern crate self as rsakit;

mod heap;

mod error;
mod hash;

mod secret;

mod lanes;

mod run;

mod search;

pub mod arith;

pub mod primality;

pub mod prime;

pub mod dh;

pub mod key;

#[cfg(feature = "audit")]
mod audit;

#[cfg(feature = "formats")]
pub mod format;

pub mod scheme;

#[cfg(feature = "hazmat")]
pub mod hazmat;

pub mod learn;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

#[cfg(test)]
mod tests;

pub use error::{Error, ErrorKind, Result};
pub use hash::{Hash, Hasher};
pub use key::{PrivateKey, PublicKey};
pub use lanes::backend;
pub use num_bigint::{BigInt, BigUint};
pub use rand_core::{CryptoRng, Rng, TryCryptoRng, TryRng};
pub use run::iter::Iter;
pub use run::options::Progress;
pub use zeroize::Zeroizing;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

#[cfg(doctest)]
#[doc = include_str!("../docs/primes.md")]
struct PrimeExamples;
