//! The one table of what is recognised and not read, and what to do about each.
//!
//! A command in a hint reads FILE and writes NEW, which rsakit can read.

use super::bytes::find;
use super::codec::radix::{Alphabet, decode_base64, read_hex};
use super::fault::no_key;
use crate::{Error, ErrorKind};

/// How a kind of file shows itself.
enum Sign {
    /// Its first bytes, where `?` is any byte.
    Start(&'static [u8]),
    /// A part of the label of its armour.
    Label(&'static str),
    /// Words in a text that holds no key.
    Words(&'static str),
    /// Words in the header of a JWE or JWT.
    Header(&'static str),
}

use Sign::{Header, Label, Start, Words};

pub(super) struct Foreign {
    what: &'static str,
    hint: &'static str,
    signs: &'static [Sign],
}

const PUTTYGEN: &str = "convert it with `puttygen FILE -O private-openssh -o NEW`";

pub(super) const OLD_PPK: Foreign =
    Foreign { what: "a PuTTY key in a version other than 2 or 3", hint: PUTTYGEN, signs: &[] };

pub(super) const CMS_MESSAGE: Foreign = Foreign {
    what: "a PKCS#7 or CMS message without certificates",
    hint: "open it with openssl cms; as the key, give the certificate or the key's own file",
    signs: &[],
};

pub(super) const PKCS12_FOR_A_KEY: Foreign = Foreign {
    what: "a PKCS#12 file under a public key, and not a passphrase",
    hint: "export it again with a passphrase",
    signs: &[],
};

const TABLE: &[Foreign] = &[
    Foreign {
        what: "a Java key store",
        hint: "convert it with `keytool -importkeystore -srckeystore FILE -destkeystore NEW -deststoretype PKCS12`",
        signs: &[Start(b"\xfe\xed\xfe\xed"), Start(b"\xce\xce\xce\xce\0")],
    },
    Foreign {
        what: "a Microsoft public key blob",
        hint: "convert it with `openssl rsa -pubin -inform MSBLOB -in FILE -out NEW`",
        signs: &[Start(b"\x06\x02\0\0????RSA")],
    },
    Foreign {
        what: "a Microsoft private key blob",
        hint: "convert it with `openssl rsa -inform MSBLOB -in FILE -out NEW`",
        signs: &[Start(b"\x07\x02\0\0????RSA")],
    },
    Foreign {
        what: "a Microsoft PVK file",
        hint: "convert it with `openssl rsa -provider default -provider legacy -inform PVK -in FILE -out NEW`",
        signs: &[Start(b"\x1e\xf1\xb5\xb0")],
    },
    Foreign {
        what: "a Microsoft CNG key blob",
        hint: "in .NET, load it with CngKey.Import, and save it with RSACng.ExportPkcs8PrivateKey or ExportSubjectPublicKeyInfo",
        signs: &[Start(b"RSA1??\0\0"), Start(b"RSA2??\0\0"), Start(b"RSA3??\0\0")],
    },
    Foreign {
        what: "an ssh.com (Tectia) private key",
        hint: PUTTYGEN,
        signs: &[Start(b"\x3f\x6f\xf9\xeb")],
    },
    Foreign {
        what: "a key for SSH protocol 1",
        hint: "that protocol is broken; make a new key",
        signs: &[Start(b"SSH PRIVATE KEY FILE")],
    },
    Foreign {
        what: "OpenPGP data",
        hint: "use gpg for it; its --export-ssh-key gives a public key that rsakit reads",
        signs: &[Label("PGP")],
    },
    Foreign {
        what: "a DNSSEC private key file, as BIND writes them",
        hint: "its Modulus, PublicExponent and PrivateExponent are base64; give them as \"n\", \"e\" and \"d\" of a JSON object",
        signs: &[Words("Private-key-format:")],
    },
    Foreign {
        what: "a key as described by the output of openssl rsa -text, or its like",
        hint: "give the file that it describes, or make the output again without -noout",
        signs: &[Words("Private-Key: ("), Words("Public-Key: (")],
    },
    Foreign {
        what: "a JWK encrypted under a password (a JWE with PBES2)",
        hint: "decrypt it with the tool that made it, and give the JWK inside",
        signs: &[Header("\"PBES2-"), Words("\"protected\":\"eyJhbGciOiJQQkVTMi")],
    },
    Foreign {
        what: "a JWT or JWE, and not a key",
        hint: "give the key that signed it or that it is for, such as its issuer's JWK set",
        signs: &[Header("\"alg\"")],
    },
];

impl Foreign {
    fn with(fits: impl Fn(&Sign) -> bool) -> Option<&'static Self> {
        TABLE.iter().find(|foreign| foreign.signs.iter().any(&fits))
    }

    pub(super) fn starting(bytes: &[u8]) -> Option<&'static Self> {
        let fits = |(wanted, byte): (&u8, &u8)| *wanted == b'?' || wanted == byte;
        Self::with(
            |sign| matches!(sign, Start(start) if bytes.len() >= start.len() && start.iter().zip(bytes).all(fits)),
        )
    }

    pub(super) fn labelled(label: &str) -> Option<&'static Self> {
        Self::with(|sign| matches!(sign, Label(part) if label.contains(part)))
    }

    pub(super) fn error(&self) -> Error {
        let cause = format!("this is {}, which rsakit does not read", self.what);
        Error::new(ErrorKind::Unsupported, cause).with_hint(self.hint)
    }
}

/// What a text that holds no key is, if it is anything known.
pub(super) fn in_text(text: &[u8]) -> Option<Error> {
    let (header, used) = decode_base64(text, Alphabet::Either, 4096);
    let is_token = text.get(used) == Some(&b'.');
    let foreign = Foreign::with(|sign| match sign {
        Words(words) => find(text, words).is_some(),
        Header(words) => is_token && find(&header, words).is_some(),
        Start(_) | Label(_) => false,
    });
    foreign.map(Foreign::error).or_else(|| bare_modulus(text))
}

/// One odd number in hex or base64, of a usual size for a key.
fn bare_modulus(text: &[u8]) -> Option<Error> {
    let text = text.trim_ascii();
    let text = text.strip_prefix(b"Modulus=").unwrap_or(text);
    let bytes = read_hex(text).ok().or_else(|| {
        let (bytes, used) = decode_base64(text, Alphabet::Either, usize::MAX);
        (used == text.len() && !text.contains(&b' ')).then_some(bytes)
    })?;
    let bytes = bytes.strip_prefix(&[0]).unwrap_or(&bytes);
    let bits = 8 * bytes.len();
    let fits =
        matches!(bytes, [0x80..=0xff, .., last] if last % 2 == 1) && bits.is_multiple_of(1024);
    fits.then(|| {
        no_key(format_args!(": this looks like a bare {bits}-bit modulus, with no exponent"),"if it is one, write a file of two lines: n = 0x and its hex digits, and e = its exponent, usually 65537",
        )
    })
}

/// The kind of a key in armour that has none of the known structures.
pub(super) fn raw_kind(label: &str, bytes: &[u8]) -> Option<&'static str> {
    const KINDS: [&str; 8] = ["Ed25519", "Ed448", "X25519", "X448", "EC", "ECDSA", "DSA", "SM2"];
    let is_named = |kind: &&str| label.split(' ').any(|word| word.eq_ignore_ascii_case(kind));
    KINDS.into_iter().find(is_named).or(match (bytes.first(), bytes.len()) {
        (Some(4), 65 | 97 | 133) | (Some(2 | 3), 33 | 49 | 67) => Some("a bare EC point"),
        (_, 32) => Some("32 bare bytes, as of Ed25519 or X25519"),
        _ => None,
    })
}
