//! Translates between a padding, its name in a JWK's `alg`, and the flags that choose it.

use std::fmt;

use rsakit::Hash;
use rsakit::scheme::{Encryption, Oaep, Pss, Signing};

/// A padding of either kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    Signing(Signing),
    Encryption(Encryption),
}

impl Algorithm {
    /// The RSA padding that `name` stands for in RFC 7518 and its registry, such as `RS256`.
    pub fn named(name: &str) -> Option<Self> {
        let hash = |bits: &str| {
            Hash::ALL.into_iter().find(|hash| hash.name().strip_prefix("sha") == Some(bits))
        };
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

    /// The padding's hash. PKCS#1 v1.5 encryption has none.
    pub fn hash(self) -> Option<Hash> {
        match self {
            Self::Signing(padding) => Some(padding.hash()),
            Self::Encryption(oaep) => {
                Hash::ALL.into_iter().find(|&it| oaep == Oaep::new(it).into())
            }
        }
    }

    /// The flags that choose this padding. They cover all that an `alg` can name, but not a label
    /// or a separate hash for MGF1.
    pub fn flags(self) -> String {
        let padding = match self {
            Self::Signing(Signing::Pkcs1(_)) | Self::Encryption(Encryption::Pkcs1) => "pkcs1",
            Self::Signing(_) => "pss",
            Self::Encryption(_) => "oaep",
        };
        let hash = self.hash().map(|hash| format!(" --hash {}", hash.name())).unwrap_or_default();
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
