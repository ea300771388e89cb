//! Numbers that were meant as something else. No real key passes for one of these by chance.

use crate::format::asn1::plain::is_whole_key;
use crate::format::bytes::find;
use crate::format::fault::mistaken;
use crate::key::stored::Stored;
use crate::primality::trial::small_factor;
use crate::{BigUint, Result};

/// Fewer digits or bytes might be all hex, or all text, by chance.
const TELLING_LENGTH: usize = 64;

/// How people spell the usual exponent.
const SPELLINGS: [&str; 7] =
    ["65537", "10001", "010001", "00010001", "0x10001", "0x010001", "AQAB"];

const AS_LINES: &str =
    "write the numbers as lines of name = value, in decimal or with 0x before hex";

/// Refuses the text of a number that should be base64, and is plainly not.
pub(super) fn check_text(name: &str, text: &[u8]) -> Result<()> {
    let digits = text.strip_prefix(b"0x").unwrap_or(text);
    let all = |fits: fn(&u8) -> bool| {
        digits.iter().filter(|byte| fits(byte)).count() >= TELLING_LENGTH
            && digits.iter().all(|byte| fits(byte) || b": \r\n".contains(byte))
    };
    let what = match text {
        [b'{', ..] if find(text, "Buffer").is_some() => "one of Node's Buffer objects",
        [b'[', ..] => "an array",
        _ if all(u8::is_ascii_digit) => "in decimal",
        _ if all(u8::is_ascii_hexdigit) => "in hex",
        _ => return Ok(()),
    };
    Err(mistaken(format_args!("its \"{name}\" is {what}, where base64 belongs"), AS_LINES))
}

/// Refuses a modulus whose bytes are a file or text.
pub(super) fn check_modulus(name: &str, bytes: &[u8]) -> Result<()> {
    let bytes = bytes.strip_prefix(&[0]).unwrap_or(bytes);
    let is_text = bytes.len() >= TELLING_LENGTH
        && bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let what = if is_whole_key(bytes) {
        "a whole DER key"
    } else if bytes.starts_with(b"\0\0\x07ssh-rsa") {
        "a whole SSH key"
    } else if is_text && find(bytes, "-----BEGIN").is_some() {
        "a whole PEM key"
    } else if is_text {
        "digits or other text"
    } else {
        return Ok(());
    };
    let hint = "whatever wrote it encoded the wrong bytes; convert the original key with rsakit";
    Err(mistaken(format_args!("its \"{name}\" holds {what}, and not a modulus"), hint))
}

/// Refuses a public key's exponent if its base64 `text`, or the `bytes` of that, spell 65537.
pub(super) fn check_exponent(name: &str, text: &[u8], bytes: &[u8]) -> Result<()> {
    let spells = |text: &[u8]| SPELLINGS.iter().any(|usual| usual.as_bytes() == text.trim_ascii());
    let what = if spells(bytes) {
        "holds digits as text, and not the bytes of a number"
    } else if spells(text) && text.trim_ascii() != b"AQAB" {
        "is in hex or decimal, where base64 belongs"
    } else {
        return Ok(());
    };
    Err(mistaken(format_args!("its \"{name}\" {what}"), "the exponent 65537 is written AQAB"))
}

/// A warning if the modulus is plainly no key's, and would pass for one with its bytes reversed,
/// as .NET's `BigInteger` keeps them.
pub(super) fn byte_order(key: &Stored) -> Option<String> {
    let factor = |n: &BigUint| small_factor(n, 1000);
    let reversed = BigUint::from_bytes_le(&key.n.to_bytes_be());
    let small = factor(&key.n).filter(|_| factor(&reversed).is_none())?;
    Some(format!("its modulus is divisible by {small}: its bytes may be in reverse order"))
}
