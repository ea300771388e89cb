//! Files that rsakit recognises but does not read, and what the user can do about each.
//!
//! In the commands that the hints give, FILE is the user's file and NEW is one that rsakit reads.

use super::bytes::find;
use crate::{Error, ErrorKind};

/// A kind of file that is not read.
pub(super) struct Foreign {
    what: &'static str,
    hint: &'static str,
}

const PUTTYGEN: &str = "convert it with `puttygen FILE -O private-openssh -o NEW`";

pub(super) const OLD_PPK: Foreign =
    Foreign { what: "a PuTTY key in a version other than 2 or 3", hint: PUTTYGEN };

pub(super) const CMS_MESSAGE: Foreign = Foreign {
    what: "a PKCS#7 or CMS message without certificates",
    hint: "open it with openssl cms; as the key, give the certificate or the key's own file",
};

pub(super) const PKCS12_FOR_A_KEY: Foreign = Foreign {
    what: "a PKCS#12 file under a public key, and not a passphrase",
    hint: "export it again with a passphrase",
};

pub(super) const OPENPGP: Foreign = Foreign {
    what: "OpenPGP data",
    hint: "use gpg for it; its --export-ssh-key gives a public key that rsakit reads",
};

const JAVA: Foreign = Foreign {
    what: "a Java key store",
    hint: "convert it with `keytool -importkeystore -srckeystore FILE -destkeystore NEW -deststoretype PKCS12`",
};

const PUBLIC_BLOB: Foreign = Foreign {
    what: "a Microsoft public key blob",
    hint: "convert it with `openssl rsa -pubin -inform MSBLOB -in FILE -out NEW`",
};

const PRIVATE_BLOB: Foreign = Foreign {
    what: "a Microsoft private key blob",
    hint: "convert it with `openssl rsa -inform MSBLOB -in FILE -out NEW`",
};

const PVK: Foreign = Foreign {
    what: "a Microsoft PVK file",
    hint: "convert it with `openssl rsa -provider default -provider legacy -inform PVK -in FILE -out NEW`",
};

const SSH_COM: Foreign = Foreign { what: "an ssh.com (Tectia) private key", hint: PUTTYGEN };

const DNSSEC: Foreign = Foreign {
    what: "a DNSSEC private key file, as BIND writes them",
    hint: "its Modulus, PublicExponent and PrivateExponent are base64; give them as \"n\", \"e\" and \"d\" of a JSON object",
};

const DESCRIPTION: Foreign = Foreign {
    what: "a key as described by the output of openssl rsa -text, or its like",
    hint: "give the file that it describes, or make the output again without -noout",
};

const PROTECTED_JWK: Foreign = Foreign {
    what: "a JWK encrypted under a password (a JWE with PBES2)",
    hint: "decrypt it with the tool that made it, and give the JWK inside",
};

impl Foreign {
    /// The kind of binary file that starts with `bytes`, if it is one of these.
    pub(super) fn starting(bytes: &[u8]) -> Option<&'static Self> {
        match bytes {
            [0xfe, 0xed, 0xfe, 0xed, ..] | [0xce, 0xce, 0xce, 0xce, 0, ..] => Some(&JAVA),
            [6, 2, 0, 0, _, _, _, _, b'R', b'S', b'A', ..] => Some(&PUBLIC_BLOB),
            [7, 2, 0, 0, _, _, _, _, b'R', b'S', b'A', ..] => Some(&PRIVATE_BLOB),
            [0x1e, 0xf1, 0xb5, 0xb0, ..] => Some(&PVK),
            [0x3f, 0x6f, 0xf9, 0xeb, ..] => Some(&SSH_COM),
            _ => None,
        }
    }

    pub(super) fn error(&self) -> Error {
        let cause = format!("this is {}, which rsakit does not read", self.what);
        Error::new(ErrorKind::Unsupported, cause).with_hint(self.hint)
    }
}

/// The error for a `text` in which no key was found, if it is of one of these kinds.
pub(super) fn in_text(text: &[u8]) -> Option<Error> {
    let marks = [
        ("Private-key-format:", &DNSSEC),
        ("Private-Key: (", &DESCRIPTION),
        ("Public-Key: (", &DESCRIPTION),
        // The base64 of {"alg":"PBES2.
        ("eyJhbGciOiJQQkVTMi", &PROTECTED_JWK),
    ];
    marks.into_iter().find(|(mark, _)| find(text, mark).is_some()).map(|(_, kind)| kind.error())
}
