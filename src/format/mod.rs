//! Key files: one reader that works out the format from the content, and an encoder.
//!
//! For one key, [`PrivateKey::parse`](crate::PrivateKey::parse) and
//! [`PublicKey::parse`](crate::PublicKey::parse) are enough. [`KeyFile`] gives every key in a file
//! and what is known of it, and [`Encoder`] writes the other formats.
//!
//! ```
//! use rsakit::PrivateKey;
//! use rsakit::format::{Encoder, Format};
//!
//! let key = PrivateKey::generate(2048)?;
//! let file = Encoder::new(Format::OpenSsh).passphrase(b"open sesame").private_key(&key)?;
//! assert_eq!(PrivateKey::parse_with_passphrase(&file, b"open sesame")?, key);
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! The key types also implement the traits of [`pkcs8`], [`spki`] and [`pkcs1`], through which
//! they pass to and from other crates.

mod asn1;
#[cfg(feature = "audit")]
mod audit;
mod binary;
mod bytes;
mod encoder;
mod entry;
mod fault;
mod file;
mod fingerprint;
mod json;
mod jwk;
mod kind;
mod pem;
mod protection;
mod radix;
mod search;
mod shortcuts;
mod ssh;
pub(crate) mod text;
mod traits;

pub use encoder::Encoder;
pub use entry::Entry;
pub use file::KeyFile;
pub use kind::Format;
pub use {pkcs1, pkcs8, pkcs8::spki};
