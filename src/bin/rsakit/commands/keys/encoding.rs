//! The flags that say how a key is written.

use clap::ValueEnum;
use rsakit::format::{Encoder, Format};

use crate::failure::{Failure, Outcome, warn};
use crate::output::Destination;

/// The registered values of `alg` that take an RSA key.
const ALGORITHMS: &str =
    "RS256 RS384 RS512 PS256 PS384 PS512 RSA-OAEP RSA-OAEP-256 RSA-OAEP-384 RSA-OAEP-512 RSA1_5";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    /// BEGIN PRIVATE KEY, or for a public key SPKI: BEGIN PUBLIC KEY
    #[value(alias = "pem")]
    Pkcs8,
    /// The same as pkcs8
    Spki,
    /// BEGIN RSA PRIVATE KEY or BEGIN RSA PUBLIC KEY
    Pkcs1,
    /// BEGIN OPENSSH PRIVATE KEY, or an ssh-rsa line
    #[value(alias = "ssh")]
    Openssh,
    /// A JSON Web Key
    Jwk,
    /// A set of JSON Web Keys, each with a kid
    Jwks,
    /// PuTTY's version 3, or for a public key an ssh-rsa line
    #[value(alias = "putty")]
    Ppk,
    /// A private key with its certificates, as in a .p12 or .pfx file
    #[value(alias = "pfx", alias = "p12")]
    Pkcs12,
    /// The key's certificate and its issuers, in PEM, from a file that has them
    #[value(alias = "certificate")]
    Certificates,
    /// Lines of name = value, in decimal
    Numbers,
    /// .NET's RSAKeyValue
    Xml,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The format to write [default: pkcs8, or an input's own when the output replaces it]
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<Name>,

    /// Write binary DER, not PEM (pkcs8 and pkcs1)
    #[arg(long)]
    der: bool,

    /// The key's comment (openssh and ppk) or friendly name (pkcs12)
    #[arg(long, value_name = "TEXT")]
    pub comment: Option<String>,

    /// The key's ID (jwk and jwks) [default in a set: its own, or its thumbprint]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub kid: Option<String>,

    /// The algorithm that the key is for, such as RS256 (jwk and jwks)
    #[arg(long, value_name = "NAME")]
    pub alg: Option<String>,

    /// Whether the key is for signatures or encryption (jwk and jwks)
    #[arg(long = "use", value_name = "USE", value_parser = ["sig", "enc"])]
    purpose: Option<String>,
}

impl Name {
    fn format(self) -> Format {
        match self {
            Name::Pkcs8 | Name::Spki => Format::Pkcs8,
            Name::Pkcs1 => Format::Pkcs1,
            Name::Openssh => Format::OpenSsh,
            Name::Jwk => Format::Jwk,
            Name::Jwks => Format::JwkSet,
            Name::Ppk => Format::Ppk,
            Name::Pkcs12 => Format::Pkcs12,
            Name::Certificates => Format::Certificate,
            Name::Numbers => Format::Numbers,
            Name::Xml => Format::Xml,
        }
    }
}

impl Args {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(Name::Pkcs8).format()
    }

    /// Makes `own`, the format of the file that is to be replaced, the format to write. It does
    /// nothing if `--format` was given.
    pub fn default_to(&mut self, own: Format) -> Outcome {
        if self.format.is_none() && own != Format::Spki {
            let name = Name::value_variants().iter().find(|name| name.format() == own);
            self.format = Some(*name.ok_or_else(|| {
                Failure::new(
                    format!("the file cannot keep its format, as the {own} format is only read"),
                    "choose another name for the output, or another format with --format",
                )
            })?);
        }
        Ok(())
    }

    /// Whether the output is PEM, and would be DER with `--der`.
    pub fn lacks_der(&self) -> bool {
        !self.der && matches!(self.format(), Format::Pkcs8 | Format::Pkcs1)
    }

    /// The flags that label a JWK, each with its value.
    pub fn labels(&self) -> [(&'static str, Option<&str>); 3] {
        [
            ("--kid", self.kid.as_deref()),
            ("--use", self.purpose.as_deref()),
            ("--alg", self.alg.as_deref()),
        ]
    }

    /// Whether `--format` was given.
    pub fn is_named(&self) -> bool {
        self.format.is_some()
    }

    /// Whether the user wrote `--format spki`, which suggests that they expect a public key.
    pub fn is_spki(&self) -> bool {
        self.format == Some(Name::Spki)
    }

    /// The usual extension for a private key's file in this format.
    pub fn extension(&self) -> &'static str {
        match self.format {
            _ if self.der => ".der",
            Some(Name::Openssh) => "",
            Some(Name::Jwk) => ".jwk",
            Some(Name::Jwks) => ".jwks",
            Some(Name::Ppk) => ".ppk",
            Some(Name::Numbers) => ".txt",
            Some(Name::Xml) => ".xml",
            _ => ".pem",
        }
    }

    pub fn can_protect(&self) -> bool {
        Encoder::new(self.format()).passphrase(b"any").validate().is_ok()
    }

    /// Whether the format has certificates in it.
    pub fn has_certificates(&self) -> bool {
        matches!(self.format(), Format::Pkcs12 | Format::Certificate)
    }

    /// Like [`converter`](Self::converter), but for a new key. It refuses the formats that need a
    /// certificate.
    pub fn encoder(&self, protect: bool) -> Outcome<Encoder<'_>> {
        if self.has_certificates() {
            return Err(Failure::new(
                "that format is for a key with a certificate, and a new key has none",
                "make the key in another format; once it has its certificate, as from `rsakit certificate`, convert it with --format pkcs12",
            ));
        }
        self.converter(protect)
    }

    /// Builds the encoder, and checks that the flags suit each other. If `protect` is set, the
    /// format must also be able to take a passphrase.
    pub fn converter(&self, protect: bool) -> Outcome<Encoder<'_>> {
        let check = |encoder: &Encoder<'_>, hint: &str| {
            encoder.validate().map_err(|error| Failure::from(error).with_hint(hint))
        };
        let mut encoder = Encoder::new(self.format()).der(self.der);
        check(&encoder, "leave out --der, or use --format pkcs8 or pkcs1")?;
        if protect {
            check(
                &encoder.clone().passphrase(b"any"),
                "use --format pkcs8 or openssh; ppk and pkcs12 take one too",
            )?;
        }
        if let Some(comment) = &self.comment {
            encoder = encoder.comment(comment);
            check(
                &encoder,
                "--comment takes one line of plain text, and goes with --format openssh, ppk or pkcs12",
            )?;
        }
        if let Some(kid) = &self.kid {
            encoder = encoder.key_id(kid);
        }
        if let Some(algorithm) = &self.alg {
            encoder = encoder.algorithm(algorithm);
        }
        if let Some(purpose) = &self.purpose {
            encoder = encoder.key_use(purpose);
        }
        if !matches!(self.format(), Format::Jwk | Format::JwkSet) {
            check(&encoder, "--kid, --alg and --use go with --format jwk or jwks")?;
        }
        encoder.validate()?;
        if self.alg.as_ref().is_some_and(|name| !ALGORITHMS.split(' ').any(|known| known == name)) {
            warn(format_args!("other programs know only these for an RSA key's alg: {ALGORITHMS}"));
        }
        Ok(encoder)
    }

    /// Refuses to write a binary format, DER or PKCS#12, to a terminal.
    pub fn check_destination(&self, destination: &Destination) -> Outcome {
        if (self.der || self.format() == Format::Pkcs12) && destination.is_terminal() {
            return Err(Failure::new(
                format!(
                    "{} is binary, and would garble the terminal",
                    if self.der { "DER" } else { "PKCS#12" }
                ),
                "name a file with -o, or redirect the output",
            ));
        }
        Ok(())
    }
}
