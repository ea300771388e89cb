//! Why a key cannot be read, in words that name the cause and never quote its bytes.

use std::fmt::Display;

use crate::{Error, ErrorKind};

const COPY_AGAIN: &str = "copy the key again from its source, whole and unchanged";

pub(super) fn cut_short() -> Error {
    Error::new(ErrorKind::Malformed, "the key is cut short: its end, or a part of it, is missing")
        .with_hint(COPY_AGAIN)
}

pub(super) fn damaged(how: impl Display) -> Error {
    Error::new(ErrorKind::Malformed, format!("the key is damaged: {how}")).with_hint(COPY_AGAIN)
}

pub(super) fn misshapen() -> Error {
    damaged("its fields are not those of its format")
}

pub(super) fn stray_character() -> Error {
    damaged("its text has a character that does not belong there")
}

/// The kind of [`other_kind`]'s error, and of no other that a search of a file gives.
pub(super) const OTHER_KIND: ErrorKind = ErrorKind::InvalidInput;

pub(super) fn other_kind(kind: impl Display) -> Error {
    Error::new(OTHER_KIND, format!("this is not an RSA key: its kind is {kind}")).with_hint(
        "rsakit handles only RSA; give an RSA key, or use openssl or ssh-keygen for this one",
    )
}

/// `remedy` says how to have the key written again under a cipher that is supported.
pub(super) fn unsupported_protection(method: impl Display, remedy: &str) -> Error {
    let cause = format!("the key is protected with {method}, which is not supported");
    Error::new(ErrorKind::Unsupported, cause).with_hint(format!("protect it with AES: {remedy}"))
}

pub(super) fn passphrase_required() -> Error {
    Error::new(ErrorKind::PassphraseRequired, "the key is protected, and needs its passphrase")
        .with_hint("give the passphrase to PrivateKey::parse_with_passphrase or KeyFile::unlock")
}

pub(super) fn wrong_passphrase() -> Error {
    Error::new(ErrorKind::WrongPassphrase, "the passphrase is wrong").with_hint(
        "check it for typing errors and stray spaces; if it is right, the file is damaged",
    )
}

/// Files that may hold RSA keys, and that another tool must open.
#[derive(Clone, Copy)]
pub(super) enum Foreign {
    Pkcs12,
    Pkcs7,
    Xml,
    JavaKeyStore,
    Microsoft,
    OpenPgp,
    SshCom,
    Ssh1,
    OldPpk,
}

impl From<Foreign> for Error {
    fn from(foreign: Foreign) -> Self {
        let (what, hint) = match foreign {
            Foreign::Pkcs12 => (
                "a PKCS#12 file (.p12 or .pfx)",
                "take the key out with `openssl pkcs12 -in FILE -nocerts -out key.pem`",
            ),
            Foreign::Pkcs7 => (
                "a PKCS#7 or CMS file",
                "take its certificates out with `openssl pkcs7 -print_certs -in FILE`, adding `-inform DER` for a binary file",
            ),
            Foreign::Xml => (
                "a key in .NET XML",
                "in .NET, load it with FromXmlString and save it with ExportPkcs8PrivateKeyPem or ExportSubjectPublicKeyInfoPem",
            ),
            Foreign::JavaKeyStore => (
                "a Java key store",
                "make it PKCS#12 with `keytool -importkeystore`, then take the key out with `openssl pkcs12`",
            ),
            Foreign::Microsoft => (
                "a Microsoft key blob or PVK file",
                "convert it with `openssl rsa -inform MSBLOB -in FILE`, or `-inform PVK`",
            ),
            Foreign::OpenPgp => (
                "OpenPGP data",
                "use gpg for it; `gpg --export-ssh-key` gives a public key that rsakit reads",
            ),
            Foreign::SshCom => (
                "an ssh.com (Tectia) private key",
                "convert it with `puttygen FILE -O private-openssh -o key`",
            ),
            Foreign::Ssh1 => {
                ("a key for SSH protocol 1", "that protocol is broken; make a new key")
            }
            Foreign::OldPpk => (
                "a PuTTY key in a version other than 2 or 3",
                "convert it with `puttygen FILE -O private-openssh -o key`",
            ),
        };
        Error::new(ErrorKind::Unsupported, format!("this is {what}, which rsakit does not read"))
            .with_hint(hint)
    }
}
