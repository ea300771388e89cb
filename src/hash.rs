//! The hash functions that schemes and key files name.

use core::fmt;
use core::str::FromStr;

use sha2::Digest;

use crate::error::by_name;
use crate::heap::*;
use crate::{Error, Result};

/// The length of the longest digest.
pub(crate) const MAX_DIGEST_BYTES: usize = 64;

/// A hash function. `Display` gives its usual name, such as `SHA-256`, and `FromStr` takes that
/// or `sha256`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hash {
    /// SHA-1, for old systems. It is broken for signatures.
    Sha1,
    /// SHA-224.
    Sha224,
    /// SHA-256.
    #[default]
    Sha256,
    /// SHA-384.
    Sha384,
    /// SHA-512.
    Sha512,
}

impl Hash {
    /// Every hash, from the shortest to the longest.
    pub const ALL: [Self; 5] = [Self::Sha1, Self::Sha224, Self::Sha256, Self::Sha384, Self::Sha512];

    /// Each hash, in the order of the variants, with its name to type, its name to show and any other.
    pub(crate) const NAMES: [(Self, &[&str]); 5] = [
        (Self::Sha1, &["sha1", "SHA-1"]),
        (Self::Sha224, &["sha224", "SHA-224", "sha2-224"]),
        (Self::Sha256, &["sha256", "SHA-256", "sha2-256"]),
        (Self::Sha384, &["sha384", "SHA-384", "sha2-384"]),
        (Self::Sha512, &["sha512", "SHA-512", "sha2-512"]),
    ];

    /// The name to type, such as `sha256`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1[0]
    }

    /// The length of a digest in bytes.
    pub fn size(self) -> usize {
        match self {
            Self::Sha1 => 20,
            Self::Sha224 => 28,
            Self::Sha256 => 32,
            Self::Sha384 => 48,
            Self::Sha512 => 64,
        }
    }

    /// Starts a [`Hasher`], to hash a message that comes in pieces.
    pub fn hasher(self) -> Hasher {
        Hasher(match self {
            Self::Sha1 => State::Sha1(Digest::new()),
            Self::Sha224 => State::Sha224(Digest::new()),
            Self::Sha256 => State::Sha256(Digest::new()),
            Self::Sha384 => State::Sha384(Digest::new()),
            Self::Sha512 => State::Sha512(Digest::new()),
        })
    }

    /// The digest of `parts` joined, followed by zeros. It stays on the stack, for the caller to wipe.
    pub(crate) fn of_parts(self, parts: &[&[u8]]) -> [u8; MAX_DIGEST_BYTES] {
        let mut hasher = self.hasher();
        parts.iter().for_each(|part| hasher.update(part));
        let mut digest = [0; MAX_DIGEST_BYTES];
        hasher.finish_with(|bytes| digest[..bytes.len()].copy_from_slice(bytes));
        digest
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].1[1])
    }
}

impl FromStr for Hash {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name("hash", text, &Self::NAMES)
    }
}

/// Hashes a message piece by piece, so that it can be signed or verified even if it does not fit in
/// memory.
///
/// ```
/// use rsakit::{Hash, PrivateKey, scheme::Pss};
///
/// let mut hasher = Hash::Sha256.hasher();
/// std::io::copy(&mut &b"any reader"[..], &mut hasher)?;
///
/// let key = PrivateKey::generate(2048)?;
/// let signature = key.sign_digest(Pss::new(Hash::Sha256), &hasher.finish())?;
/// key.public_key().verify(b"any reader", &signature)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hasher(State);

#[derive(Clone, Debug)]
enum State {
    Sha1(sha1::Sha1),
    Sha224(sha2::Sha224),
    Sha256(sha2::Sha256),
    Sha384(sha2::Sha384),
    Sha512(sha2::Sha512),
}

impl Hasher {
    /// Adds the next piece of the message.
    pub fn update(&mut self, bytes: &[u8]) {
        match &mut self.0 {
            State::Sha1(state) => state.update(bytes),
            State::Sha224(state) => state.update(bytes),
            State::Sha256(state) => state.update(bytes),
            State::Sha384(state) => state.update(bytes),
            State::Sha512(state) => state.update(bytes),
        }
    }

    /// Returns the digest of all the pieces.
    pub fn finish(self) -> Vec<u8> {
        self.finish_with(<[u8]>::to_vec)
    }

    fn finish_with<T>(self, take: impl FnOnce(&[u8]) -> T) -> T {
        match self.0 {
            State::Sha1(state) => take(&state.finalize()),
            State::Sha224(state) => take(&state.finalize()),
            State::Sha256(state) => take(&state.finalize()),
            State::Sha384(state) => take(&state.finalize()),
            State::Sha512(state) => take(&state.finalize()),
        }
    }
}

#[cfg(not(target_os = "none"))]
impl std::io::Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
