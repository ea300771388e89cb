//! The flags that choose a padding and its hashes.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rsakit::format::text::read_hex;
use rsakit::scheme::{Encryption, Oaep, Pss, Signing};
use rsakit::{ErrorKind, Hash, PublicKey};

use super::algorithm::Algorithm;
use crate::failure::{Failure, Outcome};
use crate::named::{Named, names};

fn hashes() -> Named<Hash> {
    names(Hash::ALL.map(Hash::name))
}

/// Parses `--padding`, which is `usual` or `pkcs1`, into whether it is the latter.
fn is_pkcs1(usual: &'static str) -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new([usual, "pkcs1"]).map(|name| name.eq_ignore_ascii_case("pkcs1"))
}

#[derive(clap::Args)]
#[group(skip)]
pub struct EncryptionArgs {
    /// The padding; pkcs1 is PKCS#1 v1.5, for old systems only [default: oaep]
    ///
    /// With pkcs1, a wrong key or a damaged ciphertext decrypts to noise and gives no error. An
    /// error would let whoever can send you ciphertexts decrypt any of them.
    #[arg(long = "padding", value_name = "PADDING", value_parser = is_pkcs1("oaep"), ignore_case = true)]
    is_pkcs1: Option<bool>,

    /// OAEP's hash [default: sha256, or as a JWK's alg says]
    #[arg(long, value_name = "H", value_parser = hashes())]
    hash: Option<Hash>,

    /// The hash in OAEP's mask; Java's default is sha1 [default: the same as --hash]
    #[arg(long, value_name = "H", value_parser = hashes())]
    mgf1_hash: Option<Hash>,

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

    /// The padding that the flags choose, with `usual` for what they leave open. PKCS#1 v1.5 is
    /// never a default, since with it a wrong key gives noise and no error.
    fn over(&self, usual: Encryption) -> Outcome<Encryption> {
        if self.is_pkcs1 == Some(true) {
            if self.hash.is_some() || self.mgf1_hash.is_some() || self.label.is_some() {
                return Err(Failure::new(
                    "PKCS#1 v1.5 encryption has no hash and no label",
                    "leave out --hash, --mgf1-hash and --label, or use --padding oaep",
                ));
            }
            return Ok(Encryption::Pkcs1);
        }
        let usual_hash = Hash::ALL.into_iter().find(|&hash| usual == Oaep::new(hash).into());
        let hash = self.hash.or(usual_hash).unwrap_or_default();
        let label = read_hex(self.label.as_deref().unwrap_or_default()).map_err(|_| {
            Failure::new(
                "--label is not hex with two digits for each byte",
                "write the label's bytes in hex: the text abc is --label 616263",
            )
        })?;
        Ok(Oaep::new(hash).mgf1_hash(self.mgf1_hash.unwrap_or(hash)).label(&label).into())
    }
}

#[derive(clap::Args)]
#[group(skip)]
pub struct SigningArgs {
    /// The padding; pkcs1 is PKCS#1 v1.5, the default of OpenSSL and Java [default: pss, or as a JWK's alg says]
    #[arg(long = "padding", value_name = "PADDING", value_parser = is_pkcs1("pss"), ignore_case = true)]
    is_pkcs1: Option<bool>,

    /// The hash; sha1 is broken, and for old systems only [default: sha256, or the one that a JWK or an RSA-PSS key names]
    #[arg(long, value_name = "H", value_parser = hashes())]
    hash: Option<Hash>,
}

impl SigningArgs {
    /// The padding that `key` is `meant` for, unless the flags ask for another.
    pub fn padding(&self, key: &PublicKey, meant: Option<Algorithm>) -> Outcome<Signing> {
        let padding = match meant {
            Some(Algorithm::Signing(meant)) if self.over(meant) == meant => meant,
            _ => self.over(Signing::for_key(key)),
        };
        let hint = "leave out --padding and --hash to follow the key, or use a plain RSA key";
        padding.check(key).map_err(|it| Failure::hinting(it, ErrorKind::Restricted, hint))?;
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
        let hash = self.hash.unwrap_or(usual.hash());
        let is_pkcs1 = self.is_pkcs1.unwrap_or(matches!(usual, Signing::Pkcs1(_)));
        if is_pkcs1 { Signing::Pkcs1(hash) } else { Pss::new(hash).into() }
    }
}
