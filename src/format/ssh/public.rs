//! SSH public keys (RFC 4253) and OpenSSH certificates. The blob is the key's binary form, and a
//! line of a `.pub` or `authorized_keys` file has the blob in base64.

use base64ct::Base64;

use super::wire::{self, Field, Reader};
use crate::format::bytes::{self, Secret, concat, find, is_line_end, one_line, span};
use crate::format::codec::radix::{Alphabet, encode_base64};
use crate::format::fault::{cut_short, misshapen, other_kind};
use crate::format::{Entry, Format};
use crate::key::stored::Stored;
use crate::secret::limbs::Limbs;
use crate::{Error, PublicKey, Result};

pub(super) const RSA: &[u8] = b"ssh-rsa";
const RSA_CERTIFICATE: &[u8] = b"ssh-rsa-cert-v01@openssh.com";

/// The options of `authorized_keys`, and the markers of `known_hosts`, from sshd's manual.
const OPTIONS: &str = "agent-forwarding cert-authority command environment expiry-time from \
    no-agent-forwarding no-port-forwarding no-pty no-touch-required no-user-rc no-X11-forwarding \
    permitlisten permitopen port-forwarding principals pty restrict revoked tunnel user-rc \
    verify-required X11-forwarding";

const MAX_COMMENT_BYTES: usize = 1024;

/// Whether `bytes` start as the blob of an SSH key of any kind does: with its kind's name.
pub(in crate::format) fn starts(bytes: &[u8]) -> bool {
    let [0, 0, 0, 7..=64, name @ ..] = bytes else { return false };
    [&b"ssh-"[..], b"ecdsa-", b"sk-"].iter().any(|start| name.starts_with(start))
}

/// The blob's length, as far as `start` shows it. For a key that is not RSA, only the name counts.
pub(in crate::format) fn length(start: &[u8]) -> usize {
    use Field::{Bytes, String as S};
    let fields: &[Field] = match Reader(start).string() {
        Ok(RSA) => &[S; 3],
        Ok(RSA_CERTIFICATE) => &[S, S, S, S, Bytes(12), S, S, Bytes(16), S, S, S, S, S],
        _ => &[S],
    };
    wire::length(start, fields)
}

pub(in crate::format) fn read(blob: &[u8]) -> Result<Entry> {
    read_numbers(blob).map(|(format, stored)| Entry::new(format, stored))
}

/// Reads n and e from a blob, and says whether it is a plain key or a certificate.
pub(super) fn read_numbers(blob: &[u8]) -> Result<(Format, Stored)> {
    let mut fields = Reader(blob);
    let format = match fields.string()? {
        RSA => Format::OpenSsh,
        // A nonce comes before the key.
        RSA_CERTIFICATE => fields.string().map(|_| Format::OpenSshCertificate)?,
        other => return Err(not_rsa(other)),
    };
    // n is the last field, so if a line of base64 was lost or repeated, only the total length shows
    // it.
    match length(blob).cmp(&blob.len()) {
        std::cmp::Ordering::Greater => return Err(cut_short()),
        std::cmp::Ordering::Less => return Err(misshapen()),
        std::cmp::Ordering::Equal => {}
    }
    let (e, n) = (fields.string()?, fields.string()?);
    Ok((format, Stored::new(n, e)?))
}

fn not_rsa(name: &[u8]) -> Error {
    let Some(name) = bytes::name(name) else { return misshapen() };
    let kinds = [("ed25519", "Ed25519"), ("ed448", "Ed448"), ("ecdsa", "ECDSA"), ("dss", "DSA")];
    match kinds.iter().find(|(part, _)| name.contains(part)) {
        Some((_, kind)) => other_kind(format_args!("{kind} ({name})")),
        None => other_kind(name),
    }
}

/// The part of the text `before` a blob that is on the blob's own line.
fn line_start(before: &[u8]) -> &[u8] {
    let line = before.rsplit(|&byte| is_line_end(byte)).next().unwrap_or_default();
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii()
}

/// Whether the last line of the text `before` a key starts with `#`, `//` or `;`.
pub(in crate::format) fn is_in_remark(before: &[u8]) -> bool {
    matches!(line_start(before), [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// Whether a blob's line is a comment, given the text `before` the blob and what comes `after`.
pub(in crate::format) fn is_commented_out(before: &[u8], after: &[u8]) -> bool {
    // If another key follows on this line, the file has lost its line breaks. The mark may then
    // belong to an earlier comment, and says nothing about this key.
    let rest = span(&after[..after.len().min(MAX_COMMENT_BYTES)], |byte| !is_line_end(byte)).0;
    is_in_remark(before) && find(rest, " AAAA").is_none()
}

/// Notes what a key's line has around its blob: options before it, and a comment after.
pub(in crate::format) fn read_line(entry: &mut Entry, before: &[u8], after: &[u8]) {
    entry.notes.is_commented_out = is_commented_out(before, after);
    let before = line_start(before);
    entry.notes.is_revoked = find(before, "@revoked").is_some();
    let Some(lead) = [RSA, RSA_CERTIFICATE].iter().find_map(|name| before.strip_suffix(*name))
    else {
        return;
    };
    entry.notes.has_options = lead.split(|byte| b" \t,=@\"'".contains(byte)).any(is_option);
    entry.notes.options = options(lead);
    entry.notes.comment = comment(after, lead.last().filter(|byte| b"\"'".contains(byte)));
}

fn is_option(word: &[u8]) -> bool {
    OPTIONS.split(' ').any(|option| word.eq_ignore_ascii_case(option.as_bytes()))
}

/// The text before `ssh-rsa`, if it is exactly one field of options, or a marker and its hosts.
/// Other text is never copied, since it may be a part of a private key that lost its line breaks.
fn options(lead: &[u8]) -> Option<String> {
    let (text, fields) = lead.strip_prefix(b"@").map_or((lead, 1), |marked| (marked, 2));
    let first = span(text, |byte| !b" \t,=".contains(&byte)).0;
    let text = str::from_utf8(text).ok().filter(|_| is_option(first))?;
    let unquoted: String = text.replace("\\\"", "").split('"').step_by(2).collect();
    one_line(lead).filter(|_| unquoted.split_whitespace().count() == fields)
}

/// The comment in the text `after` a blob. It ends with its line, or at the closing `quote`. If
/// line breaks were lost, a private key may follow on the same line. So the comment also ends at
/// anything that may start a key, and never shows a secret.
fn comment(after: &[u8], quote: Option<&u8>) -> Option<String> {
    const MARKS: [&str; 3] = ["----", "ssh-rsa AAAA", "PuTTY-User-"];
    let [b' ' | b'\t', text @ ..] = &after[..after.len().min(MAX_COMMENT_BYTES)] else {
        return None;
    };
    let mut text = span(text, |byte| !is_line_end(byte) && Some(&byte) != quote).0;
    let words = text.chunk_by(|a, b| Alphabet::Either.has(*a) && Alphabet::Either.has(*b));
    text = &text[..words.take_while(|word| word.len() < 60).map(<[u8]>::len).sum()];
    text = &text[..MARKS.iter().filter_map(|mark| find(text, mark)).min().unwrap_or(text.len())];
    let is_object = |&at: &usize| {
        text[at] == b'{' && matches!(text[at + 1..].trim_ascii_start(), [b'"' | b'\'' | b'\\', ..])
    };
    text = &text[..(0..text.len()).find(is_object).unwrap_or(text.len())];
    let text = text.strip_suffix(b"\\n").unwrap_or(text);
    one_line(text.strip_suffix(b"\\r").unwrap_or(text))
}

pub(in crate::format) fn write_blob(key: &PublicKey) -> Secret {
    let [e, n] = [key.exponent(), key.modulus()].map(|n| wire::integer(&Limbs::from_biguint(n)));
    concat(&[&wire::string(RSA), &e, &n])
}

pub(in crate::format) fn write_line(options: &str, key: &PublicKey, comment: &str) -> Secret {
    let gap = |text: &str| &b" "[usize::from(text.is_empty())..];
    let blob = encode_base64::<Base64>(&write_blob(key));
    let (before, after) = (options.as_bytes(), comment.as_bytes());
    concat(&[before, gap(options), RSA, b" ", &blob, gap(comment), after, b"\n"])
}
