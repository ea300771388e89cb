//! Strips the wrapping from saved text, and decodes the hex or base64 that is left.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use rsakit::for_command::{spaced_hex, unwrap_text};
use serde_json::Value;

/// The chance that this many random bytes are all printable ASCII is below 2^-40.
pub const SURELY_TEXT_BYTES: usize = 32;

/// The lines that are not empty, without escapes, armour or indentation.
pub fn lines(bytes: &[u8]) -> Vec<String> {
    let text = unwrap_text(bytes);
    // `openssl dgst -hex` writes "SHA2-256(file)= " first.
    let text = text
        .rsplit_once(")= ")
        .map(|(_, hex)| hex.trim())
        .filter(|hex| hex.len() >= SURELY_TEXT_BYTES && is_text(hex))
        .unwrap_or(&text);
    let is_content = |line: &&str| {
        !line.is_empty() && !line.starts_with("-----BEGIN ") && !line.starts_with("-----END ")
    };
    text.split(['\n', '\r']).map(str::trim).filter(is_content).map(String::from).collect()
}

/// All the [`lines`] joined together and [`squeezed`].
pub fn bare_text(bytes: &[u8]) -> String {
    squeezed(&lines(bytes).concat())
}

/// `text` without white space, quotes, backslashes and invisible characters.
pub fn squeezed(text: &str) -> String {
    let is_invisible = |c: char| matches!(c, '\u{1a}' | '\u{200b}'..='\u{200f}');
    text.replace(|c: char| c.is_whitespace() || is_invisible(c) || is_wrapping(c), "")
}

/// Whether `c` is a quote, or the backslash that continues a line.
pub fn is_wrapping(c: char) -> bool {
    matches!(c, '"' | '\'' | '`' | '\\')
}

pub fn is_text(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_graphic())
}

/// The possible decodings of `word`: first as hex, and then as base64 in either alphabet, with or
/// without padding.
pub fn readings(word: &str) -> impl Iterator<Item = Vec<u8>> + use<> {
    let hex = spaced_hex(word.as_bytes()).ok().map(|bytes| bytes.to_vec());
    hex.into_iter().chain(base64(word))
}

fn base64(word: &str) -> Option<Vec<u8>> {
    let standard = word.trim_end_matches('=').replace('-', "+").replace('_', "/");
    BASE64_STANDARD_NO_PAD.decode(standard).ok()
}

/// The `alg` in the header of a compact JWE or JWS.
pub fn token_algorithm(token: &[u8]) -> Option<String> {
    let header = &token[..token.iter().position(|&byte| byte == b'.')?];
    let header: Value = serde_json::from_slice(&base64(str::from_utf8(header).ok()?)?).ok()?;
    header["alg"].as_str().map(String::from)
}
