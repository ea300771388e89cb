//! What to call the format of a new key's file, and what the file's own name suggests.

use std::path::Path;

use super::encoding;
use crate::report::{self, Label};

/// The format, with PEM or DER where it may be either.
pub fn describe(encoding: &encoding::Args) -> String {
    match encoding.extension() {
        ".pem" => format!("{} (PEM)", encoding.format()),
        ".der" => format!("{} (DER)", encoding.format()),
        _ => encoding.format().to_string(),
    }
}

/// If the name of `path` suggests a format other than the one written, prints a hint on how to get
/// it. Once `--format` is given, only a mix-up of PEM and DER gets a hint.
pub fn hint(path: &Path, encoding: &encoding::Args) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let (format, remedy) = match name.rsplit_once('.').map(|(_, end)| end) {
        Some("der") if encoding.extension() == ".pem" => ("DER", "add --der"),
        Some("pem") if encoding.extension() == ".der" => ("PEM", "leave out --der"),
        _ if encoding.is_named() => return,
        Some("jwk" | "json") => ("a JWK", "add --format jwk"),
        Some("jwks") => ("a set of JWKs", "add --format jwks"),
        Some("ppk") => ("PuTTY's format", "add --format ppk"),
        Some("p12" | "pfx") => ("PKCS#12", "use convert --format pkcs12"),
        None if name.starts_with("id_") || name.starts_with("ssh_host_") => {
            ("a key for SSH", "add --format openssh")
        }
        _ => return,
    };
    report::labelled(
        Label::Hint,
        &format!("the file's name suggests {format}; for that, {remedy}"),
    );
}
