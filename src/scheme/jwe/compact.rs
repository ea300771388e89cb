//! The compact form: header, encrypted key, nonce, ciphertext and tag in base64url, joined by dots.

use std::ops::Range;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use zeroize::Zeroizing;

use super::content::{Envelope, GCM_TAG_BYTES};
use super::fault::{check_length, malformed};
use super::header::Header;
use crate::{Error, ErrorKind, Result};

/// For any part but the ciphertext. It leaves a header room for a chain of certificates.
const MAX_PART_CHARS: usize = 64 << 10;

/// How much is encoded at a time: a multiple of 3, so that the pieces join up.
const PIECE_BYTES: usize = 48 << 10;

pub(super) struct Parts<'a> {
    pub(super) header: Header,
    pub(super) sealed_key: Vec<u8>,
    pub(super) envelope: Envelope<'a>,
    encoded_body: &'a [u8],
}

impl<'a> Parts<'a> {
    pub(super) fn parse(token: &'a [u8]) -> Result<Self> {
        let token = token.trim_ascii();
        if token.starts_with(b"{") {
            let cause = "this is JSON, and a JWE is supported only in its compact form";
            return Err(Error::new(ErrorKind::Unsupported, cause)
                .with_hint("ask the sender for the compact form: five parts joined by dots"));
        }
        // From both ends, so that the long part is not searched.
        let is_dot = |byte: &u8| *byte == b'.';
        let parts: Vec<&[u8]> = token.splitn(4, is_dot).collect();
        let [encoded_header, sealed_key, nonce, rest] = parts[..] else {
            return Err(wrong_count(token));
        };
        let dot = rest.iter().rposition(is_dot).ok_or_else(|| wrong_count(token))?;
        let (encoded_body, tag) = (&rest[..dot], &rest[dot + 1..]);
        if encoded_body.contains(&b'.') {
            return Err(wrong_count(token));
        }
        let header: Header = Header::parse(&decode("header", encoded_header)?)?;
        let sealed_key: Vec<u8> = decode("encrypted key", sealed_key)?;
        let envelope = Envelope {
            header: encoded_header,
            nonce: decode_exactly("initialization vector", nonce, header.cipher.nonce_length)?,
            tag: decode_exactly("tag", tag, header.cipher.tag_length)?,
        };
        Ok(Self { header, sealed_key, envelope, encoded_body })
    }

    /// The ciphertext, in memory that is fit to hold the message.
    pub(super) fn body(&self) -> Result<Zeroizing<Vec<u8>>> {
        let chars = self.encoded_body.len();
        let length = chars - chars.div_ceil(4);
        check_length(length.saturating_sub(self.header.cipher.padding))?;
        let mut body = Zeroizing::new(zeros(length)?);
        BASE64.decode_slice(self.encoded_body, &mut body).map_err(|_| not_base64("ciphertext"))?;
        Ok(body)
    }
}

/// A token in one buffer, whose ciphertext is made at the end of its own place and encoded there.
pub(super) struct Draft {
    bytes: Vec<u8>,
    header_chars: usize,
    /// Where the encoded ciphertext begins.
    start: usize,
    body: Range<usize>,
}

impl Draft {
    pub(super) fn new(
        header: &[u8],
        sealed_key: &[u8],
        nonce: &[u8],
        length: usize,
    ) -> Result<Self> {
        let front = [header, sealed_key, nonce].map(|part| BASE64.encode(part) + ".").concat();
        let end = front.len() + chars(length);
        let mut bytes = zeros(end + 1 + chars(GCM_TAG_BYTES))?;
        bytes[..front.len()].copy_from_slice(front.as_bytes());
        let (header_chars, start) = (chars(header.len()), front.len());
        Ok(Self { bytes, header_chars, start, body: end - length..end })
    }

    pub(super) fn header_and_body(&mut self) -> (&[u8], &mut [u8]) {
        let (front, body) = self.bytes[..self.body.end].split_at_mut(self.body.start);
        (&front[..self.header_chars], body)
    }

    pub(super) fn finish(mut self, tag: &[u8; GCM_TAG_BYTES]) -> String {
        // The text gains on the bytes by a third of what is read, which is the lead that they have.
        let mut written = self.start;
        let mut text = String::new();
        for from in self.body.clone().step_by(PIECE_BYTES) {
            text.clear();
            BASE64
                .encode_string(&self.bytes[from..self.body.end.min(from + PIECE_BYTES)], &mut text);
            self.bytes[written..][..text.len()].copy_from_slice(text.as_bytes());
            written += text.len();
        }
        self.bytes[written..].copy_from_slice(format!(".{}", BASE64.encode(tag)).as_bytes());
        String::from_utf8(self.bytes).expect("base64 and dots are ASCII")
    }
}

fn chars(bytes: usize) -> usize {
    bytes + bytes.div_ceil(3)
}

fn zeros(length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length).map_err(|_| {
        Error::new(ErrorKind::System, format!("there is no memory for a JWE of {length} bytes"))
            .with_hint("free some memory, or work with smaller messages")
    })?;
    bytes.resize(length, 0);
    Ok(bytes)
}

fn decode(name: &str, text: &[u8]) -> Result<Vec<u8>> {
    if text.len() > MAX_PART_CHARS {
        let cause = format!("the JWE's {name} is past the limit of 64 KiB");
        return Err(Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint("check that this is a JWE, and that nothing was added to it"));
    }
    BASE64.decode(text).map_err(|_| not_base64(name))
}

fn decode_exactly(name: &str, text: &[u8], bytes: usize) -> Result<Vec<u8>> {
    let (found, wanted) = (text.len(), chars(bytes));
    if found != wanted {
        return Err(malformed(format_args!("its {name} has {found} characters, not {wanted}")));
    }
    decode(name, text)
}

fn wrong_count(token: &[u8]) -> Error {
    let count = token.split(|&byte| byte == b'.').count();
    let header = token.split(|&byte| byte == b'.').next().unwrap_or_default();
    let members = decode("header", header).ok().and_then(|json| {
        serde_json::from_slice::<serde_json::Map<String, serde_json::Value>>(&json).ok()
    });
    if count == 3 && members.is_some_and(|members| !members.contains_key("enc")) {
        return Error::new(ErrorKind::Unsupported, "this is a signed token (JWS), not a JWE")
            .with_hint("it is not encrypted: its second part is the content, in base64url");
    }
    malformed(format_args!("it should have 5 parts joined by dots, and has {count}"))
}

fn not_base64(name: &str) -> Error {
    malformed(format_args!("its {name} is not whole, unpadded base64url"))
}
