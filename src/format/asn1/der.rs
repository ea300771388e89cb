//! A small reader and writer of DER, which leave no copy of a secret in freed memory.
//!
//! The reader also accepts the BER that some tools write: lengths with needless bytes, integers
//! with leading zeros, indefinite lengths, and strings in pieces.

use pkcs8::ObjectIdentifier;

use crate::Result;
use crate::format::bytes::{Secret, concat, join};
use crate::format::fault::misshapen;
use crate::secret::limbs::Limbs;

pub(super) const INTEGER: u8 = 0x02;
pub(super) const BIT_STRING: u8 = 0x03;
pub(super) const OCTET_STRING: u8 = 0x04;
pub(super) const OID: u8 = 0x06;
pub(super) const BMP_STRING: u8 = 0x1e;
pub(super) const SEQUENCE: u8 = 0x30;
pub(super) const SET: u8 = 0x31;
/// The tag of `[0]`; `[1]` and the rest follow it.
pub(super) const CONTEXT: u8 = 0xa0;

/// The bit of a tag that is set if the content is itself a list of values.
pub(super) const CONSTRUCTED: u8 = 0x20;

/// The length byte of a value that runs until two zero bytes.
const INDEFINITE: u8 = 0x80;

/// How deeply the pieces of a string may be nested.
const MAX_PIECE_DEPTH: usize = 8;

pub(super) const NULL: &[u8] = &[0x05, 0];

/// The sizes of the header and the content of the value that starts `bytes`. An indefinite
/// length counts as zero.
pub(super) fn header(bytes: &[u8]) -> Option<(usize, usize)> {
    match *bytes.get(1)? {
        short @ ..0x80 => Some((2, short.into())),
        long @ 0x80..=0x84 => {
            let size = 2 + usize::from(long - 0x80);
            let digits = bytes.get(2..size)?.iter();
            Some((size, digits.fold(0, |length, &digit| length << 8 | usize::from(digit))))
        }
        _ => None,
    }
}

/// The length, with its header, of the value that starts `bytes`. Returns `None` if the value is
/// malformed, or if `bytes` end before they show its length.
pub(super) fn extent(bytes: &[u8]) -> Option<usize> {
    // `open` counts the values of indefinite length that have begun and not yet ended.
    let (mut end, mut open): (usize, usize) = (0, 0);
    loop {
        let rest = bytes.get(end..)?;
        let (size, length) = header(rest)?;
        match rest {
            [0, 0, ..] if open > 0 => open -= 1,
            [tag, INDEFINITE, ..] if tag & CONSTRUCTED != 0 => open += 1,
            [_, INDEFINITE, ..] => return None,
            _ => {}
        }
        end = end.saturating_add(size).saturating_add(length);
        if open == 0 {
            return Some(end);
        }
    }
}

/// A reader of consecutive values. It holds the bytes that have not been read yet.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    /// The tag of the next value, if there is one.
    pub(super) fn peek(&self) -> Option<u8> {
        self.0.first().copied()
    }

    /// The next value with its header. It must have this tag.
    pub(super) fn whole(&mut self, tag: u8) -> Result<&'a [u8]> {
        let end = (self.peek() == Some(tag)).then(|| extent(self.0)).flatten();
        end.and_then(|end| self.0.split_off(..end)).ok_or_else(misshapen)
    }

    /// The content of the next value, which must have this tag.
    pub(super) fn take(&mut self, tag: u8) -> Result<&'a [u8]> {
        let whole = self.whole(tag)?;
        let (size, _) = header(whole).ok_or_else(misshapen)?;
        Ok(&whole[size..whole.len() - if whole[1] == INDEFINITE { 2 } else { 0 }])
    }

    /// The bytes of a string with this tag, which may be in pieces.
    pub(super) fn string(&mut self, tag: u8) -> Result<Secret> {
        let (mut length, mut measured): (usize, Self) = (0, *self);
        measured.pieces(tag, 0, &mut |piece| length += piece.len())?;
        let mut bytes = Secret::new(Vec::with_capacity(length));
        self.pieces(tag, 0, &mut |piece| bytes.extend_from_slice(piece))?;
        Ok(bytes)
    }

    /// Calls `each` on every piece of the next string, in order.
    fn pieces(&mut self, tag: u8, depth: usize, each: &mut dyn FnMut(&[u8])) -> Result<()> {
        if self.peek() == Some(tag) || depth == MAX_PIECE_DEPTH {
            return self.take(tag).map(each);
        }
        let mut pieces = self.inside(tag | CONSTRUCTED)?;
        while pieces.peek().is_some() {
            pieces.pieces(OCTET_STRING, depth + 1, each)?;
        }
        Ok(())
    }

    /// A reader of the content of the next value, which must have this tag.
    pub(super) fn inside(&mut self, tag: u8) -> Result<Self> {
        self.take(tag).map(Self)
    }

    /// A reader of the next value's content, if it has this tag.
    pub(super) fn optional(&mut self, tag: u8) -> Result<Option<Self>> {
        (self.peek() == Some(tag)).then(|| self.take(tag).map(Self)).transpose()
    }

    pub(super) fn sequence(&mut self) -> Result<Self> {
        self.inside(SEQUENCE)
    }

    /// The tags of the next values, up to ten. That is enough to tell any two formats apart.
    pub(super) fn tags(mut self) -> Vec<u8> {
        let next = || self.peek().filter(|&tag| self.take(tag).is_ok());
        std::iter::from_fn(next).take(10).collect()
    }

    /// The tag and the content of each value. What is not a value comes last, with the tag 0.
    pub(super) fn values(mut self) -> impl Iterator<Item = (u8, &'a [u8])> {
        std::iter::from_fn(move || {
            let tag = self.peek()?;
            Some(self.take(tag).map_or_else(|_| (0, std::mem::take(&mut self.0)), |it| (tag, it)))
        })
    }

    /// An integer's bytes. Like OpenSSL, this reads one that lacks its sign byte as positive.
    pub(super) fn integer(&mut self) -> Result<&'a [u8]> {
        self.take(INTEGER)
    }

    /// A public integer, or `u64::MAX` if it is larger.
    pub(super) fn count(&mut self) -> Result<u64> {
        let append = |count: u64, &byte: &u8| count.saturating_mul(256).saturating_add(byte.into());
        Ok(self.integer()?.iter().fold(0, append))
    }

    /// An object identifier, in dotted form.
    pub(super) fn oid(&mut self) -> Result<String> {
        let oid = ObjectIdentifier::from_bytes(self.take(OID)?).map_err(|_| misshapen())?;
        Ok(oid.to_string())
    }

    /// An AlgorithmIdentifier: its identifier, and a reader of its parameters.
    pub(super) fn algorithm(&mut self) -> Result<(String, Self)> {
        let mut fields = self.sequence()?;
        Ok((fields.oid()?, fields))
    }
}

/// Writes a value with this `tag`, whose content is `parts` joined together.
pub(super) fn value(tag: u8, parts: &[impl AsRef<[u8]>]) -> Secret {
    let content = join(parts);
    let length = content.len().to_be_bytes();
    let digits = &length[content.len().leading_zeros() as usize / 8..];
    match content.len() {
        short @ ..0x80 => concat(&[&[tag, short as u8], &content[..]]),
        _ => concat(&[&[tag, 0x80 + digits.len() as u8], digits, &content]),
    }
}

pub(super) fn sequence(parts: &[&[u8]]) -> Secret {
    value(SEQUENCE, parts)
}

pub(super) fn integer(n: &Limbs) -> Secret {
    value(INTEGER, &[n.to_be_bytes(n.public_bits() / 8 + 1)])
}

pub(super) fn count(n: u64) -> Secret {
    integer(&Limbs::from_word(n))
}

/// Writes an AlgorithmIdentifier. `oid` is as for [`identifier`].
pub(super) fn algorithm(oid: &str, parameters: &[u8]) -> Secret {
    sequence(&[&identifier(oid), parameters])
}

/// Writes an object identifier. It panics if `oid` is not valid, so that must be a constant, and
/// never come from a file.
pub(super) fn identifier(oid: &str) -> Secret {
    value(OID, &[ObjectIdentifier::new_unwrap(oid).as_bytes()])
}

pub(super) fn octets(bytes: &[u8]) -> Secret {
    value(OCTET_STRING, &[bytes])
}
