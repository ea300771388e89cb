//! The seed of FIPS 186-5's provable primes: a secret counter, whose hashes are the random numbers.

use core::fmt;
use core::str::FromStr;

use sha2::Digest;
use zeroize::Zeroizing;

use crate::error::by_name;
use crate::heap::*;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;
use crate::{Error, Hash, Result};

/// The hash that turns a seed into provable primes. It is any [`enum@Hash`], which converts to this
/// type, or SHA-512/224 or SHA-512/256.
///
/// `FromStr` takes names such as `sha256` and `sha512-224`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SeedHash {
    /// A hash that encryption and signatures can use too.
    Usual(Hash),
    /// SHA-512/224.
    Sha512_224,
    /// SHA-512/256.
    Sha512_256,
}

impl SeedHash {
    fn size(self) -> usize {
        match self {
            Self::Usual(hash) => hash.size(),
            Self::Sha512_224 => 28,
            Self::Sha512_256 => 32,
        }
    }

    /// Hashes `message` into `digest`, which must be exactly as long as this hash's output.
    fn write(self, message: &[u8], digest: &mut [u8]) {
        match self {
            Self::Usual(hash) => digest.copy_from_slice(&hash.of_parts(&[message])[..hash.size()]),
            Self::Sha512_224 => digest.copy_from_slice(&sha2::Sha512_224::digest(message)),
            Self::Sha512_256 => digest.copy_from_slice(&sha2::Sha512_256::digest(message)),
        }
    }
}

/// SHA-256.
impl Default for SeedHash {
    fn default() -> Self {
        Self::Usual(Hash::Sha256)
    }
}

impl From<Hash> for SeedHash {
    fn from(hash: Hash) -> Self {
        Self::Usual(hash)
    }
}

impl fmt::Display for SeedHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usual(hash) => hash.fmt(f),
            Self::Sha512_224 => f.pad("SHA-512/224"),
            Self::Sha512_256 => f.pad("SHA-512/256"),
        }
    }
}

impl FromStr for SeedHash {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut names: Vec<(Self, &[&str])> =
            Hash::NAMES.map(|(hash, names)| (hash.into(), names)).into();
        names.push((Self::Sha512_224, &["sha512-224", "sha2-512-224"]));
        names.push((Self::Sha512_256, &["sha512-256", "sha2-512-256"]));
        by_name("hash", text, &names)
    }
}

pub(crate) struct Seed {
    hash: SeedHash,
    counter: Limbs,
    /// The counter's width in bytes, at which it wraps.
    length: usize,
}

impl Seed {
    pub(crate) fn new(hash: SeedHash, bytes: &[u8]) -> Self {
        let mut counter = Limbs::from_be_bytes(bytes);
        classify(counter.words_mut());
        Self { hash, counter, length: bytes.len() }
    }

    /// A seed that is long enough for any size.
    pub(crate) fn fresh(hash: SeedHash, random: &mut Random) -> Self {
        let mut bytes: Zeroizing<[u8; 64]> = Zeroizing::new([0; 64]);
        random.fill(&mut bytes[..]);
        Self::new(hash, &bytes[..])
    }

    /// Draws a number of at least `bits` bits, made of whole digests. The first digest is its least
    /// significant part.
    pub(super) fn draw(&mut self, bits: usize) -> Limbs {
        let size = self.hash.size();
        let mut bytes: Zeroizing<Vec<u8>> = Zeroizing::new(vec![0; self.digests(bits) * size]);
        for digest in bytes.rchunks_mut(size) {
            self.hash.write(&self.counter.to_be_bytes(self.length), digest);
            self.counter.add_if(&Limbs::from_word(1), Choice::YES);
        }
        Limbs::from_be_bytes(&bytes)
    }

    /// If `choice` holds, advances the counter as a draw of `bits` bits would. Constant-time.
    pub(super) fn skip_if(&mut self, choice: Choice, bits: usize) {
        self.counter.add_if(&Limbs::from_word(self.digests(bits) as u64), choice);
    }

    fn digests(&self, bits: usize) -> usize {
        bits.div_ceil(8 * self.hash.size())
    }
}
