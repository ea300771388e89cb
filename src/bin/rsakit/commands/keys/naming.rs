//! Refuses an output whose name says that it holds something other than what would be written.

use std::path::Path;

use rsakit::format::Format;

use super::encoding;
use crate::failure::{Failure, Outcome};

/// Checks the name of the output at `path`, which holds a private key if `is_private`.
pub fn check(path: Option<&Path>, encoding: &encoding::Args, is_private: bool) -> Outcome {
    let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().to_lowercase();
    if is_private {
        check_private(&name, encoding)?;
    }
    check_format(&name, encoding)
}

/// Fails if `name` suggests a format that no flag has asked for or ruled out.
fn check_format(name: &str, encoding: &encoding::Args) -> Outcome {
    let is_for_ssh =
        ["id_rsa", "ssh_host_", "authorized_keys"].iter().any(|it| name.starts_with(it));
    let (format, flag) = match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("der") if encoding.may_be_der() => ("DER", "--der"),
        _ if encoding.is_named() => return Ok(()),
        Some("jwk" | "json") => ("JSON", "--format jwk or --format jwks"),
        Some("jwks") => ("a set of JWKs", "--format jwks"),
        Some("ppk") => ("PuTTY's format", "--format ppk"),
        Some("p12" | "pfx") => ("PKCS#12", "--format pkcs12"),
        Some("crt" | "cer") if !encoding.has_certificates() => {
            ("a certificate", "--format certificates")
        }
        Some("xml") => ("XML", "--format xml"),
        None | Some("pub") if is_for_ssh => ("a key for SSH", "--format openssh"),
        _ => return Ok(()),
    };
    Err(Failure::new(
        format!("the output's name suggests {format}, but it would be {}", encoding.describe()),
        format!("add {flag}; or, to have PEM under that name, use --format pem"),
    ))
}

/// For an output that is to hold a private key: fails if its format or its `name` says
/// that it is public, since it would then be handed out.
fn check_private(name: &str, encoding: &encoding::Args) -> Outcome {
    let mut parts = name.split('.');
    let is_public = matches!(parts.next(), Some("pub" | "public" | "pubkey" | "authorized_keys"))
        || parts.any(|part| ["pub", "crt", "cer", "csr"].contains(&part));
    let cause = match encoding.format() {
        Format::Spki => "SPKI holds only a public key",
        _ if is_public => "the output's name is that of a public file",
        _ => return Ok(()),
    };
    Err(Failure::new(
        format!("{cause}, and this would write a private key"),
        "for the public key, use `rsakit pubkey`; for the private one, change the name or the format",
    ))
}
