//! The flags that say how a key is written.

use std::str::FromStr;

use rsakit::format::{Encoder, Format};

use crate::failure::Outcome;
use crate::named::listing;

/// The registered values of `alg` that take an RSA key.
const ALGORITHMS: &str =
    "RS256 RS384 RS512 PS256 PS384 PS512 RSA-OAEP RSA-OAEP-256 RSA-OAEP-384 RSA-OAEP-512 RSA1_5";

/// The names that `--format` lists, each with its help. The library reads them.
const FORMATS: [(&str, &str); 12] = [
    ("pkcs8", "BEGIN PRIVATE KEY, or for a public key SPKI: BEGIN PUBLIC KEY"),
    ("pem", "The same, or a certificate's own, and always PEM, even under a name such as key.der"),
    ("pkcs1", "BEGIN RSA PRIVATE KEY or BEGIN RSA PUBLIC KEY"),
    ("openssh", "BEGIN OPENSSH PRIVATE KEY, or an ssh-rsa line"),
    ("jwk", "A JSON Web Key"),
    ("jwks", "A set of JSON Web Keys, each with a kid"),
    ("ppk", "PuTTY's version 3, or for a public key an ssh-rsa line"),
    ("numbers", "Lines of name = value, in decimal"),
    ("xml", ".NET's RSAKeyValue"),
    ("spki", "BEGIN PUBLIC KEY"),
    ("pkcs12", "A private key with its certificates, as in a .p12 or .pfx file"),
    ("certificates", "The key's certificate and its issuers, from a file that has them"),
];

/// Makes `--format` list only the formats of a new key: all but the last three of [`FORMATS`].
pub fn for_new_keys(format: clap::Arg) -> clap::Arg {
    format.help("The format to write [default: pkcs8]").value_parser(listing::<Name>(&FORMATS[..9]))
}

/// The value of `--format`.
#[derive(Clone, Copy)]
struct Name {
    format: Format,
    is_pem: bool,
}

impl FromStr for Name {
    type Err = rsakit::Error;

    fn from_str(text: &str) -> rsakit::Result<Self> {
        Ok(Self { format: text.parse()?, is_pem: text.eq_ignore_ascii_case("pem") })
    }
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The format to write [default: pkcs8; a certificate, or a file that is replaced, keeps its own]
    #[arg(long, value_name = "F", value_parser = listing::<Name>(&FORMATS))]
    format: Option<Name>,

    /// The format to write if `--format` names none.
    #[arg(skip)]
    pub default: Format,

    /// Write binary DER, not PEM (pkcs8, spki, pkcs1 and certificates)
    #[arg(long)]
    pub der: bool,

    /// The key's comment (openssh and ppk) or friendly name (pkcs12)
    #[arg(long, value_name = "TEXT")]
    pub comment: Option<String>,

    /// The key's ID (jwk and jwks) [default in a set: its own, or its thumbprint]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub kid: Option<String>,

    /// The algorithm that the key is for, such as RS256 (jwk and jwks)
    #[arg(long, value_name = "NAME", value_parser = Vec::from_iter(ALGORITHMS.split(' ')), hide_possible_values = true)]
    alg: Option<String>,

    /// Whether the key is for signatures or encryption (jwk and jwks)
    #[arg(long = "use", value_name = "USE", value_parser = ["sig", "enc"])]
    purpose: Option<String>,
}

impl Args {
    pub fn format(&self) -> Format {
        self.format.map_or(self.default, |name| name.format)
    }

    /// Keeps `format`, which holds more than a key, unless `--format` names a key's format. The name
    /// `pem` says only how it is encoded. A file that `is_replaced` already has its default.
    pub fn keep(&mut self, format: Format, is_replaced: bool) {
        match &mut self.format {
            Some(name) if name.is_pem => name.format = format,
            None if !is_replaced => self.default = format,
            _ => {}
        }
    }

    /// Whether `--format` was given.
    pub fn is_named(&self) -> bool {
        self.format.is_some()
    }

    /// Whether the format may be DER or PEM, and no flag has said which.
    pub fn may_be_der(&self) -> bool {
        use Format::{Certificate, Pkcs1, Pkcs8, Spki};
        let has_both = matches!(self.format(), Pkcs8 | Spki | Pkcs1 | Certificate);
        has_both && !self.der && self.format.is_none_or(|name| !name.is_pem)
    }

    /// The values of `--kid`, `--use` and `--alg`.
    pub fn labels(&self) -> Labels<'_> {
        [&self.kid, &self.purpose, &self.alg].map(Option::as_deref)
    }

    /// The usual extension for a private key's file in this format.
    pub fn extension(&self) -> &'static str {
        match self.format() {
            _ if self.der => ".der",
            Format::OpenSsh => "",
            Format::Jwk => ".jwk",
            Format::JwkSet => ".jwks",
            Format::Ppk => ".ppk",
            Format::Numbers => ".txt",
            Format::Xml => ".xml",
            _ => ".pem",
        }
    }

    /// The format in words, with PEM or DER where it may be either.
    pub fn describe(&self) -> String {
        match self.extension() {
            ".pem" => format!("{} (PEM)", self.format()),
            ".der" => format!("{} (DER)", self.format()),
            _ => self.format().to_string(),
        }
    }

    /// Whether the format has certificates in it.
    pub fn has_certificates(&self) -> bool {
        matches!(self.format(), Format::Pkcs12 | Format::Certificate)
    }

    /// Builds the encoder, and checks that the flags suit each other. If `protect` is set, the
    /// format must also be able to take a passphrase.
    pub fn encoder(&self, protect: bool) -> Outcome<Encoder<'_>> {
        let encoder = with_labels(Encoder::new(self.format()).der(self.der), self.labels());
        let encoder = self.comment.as_deref().into_iter().fold(encoder, Encoder::comment);
        encoder.validate()?;
        if protect {
            encoder.clone().passphrase(b"any").validate()?;
        }
        Ok(encoder)
    }

    /// Whether the output is DER or PKCS#12, and so is not text.
    pub fn is_binary(&self) -> bool {
        self.der || self.format() == Format::Pkcs12
    }
}

/// A `kid`, a `use` and an `alg`.
pub type Labels<'a> = [Option<&'a str>; 3];

pub fn with_labels<'a>(encoder: Encoder<'a>, [kid, purpose, alg]: Labels<'a>) -> Encoder<'a> {
    let encoder = kid.into_iter().fold(encoder, Encoder::key_id);
    let encoder = purpose.into_iter().fold(encoder, Encoder::key_use);
    alg.into_iter().fold(encoder, Encoder::algorithm)
}
