//! Ciphertexts and signatures as people keep them: raw, base64, base64url, hex, JSON or JWE.
//!
//! All of it is public, so nothing here is wiped or constant-time.

mod foreign;
mod source;

pub use source::Source;
