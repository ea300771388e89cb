//! The likely reason for a bad signature. It uses only the public key, so it reveals no secret.

use rsakit::PublicKey;
use rsakit::scheme::Signing;

use super::algorithm::Algorithm;

/// A hint for a user who tries to encrypt with a private key and decrypt with a public one.
pub fn signature_note() -> &'static str {
    "what a private key \"encrypts\" is a signature, which the commands sign and verify make and \
    check; `openssl pkeyutl -verifyrecover -pubin -inkey KEY -in FILE` shows what a raw one holds"
}

/// A hint for a `signature` that did not verify with the padding that was `asked` for.
pub fn bad_signature(key: &PublicKey, asked: Signing, signature: &[u8]) -> String {
    match Signing::recognize(key, signature) {
        Some(found) if found == asked => "it looks made by this key for another message; even a \
            line ending counts, and a digest goes in --digest"
            .into(),
        Some(found) => {
            let flags = Algorithm::Signing(found).flags();
            format!("it looks like {found}; if you expect that, use {flags}")
        }
        None => "it is damaged, or was made with another key or with unusual settings, such as \
            MD5, SHA-3 or no hash"
            .into(),
    }
}
