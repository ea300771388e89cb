//! The formats that keys come in.

use std::fmt;

/// A format of key files. All are read; the first five are also written.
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
    /// PuTTY's private key file, version 2 or 3.
    Ppk,
    /// The SSH public key file of RFC 4716.
    Rfc4716,
    /// An X.509 certificate.
    Certificate,
    /// A PKCS#10 certificate request.
    Request,
    /// An OpenSSH certificate.
    OpenSshCertificate,
}

impl Format {
    /// A lasting name for programs, such as `pkcs8`. `Display` gives one for people.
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
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().1)
    }
}
