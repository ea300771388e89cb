//! Files that rsakit recognises but does not read, and what the user can do about each.
//!
//! In the commands that the hints give, FILE is the user's file and NEW is one that rsakit reads.

use super::bytes::find;
use crate::{Error, ErrorKind};

pub(super) const PUTTYGEN: &str = "convert it with `puttygen FILE -O private-openssh -o NEW`";

/// The error for a file that is `what`.
pub(super) fn not_read(what: &str, hint: &str) -> Error {
    let cause = format!("this is {what}, which rsakit does not read");
    Error::new(ErrorKind::Unsupported, cause).with_hint(hint)
}

/// The error for a binary file that starts with `bytes`, if it is of one of these kinds.
pub(super) fn in_binary(bytes: &[u8]) -> Option<Error> {
    let (what, command) = match bytes {
        [0xfe, 0xed, 0xfe, 0xed, ..] | [0xce, 0xce, 0xce, 0xce, 0, ..] => (
            "a Java key store",
            "keytool -importkeystore -srckeystore FILE -destkeystore NEW -deststoretype PKCS12",
        ),
        [6, 2, 0, 0, _, _, _, _, b'R', b'S', b'A', ..] => {
            ("a Microsoft public key blob", "openssl rsa -pubin -inform MSBLOB -in FILE -out NEW")
        }
        [7, 2, 0, 0, _, _, _, _, b'R', b'S', b'A', ..] => {
            ("a Microsoft private key blob", "openssl rsa -inform MSBLOB -in FILE -out NEW")
        }
        [0x1e, 0xf1, 0xb5, 0xb0, ..] => (
            "a Microsoft PVK file",
            "openssl rsa -provider default -provider legacy -inform PVK -in FILE -out NEW",
        ),
        [0x3f, 0x6f, 0xf9, 0xeb, ..] => return Some(not_read("an ssh.com private key", PUTTYGEN)),
        _ => return None,
    };
    Some(not_read(what, &format!("convert it with `{command}`")))
}

/// The error for a `text` in which no key was found, if it is of one of these kinds.
pub(super) fn in_text(text: &[u8]) -> Option<Error> {
    let has = |mark: &str| find(text, mark).is_some();
    if has("Private-key-format:") {
        let hint = "its Modulus, PublicExponent and PrivateExponent are base64; give them as \"n\", \"e\" and \"d\" of a JSON object";
        Some(not_read("a DNSSEC private key file, as BIND writes them", hint))
    } else if has("Private-Key: (") || has("Public-Key: (") {
        let hint = "give the file that it describes, or make the output again without -noout";
        Some(not_read("a key as described by the output of openssl rsa -text, or its like", hint))
    } else {
        let hint = "decrypt it with the tool that made it, and give the JWK inside";
        // The base64 of {"alg":"PBES2.
        has("eyJhbGciOiJQQkVTMi").then(|| not_read("a JWK encrypted under a password", hint))
    }
}
