//! Refuses an output whose name says that it holds something other than what would be written.

use std::path::Path;

use rsakit::format::Format;

use super::encoding;
use crate::failure::{Failure, Outcome};
use crate::files::links;

/// A name for standard output. On Linux it leads to the file that the output is redirected to.
pub const STDOUT: &str = "/dev/stdout";

/// Checks the name of the output at `path`, which holds a private key if `is_private`.
pub fn check(path: Option<&Path>, encoding: &encoding::Args, is_private: bool) -> Outcome {
    let name = name_of(path);
    if is_private {
        let end =
            path.and_then(|it| it.canonicalize().or(links::follow(it).map(|it| it.path)).ok());
        [&name, &name_of(end.as_deref())]
            .iter()
            .try_for_each(|name| check_private(name, encoding))?;
    }
    check_format(&name, Some(encoding))
}

/// Checks the name of an output that no flag can give another format.
pub fn check_text(path: Option<&Path>) -> Outcome {
    check_format(&name_of(path), None)
}

fn name_of(path: Option<&Path>) -> String {
    path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Fails if `name` suggests a format that no flag has asked for or ruled out.
fn check_format(name: &str, encoding: Option<&encoding::Args>) -> Outcome {
    let is_for_ssh =
        ["id_rsa", "ssh_host_", "authorized_keys"].iter().any(|it| name.starts_with(it));
    let (format, remedy) = match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("der") if encoding.is_none_or(encoding::Args::may_be_der) => ("DER", "add --der"),
        _ if encoding.is_some_and(encoding::Args::is_named) => return Ok(()),
        Some("jwk" | "json") => ("JSON", "add --format jwk or --format jwks"),
        Some("jwks") => ("a set of JWKs", "add --format jwks"),
        Some("ppk") => ("PuTTY's format", "add --format ppk"),
        Some("p12" | "pfx") => ("PKCS#12", "add --format pkcs12"),
        Some("jks" | "keystore") => ("a Java key store", "add --format pkcs12, which Java reads"),
        Some("p7b" | "p7c") => ("PKCS#7", "choose another name"),
        Some("crt" | "cer") if encoding.is_some_and(|it| !it.has_certificates()) => {
            ("a certificate", "add --format certificates")
        }
        Some("xml") => ("XML", "add --format xml"),
        None | Some("pub") if is_for_ssh => ("a key for SSH", "add --format openssh"),
        _ => return Ok(()),
    };
    let cause = format!("the output's name suggests {format}, but it would be");
    Err(match encoding {
        Some(encoding) => Failure::new(
            format!("{cause} {}", encoding.describe()),
            format!("{remedy}; or, to have PEM under that name, use --format pem"),
        ),
        None => Failure::new(
            format!("{cause} plain text"),
            "use a name that ends in .pem; rsakit convert can then put a certificate in DER or a PFX",
        ),
    })
}

/// For an output that is to hold a private key: fails if its format or its `name` says
/// that it is public, since it would then be handed out.
fn check_private(name: &str, encoding: &encoding::Args) -> Outcome {
    let mut parts = name.split('.');
    let stem = parts.next().unwrap_or_default().trim_end_matches("key");
    let is_public =
        matches!(stem.rsplit(['_', '-']).find(|it| !it.is_empty()), Some("pub" | "public"))
            || parts.any(|part| ["pub", "crt", "cer", "csr"].contains(&part))
            || ["authorized_keys", "known_hosts"].iter().any(|it| name.starts_with(it))
            || ["cert.pem", "chain.pem", "fullchain.pem", "jwks.json"].contains(&name);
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
