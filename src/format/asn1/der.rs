//! Just enough DER. The reader borrows, and takes the needless length bytes and leading zeros that
//! some tools write; the writer leaves no copy behind.

use pkcs8::ObjectIdentifier;

use crate::Result;
use crate::format::bytes::{Secret, concat, join};
use crate::format::fault::misshapen;
use crate::secret::limbs::Limbs;

pub(super) const INTEGER: u8 = 0x02;
pub(super) const BIT_STRING: u8 = 0x03;
pub(super) const OCTET_STRING: u8 = 0x04;
pub(super) const OID: u8 = 0x06;
pub(super) const SEQUENCE: u8 = 0x30;
/// The tag of `[0]`; `[1]` and the rest follow it.
pub(super) const CONTEXT: u8 = 0xa0;

pub(super) const NULL: &[u8] = &[0x05, 0];

/// The sizes of the header and the content of the value that starts `bytes`. An indefinite
/// length, which only the containers that are not read have, counts as zero.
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

/// The values that remain to be read.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn peek(&self) -> Option<u8> {
        self.0.first().copied()
    }

    /// The content of the next value, which must have this tag.
    pub(super) fn take(&mut self, tag: u8) -> Result<&'a [u8]> {
        let (content, rest) = header(self.0)
            .filter(|_| self.peek() == Some(tag))
            .and_then(|(size, length)| self.0[size..].split_at_checked(length))
            .ok_or_else(misshapen)?;
        self.0 = rest;
        Ok(content)
    }

    /// A reader of the next value's content, if it has this tag.
    pub(super) fn optional(&mut self, tag: u8) -> Result<Option<Self>> {
        (self.peek() == Some(tag)).then(|| self.take(tag).map(Self)).transpose()
    }

    pub(super) fn sequence(&mut self) -> Result<Self> {
        self.take(SEQUENCE).map(Self)
    }

    /// The tags of the next few values.
    pub(super) fn tags(mut self) -> Vec<u8> {
        let next = || self.peek().filter(|&tag| self.take(tag).is_ok());
        std::iter::from_fn(next).take(10).collect()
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

/// A value whose content is `parts`, joined.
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

/// An AlgorithmIdentifier, for one of this crate's own identifiers.
pub(super) fn algorithm(oid: &str, parameters: &[u8]) -> Secret {
    sequence(&[&value(OID, &[ObjectIdentifier::new_unwrap(oid).as_bytes()]), parameters])
}
