//! The errors that the readers share. Each names the cause, and never quotes the key's bytes.

use std::fmt::Display;

use crate::{Error, ErrorKind};

const COPY_AGAIN: &str = "copy the key again from its source, whole and unchanged";

/// The file holds no key at all. `more` continues the sentence "there is no key".
pub(super) fn no_key(more: impl Display, hint: &str) -> Error {
    Error::new(ErrorKind::NoKey, format!("there is no key{more}")).with_hint(hint)
}

pub(super) fn cut_short() -> Error {
    Error::new(ErrorKind::Malformed, "the key is cut short: its end, or a part of it, is missing")
        .with_hint(COPY_AGAIN)
}

pub(super) fn no_start() -> Error {
    Error::new(ErrorKind::Malformed, "the key is cut short: its start is missing")
        .with_hint("copy it again, from its BEGIN line on")
}

pub(super) fn damaged(how: impl Display) -> Error {
    Error::new(ErrorKind::Malformed, format!("the key is damaged: {how}")).with_hint(COPY_AGAIN)
}

/// The key's structure has a field that is missing, out of place or of the wrong type.
pub(super) fn misshapen() -> Error {
    damaged("its fields are not those of its format")
}

pub(super) fn stray_character() -> Error {
    damaged("its text has a character that does not belong there")
}

pub(super) fn other_kind(kind: impl Display) -> Error {
    Error::new(ErrorKind::NotRsa, format!("this is not an RSA key: its kind is {kind}")).with_hint(
        "rsakit handles only RSA; give an RSA key, or use openssl or ssh-keygen for this one",
    )
}

/// The key is protected with a `method` that is not supported. `remedy` is a command that writes
/// the key again under AES.
pub(super) fn unsupported_protection(method: impl Display, remedy: &str) -> Error {
    let cause = format!("the key is protected with {method}, which is not supported");
    Error::new(ErrorKind::Unsupported, cause).with_hint(format!("protect it with AES: {remedy}"))
}

pub(super) fn passphrase_required() -> Error {
    Error::new(ErrorKind::PassphraseRequired, "the key is protected, and needs its passphrase")
        .with_hint("give the passphrase to PrivateKey::parse_with_passphrase or KeyFile::unlock")
}

pub(super) fn wrong_passphrase() -> Error {
    Error::new(ErrorKind::WrongPassphrase, "the passphrase is wrong").with_hint(
        "check it for typing errors and stray spaces; if it is right, the file is damaged",
    )
}

/// The file is whole, but whoever wrote it gave the wrong numbers, or encoded them wrongly.
pub(super) fn mistaken(cause: impl Display, hint: &str) -> Error {
    Error::new(ErrorKind::Malformed, format!("this is not a usable key: {cause}")).with_hint(hint)
}

/// `field` has two values. Programs differ on which of them counts, so neither is taken.
pub(super) fn twice(field: impl Display) -> Error {
    Error::new(ErrorKind::Duplicate, format!("the file has {field} twice, and so two readings"))
        .with_hint("take out the one that is not meant")
}

pub(super) fn past_limit(limit: impl Display, hint: &str) -> Error {
    Error::new(ErrorKind::LimitExceeded, format!("the file is past the limit of {limit}"))
        .with_hint(hint)
}
