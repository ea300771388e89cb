//! PEM and its relatives: base64 between BEGIN and END lines, which is called armour (RFC 7468, RFC
//! 1421, RFC 4716).
//!
//! The reader does not rely on line breaks, and takes the format from the decoded bytes and not
//! from the label. The label serves to explain a block that cannot be read, and a wrong one earns a
//! warning.

use base64ct::Base64;

use super::asn1::protected;
use super::binary::Structure;
use super::bytes::{Secret, find, has_twice, is_line_end, join, name, one_line, span};
use super::codec::radix::{
    Alphabet, decode_all_base64, decode_base64, decode_hex, encode_base64, is_filler,
};
use super::fault::{
    cut_short, misshapen, other_kind, stray_character, twice, unsupported_protection,
};
use super::foreign::not_read;
use super::model::entry::{Found, mark_all};
use super::protection::cipher::Cipher;
use super::protection::kdf::Kdf;
use super::protection::lock::Lock;
use super::{Entry, Format};
use crate::{ErrorKind, Result};

/// Words in the label of a PKCS#7 or PKCS#12 block, which may hold several keys and certificates.
const CONTAINERS: [&str; 3] = ["PKCS", "CMS", "PFX"];

const MAX_LABEL_BYTES: usize = 64;

/// One block of armour in a text.
pub(super) struct Block<'a> {
    /// The words after BEGIN, in capitals and with single spaces.
    pub(super) label: String,
    /// The text from the end of the BEGIN line to the next BEGIN or END line.
    body: &'a [u8],
    /// The offset of the body in the whole text.
    start: usize,
    /// Whether the body ends at an END line.
    is_closed: bool,
    /// Whether another BEGIN line follows at once.
    is_doubled: bool,
}

impl<'a> Block<'a> {
    /// The block whose word BEGIN is at `text[at]`, if there is one.
    pub(super) fn at(text: &'a [u8], at: usize) -> Option<Self> {
        if !is_boundary(text, at, "BEGIN") {
            return None;
        }
        let rest = &text[at + "BEGIN".len()..];
        let length = rest.iter().take(MAX_LABEL_BYTES).position(|&byte| byte == b'-')?;
        let words = rest[..length].split(|byte| !byte.is_ascii_alphanumeric()).filter_map(name);
        let label = words.collect::<Vec<&str>>().join(" ").to_ascii_uppercase();

        let start = text.len() - span(&rest[length..], |byte| byte == b'-').1.len();
        let next = (start..text.len()).filter(|&i| text[i] == b'-').find_map(|i| {
            let word = if text.get(i + 1) == Some(&b' ') { i + 2 } else { i + 1 };
            let is_end = is_boundary(text, word, "END");
            (is_end || is_boundary(text, word, "BEGIN")).then_some((i, is_end))
        });
        let (end, is_closed) = next.unwrap_or((text.len(), false));
        let body = &text[start..end];
        let is_doubled =
            next.is_some() && !is_closed && !body.iter().any(u8::is_ascii_alphanumeric);
        Some(Self { label, body, start, is_closed, is_doubled })
    }

    /// Decodes the body of a block that has no headers.
    #[cfg(feature = "audit")]
    pub(super) fn bytes(&self) -> Option<Secret> {
        decode_all_base64(self.body)
    }

    /// Reads the keys in the block. The list is empty if the block is not meant to hold any. Also
    /// returns the offset in the text at which the search should go on.
    pub(super) fn read(&self) -> (Result<Vec<Found>>, usize) {
        let says = |word: &str| self.label.contains(word);
        let end = self.start + if self.is_closed { self.body.len() } else { 0 };
        if says("PGP") {
            let hint = "use gpg for it; its --export-ssh-key gives a public key that rsakit reads";
            let refusal = says("KEY").then(|| not_read("OpenPGP data", hint));
            return (refusal.map_or(Ok(Vec::new()), Err), self.start);
        } else if says("PARAMETERS") {
            // Diffie-Hellman parameters would otherwise be read as a PKCS#1 public key.
            return (Ok(Vec::new()), end);
        } else if let Some(at) = find(self.body, "DEK-Info:") {
            let entry = self.read_legacy(&self.body[at + "DEK-Info:".len()..]);
            let mut found = entry.map(|entry| vec![Ok(entry)]);
            // Proc-Type is the one header that belongs before it.
            let has_more = self.body[..at].iter().filter(|&&byte| byte == b':').count() > 1;
            found.iter_mut().for_each(|found| mark_all(found, has_more));
            return (found, end);
        }

        let (headers, text) = self.split_headers();
        let (bytes, used) = decode_base64(text, Alphabet::Standard, usize::MAX);
        let has_stray = self.is_closed && text[used..].iter().any(u8::is_ascii_alphanumeric);
        let structure = Structure::of(&bytes);
        let has_more = has_stray || structure.is_some_and(|it| it.length(&bytes) < bytes.len());
        let found = match structure.map_or(Ok(Vec::new()), |structure| structure.read(&bytes)) {
            _ if says("SSH2 PUBLIC") && has_twice(headers, "Comment:") => Err(twice("Comment:")),
            Ok(mut found) if !found.is_empty() => {
                found.iter_mut().flatten().for_each(|entry| self.annotate(entry, headers));
                mark_all(&mut found, has_more || !headers.trim_ascii().is_empty());
                Ok(found)
            }
            Err(error) if error.kind() != ErrorKind::Malformed => Err(error),
            // The key may be inside a second layer of armour, so the search goes on into the body.
            _ if self.is_doubled || bytes.starts_with(b"-----") => {
                return (Ok(Vec::new()), self.start);
            }
            _ if !says("KEY") && !says("CERTIFICATE") && !self.is_container() => {
                return (Ok(Vec::new()), self.start);
            }
            _ if has_stray => Err(stray_character()),
            Err(error) => Err(error),
            Ok(_) if !self.is_closed || bytes.is_empty() => Err(cut_short()),
            Ok(_) => Err(self.other_kind().map_or_else(misshapen, other_kind)),
        };
        // If no base64 was read, the body may hold the key in another form, so it is searched too.
        let resume = self.body.len() - text.len() + used;
        (found, if resume == 0 { self.start } else { end.max(self.start + resume) })
    }

    /// Splits the body into its headers and its base64.
    fn split_headers(&self) -> (&'a [u8], &'a [u8]) {
        let length = if self.label.contains("SSH2 PUBLIC") {
            // The headers may have lost their line breaks, so look for the key itself. It starts
            // with a small length in four bytes, which is AAAA in base64.
            find(self.body, "AAAAB3NzaC1").or_else(|| find(self.body, "AAAA")).unwrap_or(0)
        } else {
            let mut length = 0;
            for line in self.body.split_inclusive(|&byte| is_line_end(byte)) {
                if !line.trim_ascii().is_empty() && find(line, ": ").is_none() {
                    break;
                }
                length += line.len();
            }
            length
        };
        self.body.split_at(length)
    }

    /// The kind of key that the label names, if that is not RSA.
    fn other_kind(&self) -> Option<&'static str> {
        let is_named = |kind: &&str| self.label.split(' ').any(|it| it.eq_ignore_ascii_case(kind));
        ["Ed25519", "Ed448", "X25519", "X448", "EC", "ECDSA", "DSA"].into_iter().find(is_named)
    }

    fn is_container(&self) -> bool {
        CONTAINERS.iter().any(|word| self.label.contains(word)) && !self.label.contains("KEY")
    }

    /// Adds to `entry` what its armour says: the comment of RFC 4716, and a warning if the label is
    /// wrong.
    fn annotate(&self, entry: &mut Entry, headers: &[u8]) {
        if self.is_container() || entry.format() == Format::Pkcs12 {
            return;
        }
        if entry.format() == Format::OpenSsh && !entry.is_private() {
            entry.format = Format::Rfc4716;
            entry.notes.comment = comment(headers);
        }
        let right = label(entry.format(), entry.is_private(), entry.is_locked());
        // Older names put a word before the right one: NEW CERTIFICATE REQUEST, X509 CERTIFICATE.
        let (found, wanted) = (self.label.replace(' ', ""), right.replace(' ', ""));
        if found != wanted && !(wanted.starts_with("CERTIFICATE") && found.ends_with(&wanted)) {
            entry.notes.warnings.push(format!(
                "the label says {}, but the contents are {}, whose label is {right}",
                self.label,
                entry.format()
            ));
        }
    }

    /// Reads a key under OpenSSL's traditional protection. `text` is what follows `DEK-Info:`: the
    /// cipher's name, a comma, the IV in hex, and then the base64.
    fn read_legacy(&self, text: &[u8]) -> Result<Entry> {
        if let Some(kind) = self.other_kind() {
            return Err(other_kind(kind));
        }
        let (method, rest) = span(text.trim_ascii_start(), |byte| byte != b',');
        let method = name(method).filter(|_| !rest.is_empty()).ok_or_else(cut_short)?;
        let remedy = "`openssl pkey -aes256 -provider default -provider legacy -in FILE -out NEW`";
        let cipher = Cipher::named(method).ok_or_else(|| unsupported_protection(method, remedy))?;
        let (iv, rest) = span(rest, is_filler)
            .1
            .split_at_checked(2 * cipher.iv_length())
            .ok_or_else(cut_short)?;
        let iv = decode_hex(iv).ok_or_else(misshapen)?;
        let sealed = decode_all_base64(rest).ok_or_else(stray_character)?;
        let lock = Lock::new(Kdf::LegacyPem, &iv[..8], cipher, Some(&iv), &sealed)?;
        Ok(protected::locked(Format::Pkcs1, lock))
    }
}

/// The length of the rest of an END line, if its word END is at `text[at]`.
pub(super) fn end_line(text: &[u8], at: usize) -> Option<usize> {
    let mut label = text[at..].iter().take(MAX_LABEL_BYTES);
    is_boundary(text, at, "END ")
        .then(|| label.position(|&byte| !byte.is_ascii_alphanumeric() && byte != b' '))?
        .filter(|&length| text[at + length] == b'-')
}

/// Whether `word` is at `text[at]`, after dashes and maybe a space.
fn is_boundary(text: &[u8], at: usize, word: &str) -> bool {
    let (before, rest) = text.split_at(at);
    (before.ends_with(b"--") || before.ends_with(b"-- "))
        && rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

/// The value of RFC 4716's Comment header. A backslash at the end of a line continues it.
fn comment(headers: &[u8]) -> Option<String> {
    let value = &headers[find(headers, "Comment:")? + "Comment:".len()..];
    let mut joined = Vec::new();
    for line in value.split(|&byte| is_line_end(byte)).filter(|line| !line.is_empty()) {
        joined.extend_from_slice(line.strip_suffix(b"\\").unwrap_or(line));
        if !line.ends_with(b"\\") {
            break;
        }
    }
    match joined.trim_ascii() {
        [b'"', inside @ .., b'"'] => one_line(inside),
        bare => one_line(bare),
    }
}

/// The standard label for a key of this format and kind.
fn label(format: Format, is_private: bool, is_protected: bool) -> &'static str {
    match format {
        Format::Pkcs1 if is_private => "RSA PRIVATE KEY",
        Format::Pkcs1 => "RSA PUBLIC KEY",
        Format::OpenSsh => "OPENSSH PRIVATE KEY",
        Format::Rfc4716 | Format::OpenSshCertificate => "SSH2 PUBLIC KEY",
        Format::Certificate => "CERTIFICATE",
        Format::Request => "CERTIFICATE REQUEST",
        _ if is_protected => "ENCRYPTED PRIVATE KEY",
        _ if is_private => "PRIVATE KEY",
        _ => "PUBLIC KEY",
    }
}

/// Armours `bytes` as OpenSSL or ssh-keygen would.
pub(super) fn write(bytes: &[u8], format: Format, is_private: bool, is_protected: bool) -> Secret {
    let width = if format == Format::OpenSsh { 70 } else { 64 };
    armour(bytes, label(format, is_private, is_protected), width)
}

/// Writes `bytes` as a block with this `label`, in lines of `width` characters.
pub(super) fn armour(bytes: &[u8], label: &str, width: usize) -> Secret {
    let (begin, end) = (format!("-----BEGIN {label}-----\n"), format!("-----END {label}-----\n"));
    let text = encode_base64::<Base64>(bytes);
    let lines = text.chunks(width);
    let mut parts = vec![begin.as_bytes()];
    parts.extend(lines.flat_map(|line| [line, b"\n"]));
    parts.push(end.as_bytes());
    join(&parts)
}
