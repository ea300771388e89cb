//! Recognises input that was given as a ciphertext or a signature, but is something else.

use rsakit::format::{KeyFile, text};

use crate::failure::Failure;

/// A format's mark must start within this many bytes of the start of the input.
const HEAD_BYTES: usize = 40;

/// For each foreign format: the mark that identifies it, its name, and a hint on what reads it.
const MARKED: [(&[u8], &str, &str); 4] = [
    (
        b"SSHSIG",
        "an SSH signature",
        "check it with `ssh-keygen -Y verify -f SIGNERS -I NAME -n file -s FILE < MESSAGE`, where \
        SIGNERS has a line of NAME and the signer's ssh-rsa key; a commit's has git after -n",
    ),
    (b"BEGIN PGP ", "an OpenPGP message or signature", "use gpg for it"),
    (b"Salted__", "a file encrypted under a password", "use OpenSSL's enc command for it"),
    // The start of the object identifiers of CMS's kinds of content.
    (b"\x2a\x86\x48\x86\xf7\x0d\x01\x07", "a CMS message", "use OpenSSL's cms command for it"),
];

const JWT_HINT: &str = "for RS256, `cut -d. -f3 FILE | rsakit verify -k KEY -s - --padding pkcs1 \
    -m \"$(cut -d. -f1,2 FILE)\"` checks its signature, but none of its claims";

/// An error that says what the file `saved` is, if it is recognised as something other than a
/// `what` ("ciphertext" or "signature"). `decoded` is the same file without its base64 or hex.
pub fn recognize(saved: &[u8], decoded: &[u8], what: &str) -> Option<Failure> {
    let has =
        |bytes: &[u8], mark: &[u8]| bytes.windows(mark.len()).take(HEAD_BYTES).any(|it| it == mark);
    let marked = MARKED.iter().find(|(mark, ..)| has(saved, mark) || has(decoded, mark));
    let word = text::unwrap(saved);
    // A token starts with JSON in base64, and its count of dots tells its kind.
    let dots = if word.starts_with("ey") { word.matches('.').count() } else { 0 };
    let (name, hint) = match marked {
        Some(&(_, name, hint)) => (name, hint),
        None if dots == 2 => ("a JWT", JWT_HINT),
        None if dots == 4 => ("a JWE", "open it with `rsakit decrypt -k KEY FILE`"),
        None if KeyFile::parse(saved).is_ok() => {
            ("a key or a certificate", "check the order of the files: the key's goes after -k")
        }
        None if matches!(saved, [0xff, 0xfe, ..] | [b'b', b'\'', ..]) && !word.is_ascii() => (
            "binary data that PowerShell saved as UTF-16 text, or that Python printed",
            "have it written again: straight to a file by the program that makes it, or in base64",
        ),
        None => return None,
    };
    Some(Failure::new(format!("this is {name}, where a bare RSA {what} is needed"), hint))
}
