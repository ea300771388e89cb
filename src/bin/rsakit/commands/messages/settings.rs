//! The flags that choose a padding and its hashes.

use clap::ValueEnum;
use rsakit::for_command::spaced_hex;
use rsakit::scheme::{Encryption, Oaep, Pss, Signing};
use rsakit::{ErrorKind, Hash, PublicKey};

use crate::failure::{Failure, Outcome, warn};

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
    /// The padding; pkcs1 is PKCS#1 v1.5, for old systems only
    ///
    /// With pkcs1, a wrong key or a damaged ciphertext decrypts to noise and gives no error. An
    /// error would let whoever can send you ciphertexts decrypt any of them.
    #[arg(long, default_value = "oaep", ignore_case = true)]
    padding: EncryptionPadding,

    /// OAEP's hash [default: sha256]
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
    pub fn padding(&self) -> Outcome<Encryption> {
        if self.padding == EncryptionPadding::Pkcs1 {
            if self.hash.is_some() || self.mgf1_hash.is_some() || self.label.is_some() {
                return Err(Failure::new(
                    "PKCS#1 v1.5 encryption has no hash and no label",
                    "leave out --hash, --mgf1-hash and --label, or use --padding oaep",
                ));
            }
            return Ok(Encryption::Pkcs1);
        }
        let hash = self.hash.map_or(Hash::default(), Hash::from);
        let label =
            spaced_hex(self.label.as_deref().unwrap_or_default().as_bytes()).map_err(|_| {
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
    /// The padding; pkcs1 is PKCS#1 v1.5, the default of OpenSSL and Java
    #[arg(long, default_value = "pss", ignore_case = true)]
    padding: SigningPadding,

    /// The hash [default: sha256, or the one that an RSA-PSS key names]
    #[arg(long, value_name = "H", ignore_case = true)]
    hash: Option<HashName>,
}

impl SigningArgs {
    /// The padding, checked against the key.
    pub fn padding(&self, key: &PublicKey) -> Outcome<Signing> {
        let hash = self.hash.map_or(Signing::for_key(key).hash(), Hash::from);
        let padding = match self.padding {
            SigningPadding::Pss => Pss::new(hash).into(),
            SigningPadding::Pkcs1 => Signing::Pkcs1(hash),
        };
        padding.check(key).map_err(|error| match error.kind() {
            ErrorKind::Restricted => Failure::from(error).with_hint(
                "leave out --padding and --hash to follow the key, or use a plain RSA key",
            ),
            _ => error.into(),
        })?;
        if hash == Hash::Sha1 {
            warn("SHA-1 is broken for signatures: two messages can be made to share one");
        }
        Ok(padding)
    }
}
