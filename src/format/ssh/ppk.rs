//! PuTTY's private key file, versions 2 and 3 (appendix C of its manual).
//!
//! Each field is found by its name and not by its line, so a file that lost its line breaks is
//! still read.

use argon2::Algorithm;
use base64ct::Base64;

use super::public::{self, RSA};
use super::wire::{self, Reader};
use crate::format::bytes::{Secret, concat, find, has_twice, is_line_end, join, name, span};
use crate::format::codec::radix::{
    Alphabet, decode_all_base64, decode_base64, decode_hex, encode_base64, encode_hex, is_filler,
};
use crate::format::fault::{cut_short, misshapen, stray_character, twice, unsupported_protection};
use crate::format::foreign::{PUTTYGEN, not_read};
use crate::format::protection::cipher::{Cipher, Mode, encrypt_cbc};
use crate::format::protection::hashing::Prf;
use crate::format::protection::kdf::Kdf;
use crate::format::protection::lock::{Lock, fresh_bytes};
use crate::format::{Entry, Format};
use crate::key::stored::StoredFactor;
use crate::secret::choice::Choice;
use crate::{PrivateKey, Result};

pub(in crate::format) const MARK: &str = "PuTTY-User-Key-File-";

/// The fields that come before the MAC. None of them may be given twice.
const HEADERS: &str = "Encryption: Comment: Public-Lines: Key-Derivation: Argon2-Memory: \
    Argon2-Passes: Argon2-Parallelism: Argon2-Salt: Private-Lines:";

/// How many spaces at the end of a comment are tried as part of it. See
/// [`Envelope::authenticates`].
const MAX_TRAILING_SPACES: usize = 4;

/// The most bytes in the first three lines: the version, the encryption and the comment.
const MAX_HEAD_BYTES: usize = 1200;

/// The MAC, and the public fields that it covers along with the private blob.
struct Envelope {
    is_version_2: bool,
    algorithm: Vec<u8>,
    encryption: Vec<u8>,
    comment: Vec<u8>,
    public: Vec<u8>,
    mac: Vec<u8>,
}

/// Reads the file whose [`MARK`] starts `text`. Also returns how many bytes of `text` it takes.
pub(in crate::format) fn read(text: &[u8]) -> (Result<Entry>, usize) {
    let rest = &text[MARK.len()..];
    let head = head_length(rest);
    let mut fields = Fields(&rest[..find(&rest[head..], MARK).map_or(rest.len(), |at| head + at)]);
    let available = fields.0.len();
    let found = read_fields(&mut fields, head);
    let taken = &rest[..available - fields.0.len()];
    let repeated = HEADERS.split(' ').find(|header| has_twice(taken, header));
    let found = repeated.map_or(found, |header| Err(twice(header)));
    // After an error, skip the base64 that follows. Otherwise the search would find the public key
    // in it, and take that for the file's key.
    let left =
        if found.is_err() { decode_base64(fields.0, Alphabet::Standard, usize::MAX).1 } else { 0 };
    (found, MARK.len() + available - fields.0.len() + left)
}

/// The length of the first three lines, or 0 if the file has lost its line breaks. Field names are
/// not searched for within those lines' comment, which may say anything.
fn head_length(text: &[u8]) -> usize {
    let start = &text[..text.len().min(MAX_HEAD_BYTES)];
    let length: usize = start.split_inclusive(|&byte| byte == b'\n').take(3).map(<[u8]>::len).sum();
    if text[length..].starts_with(b"Public-Lines:") { length } else { 0 }
}

/// Reads the fields that follow the [`MARK`]. `head` is from [`head_length`].
fn read_fields(fields: &mut Fields<'_>, head: usize) -> Result<Entry> {
    let after_head = fields.0.len() - head;
    let is_version_2 = match fields.until(":")? {
        b"2" => true,
        b"3" => false,
        _ => return Err(not_read("a PuTTY key in a version other than 2 or 3", PUTTYGEN)),
    };
    let (algorithm, encryption) = (fields.until("Encryption:")?, fields.until("Comment:")?);
    let comment = fields.until_past(fields.0.len().saturating_sub(after_head), "Public-Lines:")?;
    let values = [
        (algorithm, word(algorithm)),
        (encryption, word(encryption)),
        (comment, exact_comment(comment)),
    ];
    let has_more = values.iter().any(|(all, taken)| all.trim_ascii() != taken.trim_ascii());
    let [algorithm, encryption, comment] = values.map(|(_, taken)| taken.to_vec());
    let mut middle = Fields(fields.until("Private-Lines:")?);
    let private = decode_lines(fields.until("Private-MAC:")?)?;
    let mac = fields.hex(if is_version_2 { 20 } else { 32 })?;
    let (public, kdf) = match middle.until("Key-Derivation:") {
        Ok(public) => (decode_lines(public)?, Some(read_argon2(middle)?)),
        Err(_) => (decode_lines(middle.0)?, is_version_2.then(|| (Kdf::Ppk2, Secret::default()))),
    };
    let (format, stored) = public::read_numbers(&public)?;
    let public = public.to_vec();
    let envelope = Envelope { is_version_2, algorithm, encryption, comment, public, mac };

    let comment = envelope.comment.clone();
    let mut entry = match &envelope.encryption[..] {
        b"none" => read_unprotected(&envelope, &private)?,
        b"aes256-cbc" => {
            let ((kdf, salt), cipher) = (kdf.ok_or_else(misshapen)?, Cipher::Aes(256, Mode::Cbc));
            let mut lock = Lock::new(kdf, &salt, cipher, None, &private)?;
            lock.mac_key_length = envelope.hash().size();
            Entry::locked(Format::Ppk, Some(stored), lock, move |plain, mac_key| {
                envelope
                    .authenticates(mac_key, plain)
                    .then(|| envelope.read_private(plain))
                    .transpose()
            })
        }
        other => return Err(unsupported(other)),
    };
    entry.notes.is_partial |= has_more || format == Format::OpenSshCertificate;
    entry.notes.set_comment(&comment);
    Ok(entry)
}

/// Reads a key that has no passphrase. A wrong MAC is only a warning here: anyone can compute this
/// MAC, and validating the key finds any harm to its numbers.
fn read_unprotected(envelope: &Envelope, private: &[u8]) -> Result<Entry> {
    let mut entry = envelope.read_private(private)?;
    let version_2 = Kdf::Ppk2.derive(b"", b"", [32, 16, 20])?;
    let mac_key = if envelope.is_version_2 { &version_2[48..] } else { b"" };
    if !envelope.authenticates(mac_key, private) {
        let warning = "the file was edited after PuTTY wrote it: its MAC is wrong";
        entry.notes.warnings.push(warning.into());
    }
    Ok(entry)
}

/// Reads the settings and the salt of Argon2, from the text after `Key-Derivation:`.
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
    fn hash(&self) -> Prf {
        if self.is_version_2 { Prf::Sha1 } else { Prf::Sha256 }
    }

    /// Whether the file's MAC is right for this `key` and the decrypted `private` blob.
    fn authenticates(&self, key: &[u8], private: &[u8]) -> bool {
        // The MAC covers the comment. Spaces at its end may be part of it, or an editor may have
        // added them, so each count of them is tried.
        let (own, all) = (self.comment.trim_ascii_end().len(), self.comment.len());
        let mut ends = (own..all).take(MAX_TRAILING_SPACES).chain([all]);
        // The result may be public, as the user is told whether the passphrase is right.
        ends.any(|end| {
            Choice::equal_bytes(&self.mac(key, &self.comment[..end], private), &self.mac)
                .declassify()
        })
    }

    fn mac(&self, key: &[u8], comment: &[u8], private: &[u8]) -> Secret {
        let fields = [&self.algorithm, &self.encryption, comment, &self.public, private];
        self.hash().hmac(key, &join(&fields.map(wire::string)))
    }

    fn read_private(&self, private: &[u8]) -> Result<Entry> {
        let mut fields = Reader(private);
        let [d, p, q, q_inverse] = [(); 4].map(|()| fields.string());
        let factors =
            [StoredFactor::new(p?, None, Some(q_inverse?)), StoredFactor::new(q?, None, None)];
        let (_, public) = public::read_numbers(&self.public)?;
        Ok(Entry::new(Format::Ppk, public.with_secrets(d?, factors)?))
    }
}

/// A reader of fields. It holds the text that has not been read yet.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    /// Takes the text up to the field called `next`, and moves past that name.
    fn until(&mut self, next: &str) -> Result<&'a [u8]> {
        self.until_past(0, next)
    }

    /// As [`until`](Self::until), but does not look for `next` in the first `least` bytes.
    fn until_past(&mut self, least: usize, next: &str) -> Result<&'a [u8]> {
        let (value, rest) =
            self.0.split_at(least + find(&self.0[least..], next).ok_or_else(cut_short)?);
        self.0 = &rest[next.len()..];
        Ok(value)
    }

    /// Takes this many `bytes` in hex, which may be wrapped over several lines.
    fn hex(&mut self, bytes: usize) -> Result<Vec<u8>> {
        let mut digits = Vec::new();
        while digits.len() < 2 * bytes {
            self.0 = span(self.0, is_filler).1;
            digits.push(*self.0.split_off_first().ok_or_else(cut_short)?);
        }
        decode_hex(&digits).map(|bytes| bytes.to_vec()).ok_or_else(cut_short)
    }
}

/// The first word of `value`.
fn word(value: &[u8]) -> &[u8] {
    span(span(value, is_filler).1, |byte| !is_filler(byte)).0
}

/// The comment in `value`, exactly as the MAC covers it. If a line break shows where it ends, its
/// outer spaces are kept. If line breaks were lost, they are trimmed.
fn exact_comment(value: &[u8]) -> &[u8] {
    match span(value.strip_prefix(b" ").unwrap_or(value), |byte| !is_line_end(byte)) {
        (_, []) => value.trim_ascii(),
        (line, _) => line,
    }
}

/// Decodes the base64 in `value`, which starts with a count of its lines. If the line break after
/// the count was lost, the count's digits run into the base64. Base64 comes in groups of four
/// characters, so the remainder mod 4 is the number of those digits.
fn decode_lines(value: &[u8]) -> Result<Secret> {
    let value = span(value, is_filler).1;
    let count = match span(value, |byte| !is_filler(byte)).0.len() {
        digits @ ..=3 => digits,
        _ => value.iter().filter(|&&byte| Alphabet::Standard.has(byte) || byte == b'=').count() % 4,
    };
    decode_all_base64(&value[count..]).ok_or_else(stray_character)
}

/// Writes a key of two primes in version 3 of the format. `kdf` is used only with a passphrase.
pub(in crate::format) fn write(
    key: &PrivateKey,
    comment: &str,
    passphrase: Option<&[u8]>,
    kdf: Kdf,
) -> Result<Secret> {
    let (p, q) = (&key.factors[0], &key.factors[1]);
    let numbers = join(&[&key.d, &p.prime, &q.prime, &p.coefficient].map(wire::integer));
    let encryption = if passphrase.is_some() { "aes256-cbc" } else { "none" };
    let envelope = Envelope {
        is_version_2: false,
        algorithm: RSA.into(),
        encryption: encryption.into(),
        comment: comment.into(),
        public: public::write_blob(&key.public).to_vec(),
        mac: Vec::new(),
    };
    let (settings, mac, private) = match (passphrase, kdf) {
        (None, _) => (String::new(), envelope.mac(b"", &envelope.comment, &numbers), numbers),
        (Some(passphrase), Kdf::Argon2 { variant, kib, passes, lanes }) => {
            let (salt, filler) = (fresh_bytes()?, fresh_bytes()?);
            let derived = kdf.derive(passphrase, &salt, [32, 16, 32])?;
            let padding = numbers.len().next_multiple_of(16) - numbers.len();
            let plain = concat(&[&numbers, &filler[..padding]]);
            let settings = format!(
                "Key-Derivation: {variant:?}\nArgon2-Memory: {kib}\nArgon2-Passes: {passes}\n\
                 Argon2-Parallelism: {lanes}\nArgon2-Salt: {}\n",
                String::from_utf8_lossy(&encode_hex(&salt))
            );
            let sealed = encrypt_cbc::<aes::Aes256>(&derived[..32], &derived[32..48], &plain)?;
            (settings, envelope.mac(&derived[48..], &envelope.comment, &plain), sealed)
        }
        _ => unreachable!("only Argon2 protects version 3"),
    };
    Ok(concat(&[
        format!("{MARK}3: ssh-rsa\nEncryption: {encryption}\nComment: {comment}\n").as_bytes(),
        &write_lines("Public", &envelope.public),
        settings.as_bytes(),
        &write_lines("Private", &private),
        b"Private-MAC: ",
        &encode_hex(&mac),
        b"\n",
    ]))
}

fn write_lines(name: &str, bytes: &[u8]) -> Secret {
    let text = encode_base64::<Base64>(bytes);
    let count = format!("{name}-Lines: {}\n", text.len().div_ceil(64));
    let lines = text.chunks(64).flat_map(|line| [line, b"\n"]);
    join(&[count.as_bytes()].into_iter().chain(lines).collect::<Vec<&[u8]>>())
}
