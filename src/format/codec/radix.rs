//! Base64 and hex for secrets. Digits are converted by arithmetic and not by a table, so that no
//! digit's value decides a branch or an address.

use base64ct::Encoding;
use zeroize::Zeroizing;

use super::encoding::decode;
use crate::format::bytes::Secret;
use crate::secret::secrecy::declassify;
use crate::{Error, ErrorKind, Result};

/// Which characters count as digits of base64.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Alphabet {
    Standard,
    /// The standard alphabet, and also the `-` and `_` of base64url.
    Either,
}

/// For the digits `low..=high`, whose values start at `first`: the value of `byte` plus 1 if it is
/// among them, and otherwise 0.
fn in_range(byte: u8, low: u8, high: u8, first: i16) -> i16 {
    let (above, below) = (i16::from(byte) - i16::from(low), i16::from(high) - i16::from(byte));
    !((above | below) >> 15) & (first + above + 1)
}

/// The digit's value, given the sum of [`in_range`] over all the ranges of an alphabet.
fn digit(sum: i16) -> Option<u8> {
    // Whether a byte is a digit may be public: it shows only the layout of the file.
    declassify(sum != 0).then_some((sum - 1) as u8)
}

impl Alphabet {
    #[inline]
    fn value(self, byte: u8) -> Option<u8> {
        let url = in_range(byte, b'-', b'-', 62) + in_range(byte, b'_', b'_', 63);
        digit(
            in_range(byte, b'A', b'Z', 0)
                + in_range(byte, b'a', b'z', 26)
                + in_range(byte, b'0', b'9', 52)
                + in_range(byte, b'+', b'+', 62)
                + in_range(byte, b'/', b'/', 63)
                + if self == Self::Either { url } else { 0 },
        )
    }

    #[inline]
    pub(in crate::format) fn has(self, byte: u8) -> bool {
        self.value(byte).is_some()
    }
}

/// Whether `byte` is one that wrapping, quoting or commenting puts between lines of base64.
pub(in crate::format) fn is_filler(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b"\"'`,>#*|".contains(&byte)
}

/// Decodes the base64 that starts `text`, skipping any [filler](is_filler), until it ends or has
/// given `limit` bytes. Also returns how many bytes of `text` that took, padding included.
pub(in crate::format) fn decode_base64(
    text: &[u8],
    alphabet: Alphabet,
    limit: usize,
) -> (Secret, usize) {
    let wanted = limit.saturating_mul(4).div_ceil(3);
    // Count the digits first, so that the buffer is allocated once, at its full size.
    let (mut digits, mut end) = (0, 0);
    for (i, &byte) in text.iter().enumerate() {
        if digits == wanted || (byte == b'-' && text[i..].starts_with(b"-----")) {
            break;
        } else if alphabet.has(byte) {
            (digits, end) = (digits + 1, i + 1);
        } else if !is_filler(byte) {
            break;
        }
    }
    let mut bytes = Zeroizing::new(Vec::with_capacity(digits * 3 / 4));
    let (mut pending, mut bits) = (0u32, 0);
    for value in text[..end].iter().filter_map(|&byte| alphabet.value(byte)) {
        (pending, bits) = (pending << 6 | u32::from(value), bits + 6);
        if bits >= 8 {
            bits -= 8;
            bytes.push((pending >> bits) as u8);
        }
    }
    (bytes, end + text[end..].iter().take_while(|&&byte| byte == b'=').count())
}

/// Decodes text that must hold nothing but standard base64 and filler.
pub(in crate::format) fn decode_all_base64(text: &[u8]) -> Option<Secret> {
    let (bytes, end) = decode_base64(text, Alphabet::Standard, usize::MAX);
    (!text[end..].iter().any(u8::is_ascii_alphanumeric)).then_some(bytes)
}

pub(in crate::format) fn encode_base64<E: Encoding>(bytes: &[u8]) -> Secret {
    let mut text = Zeroizing::new(vec![0; E::encoded_len(bytes)]);
    E::encode(bytes, &mut text).expect("the buffer has the encoded length");
    text
}

pub(in crate::format) fn encode_hex(bytes: &[u8]) -> Secret {
    let mut text = Zeroizing::new(vec![0; 2 * bytes.len()]);
    base16ct::lower::encode(bytes, &mut text).expect("the buffer has the encoded length");
    text
}

/// Decodes text that must be all pairs of hex digits.
pub(in crate::format) fn decode_hex(text: &[u8]) -> Option<Secret> {
    let mut bytes = Zeroizing::new(vec![0; text.len() / 2]);
    base16ct::mixed::decode(text, &mut bytes).ok()?;
    Some(bytes)
}

/// Reads hex as people write it: maybe after `0x`, and grouped by white space, colons or hyphens.
/// The bytes are wiped on drop.
///
/// # Errors
///
/// If the text has any other character, or an odd number of digits.
///
/// ```
/// assert_eq!(*rsakit::format::text::read_hex("A1:b2")?, [0xa1, 0xb2]);
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn read_hex(text: impl AsRef<[u8]>) -> Result<Zeroizing<Vec<u8>>> {
    let mut digits = decode(text.as_ref());
    digits.retain(|c| !c.is_whitespace() && c != ':' && c != '-');
    let ([b'0', b'x' | b'X', digits @ ..] | digits) = digits.as_bytes();
    decode_hex(digits).ok_or_else(|| {
        let cause = match digits.iter().all(u8::is_ascii_hexdigit) {
            true => format!("the hex has {} digits, an odd number", digits.len()),
            false => "the text has a character that is not a hex digit".into(),
        };
        Error::new(ErrorKind::Malformed, cause).with_hint("give two hex digits for each byte")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_may_be_grouped_but_not_halved() {
        for text in ["0xA1b2", " a1:b2\r\n", "A1-B2", "a\u{a0}1 b2"] {
            assert_eq!(*read_hex(text).unwrap(), [0xa1, 0xb2]);
        }
        assert!(read_hex("a1 b").unwrap_err().to_string().contains("3 digits"));
        assert!(read_hex("a1g2").unwrap_err().to_string().contains("not a hex digit"));
    }

    #[test]
    fn every_byte_has_its_value_in_the_alphabets() {
        let standard = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        for byte in 0..=255 {
            let value = standard.iter().position(|&digit| digit == byte).map(|i| i as u8);
            let url = b"-_".iter().position(|&digit| digit == byte).map(|i| 62 + i as u8);
            assert_eq!(Alphabet::Standard.value(byte), value);
            assert_eq!(Alphabet::Either.value(byte), value.or(url));
            let hex = decode_hex(&[b'0', byte]).map(|bytes| u32::from(bytes[0]));
            assert_eq!(hex, char::from(byte).to_digit(16));
        }
    }
}
