//! The encoding EMSA-PSS (RFC 8017, section 9.1), and an RSA-PSS key's limits on it (RFC 4055).

use core::fmt;
use core::ops::RangeInclusive;

use super::{block, mgf1};
use crate::heap::*;
use crate::key::public::{PssLimits, Usage};
use crate::{Error, ErrorKind, Hash, PublicKey, Result};

const TRAILER: u8 = 0xbc;

/// The settings of PSS. The default is SHA-256.
///
/// By default, MGF1 uses the same hash as the message, and verifying accepts a salt of any length.
/// Signing uses a salt as long as the digest, or the longest that fits if the key is too small for
/// that.
///
/// An RSA-PSS key may name its own MGF1 hash and minimum salt length, which then replace those
/// defaults.
///
/// ```
/// use rsakit::{Hash, PrivateKey, scheme::Pss};
///
/// let key = PrivateKey::generate(2048)?;
/// let pss = Pss::new(Hash::Sha384);
/// let signature = key.sign_with(pss, b"hello")?;
/// key.public_key().verify_with(pss.salt_length(48), b"hello", &signature)?;
/// assert!(key.public_key().verify_with(pss.salt_length(20), b"hello", &signature).is_err());
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Pss {
    pub(super) hash: Hash,
    mgf1_hash: Option<Hash>,
    salt_length: Option<usize>,
}

impl Pss {
    /// PSS with `hash`.
    pub fn new(hash: Hash) -> Self {
        Self { hash, ..Self::default() }
    }

    /// Sets a separate hash for MGF1, the mask generation function.
    pub fn mgf1_hash(self, hash: Hash) -> Self {
        Self { mgf1_hash: Some(hash), ..self }
    }

    /// Signs with a salt of this many bytes, and accepts no other length when verifying.
    pub fn salt_length(self, bytes: usize) -> Self {
        Self { salt_length: Some(bytes), ..self }
    }

    /// Settles what was left open, and checks the rest against the key.
    pub(super) fn layout(&self, key: &PublicKey) -> Result<Layout> {
        let limits = limits(key);
        let (hash, bits) = (self.hash, key.bits() - 1);
        let mgf1_hash = self.mgf1_hash.or(limits.map(|limits| limits.mgf1_hash)).unwrap_or(hash);
        let least = limits.map_or(0, |limits| limits.salt_length);
        if let Some(limits) = limits {
            if (hash, mgf1_hash) != (limits.hash, limits.mgf1_hash) {
                let allowed = mgf1::describe(limits.hash, limits.mgf1_hash);
                return Err(restricted(format!("{allowed}, not {}", self.describe_hashes())));
            }
            if let Some(length) = self.salt_length.filter(|&length| length < least) {
                return Err(restricted(format!("a salt of at least {least} bytes, not {length}")));
            }
        }
        let needed = self.salt_length.unwrap_or(least);
        let Some(room) = bits.div_ceil(8).checked_sub(hash.size() + 2).filter(|&n| n >= needed)
        else {
            let salt = if needed > 0 { format!(" and a {needed}-byte salt") } else { "".into() };
            return Err(block::key_too_small(key, format_args!("{self}{salt}")));
        };
        let (salt_length, accepted) = match (self.salt_length, limits) {
            (Some(length), _) => (length, length..=length),
            // OpenSSL verifies with exactly the length in the key, unless it is told another.
            (None, Some(_)) => (least, least..=room),
            (None, None) => (hash.size().min(room), 0..=room),
        };
        Ok(Layout { hash, mgf1_hash, bits, salt_length, accepted })
    }

    fn describe_hashes(&self) -> String {
        mgf1::describe(self.hash, self.mgf1_hash.unwrap_or(self.hash))
    }
}

impl fmt::Display for Pss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("PSS with {}", self.describe_hashes()))
    }
}

pub(super) fn limits(key: &PublicKey) -> Option<PssLimits> {
    match key.usage {
        Usage::Pss(limits) => limits,
        Usage::Any => None,
    }
}

pub(super) fn restricted(allowed: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Restricted, format!("this RSA-PSS key allows only {allowed}"))
        .with_hint("use the key's own settings, from `Signing::for_key`, or a plain RSA key")
}

/// PSS for one key, whose block has room for the digest and for each accepted salt.
pub(super) struct Layout {
    hash: Hash,
    mgf1_hash: Hash,
    /// One less than the modulus has, so the encoding is a byte short for a size of 1 mod 8.
    bits: usize,
    /// For signing.
    pub(super) salt_length: usize,
    accepted: RangeInclusive<usize>,
}

impl Layout {
    /// What a verifier must be told of a new signature.
    #[cfg(feature = "formats")]
    pub(super) fn settings(&self) -> PssLimits {
        PssLimits { hash: self.hash, mgf1_hash: self.mgf1_hash, salt_length: self.salt_length }
    }

    /// Masked (00 ... 00 01 || salt) || salted digest || BC.
    pub(super) fn encode(&self, digest: &[u8], salt: &[u8]) -> Vec<u8> {
        let salted = self.salted(digest, salt);
        let mut data = vec![0; self.data_length()];
        let start = data.len() - salt.len();
        data[start - 1] = 1;
        data[start..].copy_from_slice(salt);
        self.mask(&mut data, &salted);
        [&data, &salted, &[TRAILER][..]].concat()
    }

    /// Whether a block of the key's size encodes `digest`. Variable-time.
    pub(super) fn matches(&self, block: &[u8], digest: &[u8]) -> bool {
        self.decode(block).is_some_and(|(salt, salted)| self.salted(digest, &salt) == salted)
    }

    /// The salt and the salted digest, if the block has the right form. Variable-time.
    pub(super) fn decode<'a>(&self, block: &'a [u8]) -> Option<(Vec<u8>, &'a [u8])> {
        // Of the block's first byte, 0 to 7 bits belong to the encoding.
        if block[0] >> (self.bits % 8) != 0 {
            return None;
        }
        let encoded = block[block.len() - self.bits.div_ceil(8)..].strip_suffix(&[TRAILER])?;
        let (data, salted) = encoded.split_at(self.data_length());
        let mut data = data.to_vec();
        self.mask(&mut data, salted);
        let salt = data[data.iter().position(|&byte| byte != 0)?..].strip_prefix(&[1])?;
        self.accepted.contains(&salt.len()).then(|| (salt.to_vec(), salted))
    }

    fn data_length(&self) -> usize {
        self.bits.div_ceil(8) - self.hash.size() - 1
    }

    fn mask(&self, data: &mut [u8], salted: &[u8]) {
        mgf1::mask(self.mgf1_hash, data, salted);
        data[0] &= 0xff >> (self.bits.next_multiple_of(8) - self.bits);
    }

    fn salted(&self, digest: &[u8], salt: &[u8]) -> Vec<u8> {
        self.hash.of_parts(&[&[0; 8], digest, salt])[..self.hash.size()].to_vec()
    }
}
