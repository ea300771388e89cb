//! A padding under its names: a JWK's `alg`, and our flags.

use std::fmt;

use rsakit::Hash;
use rsakit::scheme::{Encryption, Oaep, Pss, Signing};

/// A padding of either kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    Signing(Signing),
    Encryption(Encryption),
}

pub const HASHES: [Hash; 5] = [Hash::Sha1, Hash::Sha224, Hash::Sha256, Hash::Sha384, Hash::Sha512];

impl Algorithm {
    /// What RFC 7518 and its registry call `name`, if that is RSA.
    pub fn named(name: &str) -> Option<Self> {
        let hash = |bits: &str| HASHES.into_iter().find(|&hash| flag(hash) == format!("sha{bits}"));
        Some(match name {
            "RSA1_5" => Self::Encryption(Encryption::Pkcs1),
            "RSA-OAEP" => Self::Encryption(Oaep::new(Hash::Sha1).into()),
            _ => match name.split_at(name.find(|c: char| c.is_ascii_digit())?) {
                ("RSA-OAEP-", bits) => Self::Encryption(Oaep::new(hash(bits)?).into()),
                ("RS", bits) => Self::Signing(Signing::Pkcs1(hash(bits)?)),
                ("PS", bits) => Self::Signing(Pss::new(hash(bits)?).into()),
                _ => return None,
            },
        })
    }

    pub fn is_signing(self) -> bool {
        matches!(self, Self::Signing(_))
    }

    /// The flags that choose a padding that has a name.
    pub fn flags(self) -> String {
        let (padding, hash) = match self {
            Self::Signing(Signing::Pkcs1(hash)) => ("pkcs1", Some(hash)),
            Self::Signing(pss) => ("pss", Some(pss.hash())),
            Self::Encryption(Encryption::Pkcs1) => ("pkcs1", None),
            Self::Encryption(oaep) => {
                ("oaep", HASHES.into_iter().find(|&hash| oaep == Oaep::new(hash).into()))
            }
        };
        let hash: String = hash.map(|hash| format!(" --hash {}", flag(hash))).unwrap_or_default();
        format!("--padding {padding}{hash}")
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signing(padding) => padding.fmt(f),
            Self::Encryption(padding) => padding.fmt(f),
        }
    }
}

/// The value of `--hash`.
pub fn flag(hash: Hash) -> String {
    hash.to_string().replace('-', "").to_lowercase()
}
