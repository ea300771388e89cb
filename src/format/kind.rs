//! The formats that keys come in.

use std::fmt;
use std::str::FromStr;

use crate::{Error, ErrorKind};

/// A format of key files. rsakit reads all of them. An [`Encoder`](super::Encoder) writes all
/// except RFC 4716, certificate requests and OpenSSH certificates.
///
/// ```
/// use rsakit::format::Format;
///
/// assert_eq!("PKCS#12".parse(), Ok(Format::Pkcs12));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// PKCS#8, `BEGIN PRIVATE KEY`. Its public half is written as SPKI.
    #[default]
    Pkcs8,
    /// SubjectPublicKeyInfo, `BEGIN PUBLIC KEY`. It holds no private key.
    Spki,
    /// PKCS#1, `BEGIN RSA PRIVATE KEY` or `BEGIN RSA PUBLIC KEY`.
    Pkcs1,
    /// OpenSSH's private key file, or its `ssh-rsa` line.
    OpenSsh,
    /// A JSON Web Key, alone or in a set.
    Jwk,
    /// PuTTY's private key file. Versions 2 and 3 are read, and version 3 is written. A public key
    /// is written as an `ssh-rsa` line.
    Ppk,
    /// The SSH public key file of RFC 4716.
    Rfc4716,
    /// An X.509 certificate, alone or from a bundle. An [`Encoder`](super::Encoder) only copies
    /// existing certificates, and does not make new ones.
    Certificate,
    /// A PKCS#10 certificate request.
    Request,
    /// An OpenSSH certificate.
    OpenSshCertificate,
    /// A set of JSON Web Keys. When a set is read, each of its entries has the format
    /// [`Jwk`](Self::Jwk).
    JwkSet,
    /// PKCS#12, also called PFX: a private key with its certificates.
    Pkcs12,
    /// Lines of `name = value`, for n, e, d, p, q, dp, dq and qi.
    Numbers,
    /// The `RSAKeyValue` of .NET and XML signatures.
    Xml,
}

impl Format {
    const ALL: [Self; 14] = [
        Self::Pkcs8,
        Self::Spki,
        Self::Pkcs1,
        Self::OpenSsh,
        Self::Jwk,
        Self::Ppk,
        Self::Rfc4716,
        Self::Certificate,
        Self::Request,
        Self::OpenSshCertificate,
        Self::JwkSet,
        Self::Pkcs12,
        Self::Numbers,
        Self::Xml,
    ];

    /// The format's name for programs, such as `pkcs8`, which stays the same in every release.
    /// `Display` gives a name for people, such as `PKCS#8`.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Pkcs8 => ("pkcs8", "PKCS#8"),
            Self::Spki => ("spki", "SPKI"),
            Self::Pkcs1 => ("pkcs1", "PKCS#1"),
            Self::OpenSsh => ("openssh", "OpenSSH"),
            Self::Jwk => ("jwk", "JWK"),
            Self::Ppk => ("ppk", "PuTTY PPK"),
            Self::Rfc4716 => ("rfc4716", "RFC 4716"),
            Self::Certificate => ("x509-certificate", "X.509 certificate"),
            Self::Request => ("x509-request", "certificate request"),
            Self::OpenSshCertificate => ("openssh-certificate", "OpenSSH certificate"),
            Self::JwkSet => ("jwks", "JWK set"),
            Self::Pkcs12 => ("pkcs12", "PKCS#12"),
            Self::Numbers => ("numbers", "named numbers"),
            Self::Xml => ("xml", ".NET XML"),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().1)
    }
}

/// Accepts the name that [`Format::name`] or `Display` gives, ignoring case and punctuation.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = |name: &str| name.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase();
        let fits =
            |format: &Self| [format.names().0, format.names().1].map(plain).contains(&plain(text));
        Self::ALL.into_iter().find(fits).ok_or_else(|| {
            Error::new(ErrorKind::InvalidInput, "no key format has that name")
                .with_hint(format!("give one of {}", Self::ALL.map(Self::name).join(", ")))
        })
    }
}
