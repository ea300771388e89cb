//! Encryption and signatures (RFC 8017), and JWE for messages too long for one block.
//!
//! The operations are methods of the key types. `encrypt` and `decrypt` use OAEP, and `sign` and
//! `verify` use PSS, both with SHA-256. To match another party's settings, use the methods whose
//! names end in `_with`.
//!
//! ```
//! use rsakit::scheme::{Oaep, Signing};
//! use rsakit::{Hash, PrivateKey};
//!
//! let key = PrivateKey::generate(2048)?;
//! let public = key.public_key();
//!
//! let signature = key.sign(b"hello")?;
//! public.verify(b"hello", &signature)?;
//!
//! // What Java calls OAEPWithSHA-256AndMGF1Padding.
//! let java = Oaep::new(Hash::Sha256).mgf1_hash(Hash::Sha1);
//! let sealed = public.encrypt_with(java, b"hello")?;
//! assert_eq!(key.decrypt_with(java, &sealed)?.as_slice(), b"hello");
//!
//! // What JWT calls RS256.
//! let rs256 = Signing::Pkcs1(Hash::Sha256);
//! public.verify_with(rs256, b"hello", &key.sign_with(rs256, b"hello")?)?;
//! # Ok::<(), rsakit::Error>(())
//! ```

pub(crate) mod block;
mod encryption;
#[cfg(feature = "formats")]
pub mod jwe;
#[cfg(feature = "internals")]
pub(crate) mod known_answers;
mod mgf1;
mod oaep;
mod pkcs1_encryption;
mod pkcs1_signature;
mod pss;
pub(crate) mod signing;
mod traits;
#[cfg(feature = "formats")]
mod x509;

pub use encryption::Encryption;
pub use oaep::Oaep;
pub use pss::Pss;
/// The crate whose traits [`SigningKey`] and [`VerifyingKey`] implement.
pub use signature;
pub use signing::Signing;
pub use traits::{Signature, SigningKey, VerifyingKey};
