//! Recognises input that was given as a ciphertext or a signature, but is something else.

use rsakit::format::KeyFile;

use super::text::{is_text, readings, token_algorithm};
use crate::commands::messages::algorithm::Algorithm;
use crate::failure::Failure;

/// A format's marker must start within this many bytes of the start of the input.
const HEAD_BYTES: usize = 40;

/// For each foreign format: the markers that identify it, its name, and a hint on what reads it. A
/// marker is looked for both in the raw file and after decoding it from base64 or hex.
const MARKED: [(&[&[u8]], &str, &str); 5] = [
    (
        &[b"SSHSIG"],
        "an SSH signature",
        "check it with `ssh-keygen -Y verify -f SIGNERS -I NAME -n file -s FILE < MESSAGE`, where \
        SIGNERS has a line of NAME and the signer's ssh-rsa key; a commit's has git after -n",
    ),
    (&[b"BEGIN PGP "], "an OpenPGP message or signature", "use gpg for it"),
    (&[b"age-encryption.org/"], "a file encrypted by age", "use age for it"),
    (
        &[b"Salted__"],
        "a file encrypted under a password, and not with RSA",
        "decrypt it with OpenSSL's enc command, giving the sender's cipher and options",
    ),
    (
        // The object identifiers of CMS's signed data and enveloped data.
        &[b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02", b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x03"],
        "a CMS message (PKCS#7, S/MIME)",
        "use OpenSSL's cms command for it",
    ),
];

/// An error that says what `raw` is, if it is recognised as something other than a `what`
/// ("ciphertext" or "signature"). `word` is the same input as bare text.
pub fn recognize(raw: &[u8], word: &str, what: &str) -> Option<Failure> {
    let named = |(it, hint): (&str, String)| {
        Failure::new(format!("this is {it}, where a bare RSA {what} is needed"), hint)
    };
    marked(raw, word).or_else(|| token(word)).or_else(|| key(raw)).map(named).or_else(|| {
        saved_as_text(raw, word).map(|how| {
            Failure::new(
                format!("the {what} is binary data that was {how}"),
                "have it written again: straight to a file by the program that makes it, or in base64",
            )
        })
    })
}

fn marked(raw: &[u8], word: &str) -> Option<(&'static str, String)> {
    let forms: Vec<Vec<u8>> = readings(word).chain([raw.to_vec()]).collect();
    let has = |mark: &&[u8]| {
        let head = |form: &Vec<u8>| form.windows(mark.len()).take(HEAD_BYTES).any(|it| it == *mark);
        forms.iter().any(head)
    };
    let (_, name, hint) = MARKED.iter().find(|(marks, ..)| marks.iter().any(has))?;
    Some((name, hint.to_string()))
}

fn token(word: &str) -> Option<(&'static str, String)> {
    let name = token_algorithm(word.as_bytes())?;
    if word.matches('.').count() > 2 {
        return Some((
            "an encrypted token (JWE)",
            "open it with `rsakit decrypt -k KEY FILE`".into(),
        ));
    }
    let hint = match Algorithm::named(&name) {
        Some(algorithm @ Algorithm::Signing(_)) => format!(
            "its third part signs the first two: `cut -d. -f3 FILE | rsakit verify -k KEY -s - {} \
            -m \"$(cut -d. -f1,2 FILE)\"` checks that, but none of its claims",
            algorithm.flags()
        ),
        _ => "it is not signed with RSA, so use a JWT library for it".into(),
    };
    Some(("a signed token (JWT)", hint))
}

fn key(raw: &[u8]) -> Option<(&'static str, String)> {
    let hint = "check the order of the files: the key's goes after -k";
    KeyFile::parse(raw).ok().map(|_| ("a key or a certificate", hint.into()))
}

/// If `raw` looks like binary data that was damaged by being saved as text, says how.
fn saved_as_text(raw: &[u8], word: &str) -> Option<&'static str> {
    // About half of all random bytes are outside ASCII, so such damage leaves many traces.
    let is_often = |count: usize| count >= 8 && count > raw.len() / 16;
    if is_text(word) {
        None
    } else if raw.starts_with(b"\xff\xfe") || raw.starts_with(b"\xfe\xff") {
        Some("saved as UTF-16 text, as > does in PowerShell")
    } else if is_often(raw.windows(2).filter(|pair| pair == b"\\x").count()) {
        Some("printed with \\x escapes, as Python prints bytes")
    } else {
        let others = str::from_utf8(raw).ok()?.chars().filter(|c| !c.is_ascii()).count();
        is_often(others).then_some("saved as UTF-8 text, which changes it")
    }
}
