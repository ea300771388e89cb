//! What a file has that would not be in a copy of its keys.

use crate::format::model::labels::Labels;
use crate::format::{Encoder, Entry, Format, KeyFile};

/// The members of a JWK that `encoder` leaves out, in writing its private key or its public one.
pub fn lost_members(encoder: &Encoder<'_>, entry: &Entry, is_private: bool) -> Option<String> {
    let key = entry.stored()?.public_key().ok()?;
    let encoder = encoder.clone().source(entry);
    let kept = if encoder.is_jwk() { encoder.labels(&key, is_private) } else { Labels::default() };
    let lost: Vec<&str> = entry.labels.as_ref()?.missing_from(&kept);
    (!lost.is_empty()).then(|| format!("its JWK's \"{}\"", lost.join("\", \"")))
}

/// The first thing of `file` that is lost if `encoder` writes just the keys `written`, with their
/// secrets if `keep_secrets`.
pub fn first_loss(
    encoder: &Encoder<'_>,
    file: &KeyFile,
    written: &[Entry],
    keep_secrets: bool,
) -> Option<String> {
    if file.has_more || file.entries().iter().any(|entry| entry.has_unread_parts) {
        return Some("what it has beside the key".into());
    }
    let keys = written.iter().filter_map(|entry| entry.public_key().ok());
    let chain: Vec<_> = keys.flat_map(|key| encoder.chain(&key).unwrap_or_default()).collect();
    // A JWK's certificates stay among its members.
    let in_members = |entry: &Entry| entry.format() == Format::Jwk && encoder.is_jwk();
    let kept: usize =
        written.iter().filter(|it| in_members(it)).map(|it| it.certificates.len()).sum();
    if file.certificates().filter(|one| chain.iter().all(|it| it.der != one.der)).count() > kept {
        return Some("a certificate".into());
    }
    let keys = file.entries().iter().filter(|entry| entry.format() != Format::Certificate);
    let written_keys = written.iter().filter(|entry| entry.format() != Format::Certificate);
    if file.has_skipped_key() || keys.count() > written_keys.count() {
        return Some("its other keys".into());
    }
    written.iter().find_map(|entry| {
        let is_private = keep_secrets && entry.is_private();
        let restriction =
            || encoder.clone().source(entry).lost_restriction(&entry.public_key().ok()?);
        if entry.is_private() && !is_private {
            Some("the private key".into())
        } else if matches!(entry.format(), Format::Request | Format::OpenSshCertificate) {
            Some(format!("the {}", entry.format()))
        } else if entry.comment().is_some() && !encoder.has_comment() {
            Some("the key's comment".into())
        } else {
            lost_members(encoder, entry, is_private)
                .or_else(|| restriction().map(|_| "the key's restriction".into()))
        }
    })
}
