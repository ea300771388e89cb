//! Writing over a key's own file, which keeps all that no flag changed or is left as it was.

use std::path::Path;

use rsakit::Zeroizing;
use rsakit::format::{Encoder, Format, KeyFile};

use super::encoding;
use crate::failure::{Failure, Outcome};
use crate::input;

/// The text of a file, without a byte-order mark of UTF-8 or white space at its ends.
fn trimmed(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii()
}

/// Whether `bytes` are what rsakit writes for the one key in `file`, apart from spaces and line
/// breaks.
pub fn is_as_written(file: &KeyFile, bytes: &[u8]) -> bool {
    let [entry] = file.entries() else { return false };
    let encoder = Encoder::new(entry.format()).source(entry);
    let again = match entry.private_key() {
        Ok(key) => encoder.private_key(&key),
        Err(_) => entry.public_key().and_then(|key| encoder.public_key(&key)).map(Zeroizing::new),
    };
    let is_ink = |byte: &&u8| !b" \r\n".contains(byte);
    again.is_ok_and(|again| again.iter().filter(is_ink).eq(trimmed(bytes).iter().filter(is_ink)))
}

/// Makes the format and the encoding of `file`, which was read from `bytes`, the ones to write.
/// Fails if rsakit does not write such a file, and `--format` does not ask for another.
pub fn prepare(
    file: &KeyFile,
    bytes: &[u8],
    is_as_written: bool,
    encoding: &mut encoding::Args,
) -> Outcome {
    check_whole(file, is_as_written)?;
    let text = trimmed(bytes);
    // DER starts with the tag of a SEQUENCE.
    let is_der = bytes.starts_with(&[0x30]) && file.entries().iter().all(|it| it.line().is_none());
    let is_pem =
        text.starts_with(b"-----") && text.contains(&b'\n') && file.format() != Format::Pkcs12;
    let is_usual =
        is_der || is_pem || text.starts_with(b"{") || text.starts_with(b"PuTTY-User-Key-File-3");
    if !is_usual && !is_as_written && !encoding.is_named() {
        return Err(Failure::new(
            "the file cannot keep its encoding, which rsakit reads but does not write",
            "choose another name for the output, or say what the file is to become with --format",
        ));
    }
    encoding.default = file.format();
    encoding.der |= is_der && file.format() != Format::Pkcs12 && encoding.may_be_der();
    Ok(())
}

/// Fails if `file` has anything that was not read, as that would not be written again.
pub fn check_whole(file: &KeyFile, is_as_written: bool) -> Outcome {
    if is_as_written || file.is_read_whole() {
        return Ok(());
    } else if file.format() == Format::JwkSet {
        return Err(loss("what it has beside the keys, such as a member next to \"keys\""));
    }
    Err(loss("what it has beside the key, which rsakit skips or alters in reading"))
}

pub fn loss(what: &str) -> Failure {
    Failure::new(
        format!("the new contents would lose {what}"),
        "choose another name for the output",
    )
}

/// Says that `failure` is the reason why the input at `path` is not replaced.
pub fn refusal(path: &Path, failure: Failure) -> Failure {
    let name = input::name(path).display();
    failure.about(format_args!("writing to {name} would destroy an input of this command"))
}
