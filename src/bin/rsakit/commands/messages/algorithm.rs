//! The padding that a JWK's `alg` names.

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
}
