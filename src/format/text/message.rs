//! Ciphertexts, signatures and tokens as people keep them. All of these are public, so nothing here
//! is wiped or constant-time.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};

use super::unescape::unescape;
use crate::format::codec::encoding::decode;
use crate::format::codec::radix::read_hex;
use crate::{Error, ErrorKind, Result};

/// The chance that this many random bytes are all printable ASCII is below 2^-40.
const SURELY_TEXT_BYTES: usize = 32;

/// Recovers one word, such as base64 or a token, from the text that carried it. It undoes UTF-16,
/// wrapping, quoting, armour, and the escapes of JSON, URLs and HTML. Do not use it for secrets.
///
/// ```
/// assert_eq!(rsakit::format::text::unwrap(b"\"ab%2B\n  c\\/=\",\n"), "ab+c/=");
/// ```
pub fn unwrap(saved: &[u8]) -> String {
    // This keeps a long token quick, wrapped or not. With no early exit, the compiler can use vectors.
    let is_plain = |byte: &u8| {
        byte.is_ascii_alphanumeric() | matches!(byte, b'_' | b'-' | b'.' | b'\r' | b'\n')
    };
    if saved.iter().fold(true, |all, byte| all & is_plain(byte))
        && let Ok(text) = str::from_utf8(saved)
    {
        return text.lines().collect::<String>().replace('\r', "");
    }
    let is_invisible = |c: char| matches!(c, '\u{1a}' | '\u{200b}'..='\u{200f}');
    let is_wrapping = |c: char| c.is_whitespace() || is_invisible(c) || "\"'`\\".contains(c);
    lines(saved).concat().replace(is_wrapping, "")
}

/// Reads a ciphertext or signature for a key of `size` bytes. It may be raw, or in base64,
/// base64url or hex in any form that [`unwrap`] undoes, or the only string of its size in JSON.
///
/// Bytes of another length are returned too. Decrypting or verifying them then explains the length.
///
/// # Errors
///
/// If `saved` is text that does not decode, or JSON in which no string fits, or several do.
///
/// ```
/// let key = rsakit::PrivateKey::generate(2048)?;
/// let hex: String = key.sign(b"hello")?.iter().map(|byte| format!("{byte:02x}")).collect();
/// let signature = rsakit::format::text::read_block(hex.as_bytes(), key.public_key().size())?;
/// key.public_key().verify(b"hello", &signature)?;
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn read_block(saved: &[u8], size: usize) -> Result<Vec<u8>> {
    let word = unwrap(saved);
    let is_binary = !word.bytes().all(|byte| byte.is_ascii_graphic());
    let raw = match saved.split_at_checked(size) {
        Some((block, b"\n" | b"\r\n")) => block,
        _ => saved,
    };
    if let Some(block) = fitting(saved, size) {
        Ok(block)
    } else if raw.len() == size && (is_binary || word.len() < SURELY_TEXT_BYTES) {
        Ok(raw.to_vec())
    } else if word.starts_with(['{', '[']) && word.ends_with(['}', ']']) {
        only_string(&decode(saved), size)
    } else if is_binary {
        Ok(raw.to_vec())
    } else {
        // Hex that lost a digit may pass for base64, of a length that would only mislead.
        let is_odd_hex = word.len() % 2 == 1 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
        with_pluses(saved, &word, size)
            .or_else(|| joined_blocks(saved, &word, size))
            .or_else(|| decodings(&word).find(|_| !is_odd_hex))
            .ok_or_else(|| not_a_block(&word, size))
    }
}

/// The lines of `saved` that hold content, without escapes, outer quotes, armour or indentation.
fn lines(saved: &[u8]) -> Vec<String> {
    // Markdown's backticks go first, as PowerShell's escapes start with the same character.
    let text = decode(saved);
    let text = text.trim();
    let text = text.strip_prefix('`').and_then(|it| it.strip_suffix('`')).unwrap_or(text);
    let plain = unescape(text.as_bytes());
    let mut inside = plain.as_ref().map_or(text.as_bytes(), |plain| plain).trim_ascii();
    // With the quotes go the prefixes of Python and C#, and the comma or semicolon after them.
    while let [b'b' | b'u' | b'r' | b'@', open @ (b'"' | b'\''), rest @ ..]
    | [open @ (b'"' | b'\'' | b'`'), rest @ ..] = inside
        && let [within @ .., close, b',' | b';'] | [within @ .., close] = rest
        && open == close
    {
        inside = within.trim_ascii();
    }
    let text = String::from_utf8_lossy(inside);
    // `openssl dgst -hex` writes "SHA2-256(file)= " first.
    let is_text = |rest: &&str| rest.len() >= SURELY_TEXT_BYTES && rest.is_ascii();
    let text = text.rsplit(")= ").next().filter(is_text).unwrap_or(&text);
    let is_armour = |line: &str| line.starts_with("-----BEGIN ") || line.starts_with("-----END ");
    let lines = text.split(['\n', '\r']).map(str::trim);
    lines.filter(|line| !line.is_empty() && !is_armour(line)).map(String::from).collect()
}

/// What `word` decodes to: first as hex, and then as base64 in either alphabet.
fn decodings(word: &str) -> impl Iterator<Item = Vec<u8>> + use<> {
    let standard = word.trim_end_matches('=').replace('-', "+").replace('_', "/");
    let hex = read_hex(word).ok().map(|bytes| bytes.to_vec());
    hex.into_iter().chain(BASE64_STANDARD_NO_PAD.decode(standard))
}

/// The block of `size` bytes that `text` encodes. It may be encoded twice, as happens when the
/// output of `rsakit sign` is piped into `base64`.
fn fitting(text: impl AsRef<[u8]>, size: usize) -> Option<Vec<u8>> {
    let once = |text: &[u8]| decodings(&unwrap(text)).find(|bytes| bytes.len() == size);
    once(text.as_ref()).or_else(|| decodings(&unwrap(text.as_ref())).find_map(|inner| once(&inner)))
}

/// The block in `json`, if exactly one of its strings holds one.
fn only_string(json: &str, size: usize) -> Result<Vec<u8>> {
    let mut blocks = json.split('"').filter_map(|string| fitting(string, size));
    let (count, hint) = match (blocks.next(), blocks.next()) {
        (Some(block), None) => return Ok(block),
        (None, _) => ("none", "check the file and the key; save a list of bytes raw, or in base64"),
        _ => ("more than one", "give the string that you mean by itself"),
    };
    let cause = format!("this is JSON, and {count} of its strings has this key's {size} bytes");
    Err(Error::new(ErrorKind::Malformed, cause).with_hint(hint))
}

/// The block in base64 whose every `+` became a space, as happens in a URL or a web form. A space
/// at the start or end of a line may be indentation or a lost plus, so both are tried.
fn with_pluses(saved: &[u8], word: &str, size: usize) -> Option<Vec<u8>> {
    let texts = [lines(saved).concat(), decode(saved).to_string()];
    let block = texts.iter().find_map(|text| fitting(text.replace(' ', "+"), size));
    block.filter(|_| !word.contains(['+', '-', '_']))
}

/// All the bytes of several whole blocks, each ended by base64's padding or by a line break.
fn joined_blocks(saved: &[u8], word: &str, size: usize) -> Option<Vec<u8>> {
    let padded = word.split('=').filter(|part| !part.is_empty()).map(String::from).collect();
    let blocks = |parts: Vec<String>| parts.iter().map(|part| fitting(part, size)).collect();
    [padded, lines(saved)].into_iter().find_map(blocks).map(|all: Vec<_>| all.concat())
}

fn not_a_block(word: &str, size: usize) -> Error {
    let (count, base64) = (word.trim_end_matches('=').len(), size + size.div_ceil(3));
    let cause = format!(
        "this text of {count} characters is not whole base64 or hex, in which this key's {size} \
        bytes take {base64} or {}",
        2 * size
    );
    Error::new(ErrorKind::Malformed, cause)
        .with_hint("check that this is the right file, copied whole with any leading zero")
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_carrier_gives_the_same_text() {
        for carried in [
            "b/+c=",
            " b'b/+c=\\n'\n",
            r#""b\/\u002Bc=","#,
            "b%2F%2Bc%3D",
            "b%252F%252Bc%253D",
            r#""\"b'b/&#43;c='\"""#,
            "\u{feff}\u{201c}b/+c=\u{201d}",
        ] {
            assert_eq!(super::unwrap(carried.as_bytes()), "b/+c=", "{carried}");
        }
    }
}
