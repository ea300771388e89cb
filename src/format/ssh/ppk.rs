//! PuTTY's private key file, versions 2 and 3 (appendix C of its manual).
//!
//! Fields are found by their names, so that the file may have lost its line breaks.

use argon2::Algorithm;
use hmac::{EagerHash, Hmac, KeyInit, Mac};
use sha1::Sha1;
use sha2::Sha256;

use super::public;
use super::wire::{self, Reader};
use crate::Result;
use crate::format::bytes::{Secret, find, is_line_end, name, one_line, span};
use crate::format::codec::radix::{
    Alphabet, decode_all_base64, decode_base64, decode_hex, is_filler,
};
use crate::format::fault::{
    Foreign, cut_short, misshapen, stray_character, unsupported_protection,
};
use crate::format::protection::cipher::{Cipher, Mode};
use crate::format::protection::kdf::Kdf;
use crate::format::protection::{Contents, Lock};
use crate::format::{Entry, Format};
use crate::key::stored::StoredFactor;

pub(in crate::format) const MARK: &str = "PuTTY-User-Key-File-";

const MAX_TRAILING_SPACES: usize = 4;

/// The MAC, and the public fields that it covers along with the private blob.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::format) struct Envelope {
    is_version_2: bool,
    algorithm: Vec<u8>,
    encryption: Vec<u8>,
    comment: Vec<u8>,
    public: Vec<u8>,
    mac: Vec<u8>,
}

/// Reads the file whose [`MARK`] starts `text`, and says how much of the text it takes.
pub(in crate::format) fn read(text: &[u8]) -> (Result<Entry>, usize) {
    let rest = &text[MARK.len()..];
    let mut fields = Fields(&rest[..find(rest, MARK).unwrap_or(rest.len())]);
    let available = fields.0.len();
    let found = read_fields(&mut fields);
    // The public part of a broken file must not pass for the key.
    let left =
        if found.is_err() { decode_base64(fields.0, Alphabet::Standard, usize::MAX).1 } else { 0 };
    (found, MARK.len() + available - fields.0.len() + left)
}

fn read_fields(fields: &mut Fields<'_>) -> Result<Entry> {
    let is_version_2 = match fields.until(":")? {
        b"2" => true,
        b"3" => false,
        _ => return Err(Foreign::OldPpk.into()),
    };
    let algorithm = word(fields.until("Encryption:")?).to_vec();
    let encryption = word(fields.until("Comment:")?).to_vec();
    let comment = exact_comment(fields.until("Public-Lines:")?).to_vec();
    let mut middle = Fields(fields.until("Private-Lines:")?);
    let private = lines(fields.until("Private-MAC:")?)?;
    let mac = fields.hex(if is_version_2 { 20 } else { 32 })?;
    let (public, kdf) = match middle.until("Key-Derivation:") {
        Ok(public) => (lines(public)?, Some(read_argon2(middle)?)),
        Err(_) => (lines(middle.0)?, is_version_2.then(|| (Kdf::Ppk2, Secret::default()))),
    };
    let (_, stored) = public::read_numbers(&public)?;
    let public = public.to_vec();
    let envelope = Envelope { is_version_2, algorithm, encryption, comment, public, mac };

    let comment = one_line(&envelope.comment);
    let mut entry = match &envelope.encryption[..] {
        b"none" => read_unprotected(&envelope, &private)?,
        b"aes256-cbc" => {
            let ((kdf, salt), cipher) = (kdf.ok_or_else(misshapen)?, Cipher::Aes(256, Mode::Cbc));
            let lock = Lock::new(kdf, &salt, cipher, None, &private, Contents::Ppk(envelope))?;
            Entry::locked(Format::Ppk, Some(stored), lock)
        }
        other => return Err(unsupported(other)),
    };
    entry.comment = comment;
    Ok(entry)
}

/// Anyone can compute this MAC, and validation finds any harm to the numbers, so it only warns.
fn read_unprotected(envelope: &Envelope, private: &[u8]) -> Result<Entry> {
    let mut entry = envelope.read_private(private)?;
    let version_2 = Kdf::Ppk2.derive(b"", b"", 68)?;
    if !envelope.authenticates(if envelope.is_version_2 { &version_2[48..] } else { b"" }, private)
    {
        entry.warnings.push("the file was edited after PuTTY wrote it: its MAC is wrong".into());
    }
    Ok(entry)
}

fn read_argon2(mut fields: Fields<'_>) -> Result<(Kdf, Secret)> {
    let variant = match word(fields.until("Argon2-Memory:")?) {
        b"Argon2id" => Algorithm::Argon2id,
        b"Argon2i" => Algorithm::Argon2i,
        b"Argon2d" => Algorithm::Argon2d,
        other => return Err(unsupported(other)),
    };
    let [kib, passes, lanes] =
        ["Argon2-Passes:", "Argon2-Parallelism:", "Argon2-Salt:"].map(|next| {
            name(word(fields.until(next)?))
                .and_then(|digits| digits.parse().ok())
                .ok_or_else(misshapen)
        });
    let salt = decode_hex(word(fields.0)).ok_or_else(misshapen)?;
    Ok((Kdf::Argon2 { variant, kib: kib?, passes: passes?, lanes: lanes? }, salt))
}

fn unsupported(method: &[u8]) -> crate::Error {
    let remedy = "`puttygen FILE -O private-openssh-new -o NEW`";
    name(method).map_or_else(misshapen, |name| unsupported_protection(name, remedy))
}

impl Envelope {
    pub(in crate::format) fn mac_key_length(&self) -> usize {
        if self.is_version_2 { 20 } else { 32 }
    }

    pub(in crate::format) fn authenticates(&self, key: &[u8], private: &[u8]) -> bool {
        let verify = if self.is_version_2 { Self::verify::<Sha1> } else { Self::verify::<Sha256> };
        // Spaces that end the comment's line may be its own, or have been added since.
        let (own, all) = (self.comment.trim_ascii_end().len(), self.comment.len());
        let mut ends = (own..all).take(MAX_TRAILING_SPACES).chain([all]);
        ends.any(|end| verify(self, key, &self.comment[..end], private))
    }

    fn verify<D: EagerHash>(&self, key: &[u8], comment: &[u8], private: &[u8]) -> bool {
        Hmac::<D>::new_from_slice(key).is_ok_and(|mut mac| {
            for field in [&self.algorithm, &self.encryption, comment, &self.public, private] {
                mac.update(&wire::string(field));
            }
            mac.verify_slice(&self.mac).is_ok()
        })
    }

    pub(in crate::format) fn read_private(&self, private: &[u8]) -> Result<Entry> {
        let mut fields = Reader(private);
        let [d, p, q, q_inverse] = [(); 4].map(|()| fields.string());
        let factors =
            [StoredFactor::new(p?, None, Some(q_inverse?)), StoredFactor::new(q?, None, None)];
        let (_, public) = public::read_numbers(&self.public)?;
        Ok(Entry::new(Format::Ppk, public.with_secrets(d?, factors)?))
    }
}

/// The text that remains to be read.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    /// The value that ends where the field `next` starts.
    fn until(&mut self, next: &str) -> Result<&'a [u8]> {
        let (value, rest) = self.0.split_at(find(self.0, next).ok_or_else(cut_short)?);
        self.0 = &rest[next.len()..];
        Ok(value)
    }

    fn hex(&mut self, bytes: usize) -> Result<Vec<u8>> {
        self.0 = span(self.0, is_filler).1;
        let digits = self.0.split_off(..2 * bytes).and_then(decode_hex);
        digits.map(|bytes| bytes.to_vec()).ok_or_else(cut_short)
    }
}

fn word(value: &[u8]) -> &[u8] {
    span(span(value, is_filler).1, |byte| !is_filler(byte)).0
}

/// The MAC covers the comment, so its own spaces stay wherever a line break shows which they are.
fn exact_comment(value: &[u8]) -> &[u8] {
    match span(value.strip_prefix(b" ").unwrap_or(value), |byte| !is_line_end(byte)) {
        (_, []) => value.trim_ascii(),
        (line, _) => line,
    }
}

/// Decodes a count of lines and then the lines. With no break after the count, its digits are
/// those that stand before a whole number of groups of four.
fn lines(value: &[u8]) -> Result<Secret> {
    let value = span(value, is_filler).1;
    let count = match span(value, |byte| !is_filler(byte)).0.len() {
        digits @ ..=3 => digits,
        _ => value.iter().filter(|&&byte| Alphabet::Standard.has(byte) || byte == b'=').count() % 4,
    };
    decode_all_base64(&value[count..]).ok_or_else(stray_character)
}
