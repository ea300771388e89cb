//! The flags that choose a padding and its hashes.

use clap::ValueEnum;
use rsakit::format::text::read_hex;
use rsakit::scheme::{Encryption, Oaep, Pss, Signing};
use rsakit::{ErrorKind, Hash, PublicKey};

use super::algorithm::Algorithm;
use crate::failure::{Failure, Outcome};

#[derive(Clone, Copy, ValueEnum)]
enum HashName {
    #[value(alias = "sha-1")]
    Sha1,
    #[value(alias = "sha-224")]
    Sha224,
    #[value(alias = "sha-256")]
    Sha256,
    #[value(alias = "sha-384")]
    Sha384,
    #[value(alias = "sha-512")]
    Sha512,
}

impl From<HashName> for Hash {
    fn from(name: HashName) -> Self {
        match name {
            HashName::Sha1 => Self::Sha1,
            HashName::Sha224 => Self::Sha224,
            HashName::Sha256 => Self::Sha256,
            HashName::Sha384 => Self::Sha384,
            HashName::Sha512 => Self::Sha512,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum EncryptionPadding {
    Oaep,
    Pkcs1,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct EncryptionArgs {
    /// The padding; pkcs1 is PKCS#1 v1.5, for old systems only [default: oaep, or as a JWK's alg says]
    ///
    /// With pkcs1, a wrong key or a damaged ciphertext decrypts to noise and gives no error. An
    /// error would let whoever can send you ciphertexts decrypt any of them.
    #[arg(long, ignore_case = true)]
    padding: Option<EncryptionPadding>,

    /// OAEP's hash [default: sha256, or as a JWK's alg says]
    #[arg(long, value_name = "H", ignore_case = true)]
    hash: Option<HashName>,

    /// The hash in OAEP's mask; Java's default is sha1 [default: the same as --hash]
    #[arg(long, value_name = "H", ignore_case = true)]
    mgf1_hash: Option<HashName>,

    /// OAEP's label, in hex [default: none]
    #[arg(long, value_name = "HEX")]
    label: Option<String>,
}

impl EncryptionArgs {
    /// The padding that the key is `meant` for, unless the flags ask for another.
    pub fn padding(&self, meant: Option<Algorithm>) -> Outcome<Encryption> {
        match meant {
            Some(Algorithm::Encryption(meant)) if self.over(meant).ok() == Some(meant) => Ok(meant),
            _ => self.over(Encryption::default()),
        }
    }

    /// The padding that the flags choose, with `usual` for what they leave open.
    fn over(&self, usual: Encryption) -> Outcome<Encryption> {
        if self.padding.map_or(usual == Encryption::Pkcs1, |it| it == EncryptionPadding::Pkcs1) {
            if self.hash.is_some() || self.mgf1_hash.is_some() || self.label.is_some() {
                return Err(Failure::new(
                    "PKCS#1 v1.5 encryption has no hash and no label",
                    "leave out --hash, --mgf1-hash and --label, or use --padding oaep",
                ));
            }
            return Ok(Encryption::Pkcs1);
        }
        let hash =
            self.hash.map(Hash::from).or(Algorithm::Encryption(usual).hash()).unwrap_or_default();
        let label = read_hex(self.label.as_deref().unwrap_or_default()).map_err(|_| {
            Failure::new(
                "--label is not hex with two digits for each byte",
                "write the label's bytes in hex: the text abc is --label 616263",
            )
        })?;
        Ok(Oaep::new(hash).mgf1_hash(self.mgf1_hash.map_or(hash, Hash::from)).label(&label).into())
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum SigningPadding {
    Pss,
    Pkcs1,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct SigningArgs {
    /// The padding; pkcs1 is PKCS#1 v1.5, the default of OpenSSL and Java [default: pss, or as a JWK's alg says]
    #[arg(long, ignore_case = true)]
    padding: Option<SigningPadding>,

    /// The hash; sha1 is broken, and for old systems only [default: sha256, or the one that a JWK or an RSA-PSS key names]
    #[arg(long, value_name = "H", ignore_case = true)]
    hash: Option<HashName>,
}

impl SigningArgs {
    /// The padding that `key` is `meant` for, unless the flags ask for another.
    pub fn padding(&self, key: &PublicKey, meant: Option<Algorithm>) -> Outcome<Signing> {
        let padding = match meant {
            Some(Algorithm::Signing(meant)) if self.over(meant) == meant => meant,
            _ => self.over(Signing::for_key(key)),
        };
        padding.check(key).map_err(|error| match error.kind() {
            ErrorKind::Restricted => Failure::from(error).with_hint(
                "leave out --padding and --hash to follow the key, or use a plain RSA key",
            ),
            _ => error.into(),
        })?;
        // SHA-1 is never a default, even if the key's file names it.
        if padding.hash() == Hash::Sha1 && self.hash.is_none() {
            return Err(Failure::new(
                "the key names SHA-1, with which two messages can be made to share a signature",
                "use another key, or add --hash sha1 to use this one",
            ));
        }
        Ok(padding)
    }

    /// The padding that the flags choose, with `usual` for what they leave open.
    fn over(&self, usual: Signing) -> Signing {
        let hash = self.hash.map_or(usual.hash(), Hash::from);
        match (self.padding, usual) {
            (Some(SigningPadding::Pkcs1), _) | (None, Signing::Pkcs1(_)) => Signing::Pkcs1(hash),
            _ => Pss::new(hash).into(),
        }
    }
}
