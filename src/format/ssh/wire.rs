//! SSH's encoding of strings and integers (RFC 4251, section 5).

use crate::Result;
use crate::format::bytes::{Secret, concat};
use crate::format::fault::cut_short;
use crate::secret::limbs::Limbs;

/// A reader of fields. It holds the bytes that have not been read yet.
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or_else(cut_short)
    }

    /// A `uint32`.
    pub(super) fn word(&mut self) -> Result<u32> {
        Ok(u32::from_be_bytes(self.bytes(4)?.as_chunks().0[0]))
    }

    /// The bytes of a `string` or an `mpint`, each of which follows its length.
    pub(super) fn string(&mut self) -> Result<&'a [u8]> {
        let length = self.word()?;
        self.bytes(length as usize)
    }
}

/// One field in the layout of a structure.
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// A length in four bytes, and then that many bytes.
    String,
    /// A fixed number of bytes.
    Bytes(usize),
}

/// The length in bytes of a structure with these `fields`, as far as `start` shows it. The result
/// is too low if `start` ends before the length of some string.
pub(super) fn length(start: &[u8], fields: &[Field]) -> usize {
    let mut end: usize = 0;
    for field in fields {
        end = end.saturating_add(match field {
            Field::Bytes(count) => *count,
            Field::String => match start.get(end..).and_then(<[u8]>::first_chunk) {
                Some(&length) => (u32::from_be_bytes(length) as usize).saturating_add(4),
                None => return end.saturating_add(4),
            },
        });
    }
    end
}

pub(super) fn string(bytes: &[u8]) -> Secret {
    concat(&[&(bytes.len() as u32).to_be_bytes(), bytes])
}

/// Writes a positive `mpint`, with a zero byte in front if its top bit is set.
pub(super) fn integer(n: &Limbs) -> Secret {
    string(&n.to_be_bytes(n.public_bits() / 8 + 1))
}
