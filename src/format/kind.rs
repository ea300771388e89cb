//! The formats that keys come in.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::by_name;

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

/// For each format: its name for programs, its name for people, and any others that it goes by. The
/// rows are in the order of the enum, which is used as an index.
const NAMES: [(Format, &[&str]); 14] = [
    (Format::Pkcs8, &["pkcs8", "PKCS#8", "pem"]),
    (Format::Spki, &["spki", "SPKI"]),
    (Format::Pkcs1, &["pkcs1", "PKCS#1"]),
    (Format::OpenSsh, &["openssh", "OpenSSH", "ssh"]),
    (Format::Jwk, &["jwk", "JWK"]),
    (Format::Ppk, &["ppk", "PuTTY PPK", "putty"]),
    (Format::Rfc4716, &["rfc4716", "RFC 4716"]),
    (
        Format::Certificate,
        &["x509-certificate", "X.509 certificate", "certificate", "certificates"],
    ),
    (Format::Request, &["x509-request", "certificate request"]),
    (Format::OpenSshCertificate, &["openssh-certificate", "OpenSSH certificate"]),
    (Format::JwkSet, &["jwks", "JWK set"]),
    (Format::Pkcs12, &["pkcs12", "PKCS#12", "pfx", "p12"]),
    (Format::Numbers, &["numbers", "named numbers"]),
    (Format::Xml, &["xml", ".NET XML"]),
];

impl Format {
    /// The format's name for programs, such as `pkcs8`, which stays the same in every release.
    /// `Display` gives a name for people, such as `PKCS#8`.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1[1])
    }
}

/// Accepts the name that [`Format::name`] or `Display` gives, or a usual one such as `pfx`,
/// ignoring case, hyphens and spaces.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name("key format", text, &NAMES)
    }
}
