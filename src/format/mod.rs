//! Key files: one reader that works out the format from the content, and an encoder.
//!
//! For one key, [`PrivateKey::parse`](crate::PrivateKey::parse) and
//! [`PublicKey::parse`](crate::PublicKey::parse) are enough. [`KeyFile`] gives every key in a file
//! and what the file says about it. [`Encoder`] writes a key in any format, and [`JwkSet`] several.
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

pub(crate) mod asn1;
mod binary;
mod bytes;

pub(crate) mod codec;
#[cfg(feature = "audit")]
mod dh;
mod fault;
pub(crate) mod file;
mod foreign;
mod impls;
mod kind;
mod limits;
mod model;
pub(crate) mod named;
mod pem;
mod protection;
mod ssh;
pub mod text;
pub(crate) mod write;

pub use asn1::claims::Date;
pub use file::KeyFile;
pub use kind::Format;
pub use model::certificate::{Certificate, Request};
pub use model::entry::Entry;
pub use named::lines::named_numbers;
pub use write::encoder::Encoder;
pub use write::set::JwkSet;
pub use {pkcs1, pkcs8, pkcs8::spki};
