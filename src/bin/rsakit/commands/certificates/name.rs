//! The names that a certificate is for: hosts, IP addresses, email addresses and URIs.

use std::net::IpAddr;
use std::path::Path;

use x509_cert::der::asn1::Ia5String;
use x509_cert::ext::pkix::name::GeneralName;

use crate::failure::{Failure, Outcome};

/// How the files of keys, requests and certificates end. None of these is a top-level domain.
const FILE_ENDINGS: &str =
    "pem der key jwk jwks ppk p8 pk8 csr req p10 crt cer cert p7b p7c pfx p12";

/// The name that the argument `text` gives.
pub fn parse(text: &str) -> Outcome<GeneralName> {
    let ending = text.rsplit_once('.').map(|(_, ending)| ending.to_lowercase()).unwrap_or_default();
    // There are hosts under .pub, so that ending counts only if there is such a file.
    let is_file = FILE_ENDINGS.split(' ').any(|it| it == ending)
        || ending == "pub" && Path::new(text).is_file();
    if is_file && !text.contains("://") {
        let hint = format!("to take the names in it, use --from {text}; to write it, -o {text}");
        return Err(Failure::new(format!("{text} is the name of a file, not of a host"), hint));
    }
    let cause = |why| format!("cannot use the name \"{text}\": {why}");
    read(text).map_err(|why| Failure::new(cause(why), remedy(text)))
}

/// The name that `text` spells, or why it spells none.
pub fn read(text: &str) -> Result<GeneralName, &'static str> {
    let ascii = Ia5String::new(text).map_err(|_| "it is not ASCII")?;
    if let Ok(address) = text.parse::<IpAddr>() {
        Ok(address.into())
    } else if is_uri(text) {
        Ok(GeneralName::UniformResourceIdentifier(ascii))
    } else if text.contains([':', '/']) {
        Err("it is no IP address, and a host's name has no prefix, port or path")
    } else if text.len() > 253 {
        Err("it is past the limit of 253 characters")
    } else if let Some((user, host)) = text.split_once('@') {
        let is_word = |word: &str| is_made_of(word, "!#$%&'*+-=?^_`{|}~");
        if user.len() > 64 || !user.split('.').all(is_word) {
            return Err("the part before the @ is not that of a plain email address");
        }
        check_host(host).map(|()| GeneralName::Rfc822Name(ascii))
    } else {
        check_host(text.strip_prefix("*.").unwrap_or(text)).map(|()| GeneralName::DnsName(ascii))
    }
}

/// Whether `text` is not empty, and has only letters, digits and the `others`.
fn is_made_of(text: &str, others: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || others.contains(c))
}

/// Whether `text` is a URI that names an identity, such as `spiffe://example.org/web` or a URN.
fn is_uri(text: &str) -> bool {
    let (scheme, rest) = text.split_once(':').unwrap_or_default();
    let is_identity = match (&*scheme.to_lowercase(), rest.starts_with("//")) {
        // A web address was meant for its host.
        ("http" | "https" | "ws" | "wss" | "ftp" | "ftps" | "ldap" | "ldaps", _) => false,
        (scheme, true) => is_made_of(scheme, "+-.") && read(bare(text)).is_ok(),
        (scheme, false) => ["urn", "did", "sip", "sips"].contains(&scheme),
    };
    let is_escape = |it: &str| it.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    is_identity
        && is_made_of(rest, "-._~:/?#[]@!$&'()*+,;=%")
        && rest.split('%').skip(1).all(is_escape)
}

fn check_host(host: &str) -> Result<(), &'static str> {
    let any_label = |is_bad: fn(&str) -> bool| host.split('.').any(is_bad);
    Err(if host.contains('*') {
        "a wildcard can only be the whole first label of a host's name"
    } else if any_label(str::is_empty) {
        "the host is missing, or has a dot at one end or two in a row"
    } else if !is_made_of(host, "-_.") {
        "a host's name has only letters, digits, hyphens and dots"
    } else if any_label(|label| label.len() > 63) {
        "a part between its dots is past the limit of 63 characters"
    } else if any_label(|label| label.starts_with('-') || label.ends_with('-')) {
        "a part between its dots starts or ends with a hyphen"
    } else if host.rsplit('.').take(1).all(|last| last.bytes().all(|byte| byte.is_ascii_digit())) {
        "it ends in a number, and is no IP address"
    } else {
        return Ok(());
    })
}

/// The hint for a name that was refused: how to write what `text` was probably meant to be.
fn remedy(text: &str) -> String {
    let hint = if text.contains([' ', ',', '=']) && !text.contains("://") {
        "give each name as an argument of its own, and a subject like --subject 'CN=Jane Doe'"
    } else if text.rsplit_once('@').is_some_and(|(user, _)| !user.is_ascii()) {
        "give an address that has only ASCII before its @"
    } else if !text.is_ascii() {
        "give an international name in its xn-- form, such as xn--bcher-kva.example"
    } else if read(bare(text)).is_ok() {
        &format!("write {}", bare(text))
    } else {
        "write a name like example.com, '*.example.com', 192.0.2.1, 2001:db8::1 or me@example.com"
    };
    hint.into()
}

/// The name inside `word`, without a URL's scheme and path, a prefix such as OpenSSL's `DNS:`, a
/// port or a final dot.
fn bare(word: &str) -> &str {
    let (start, rest) = word.split_once(':').unwrap_or_default();
    let is_prefix = ["dns", "ip", "email", "mailto"].contains(&&*start.to_lowercase());
    let word = rest.strip_prefix("//").unwrap_or(if is_prefix { rest } else { word });
    let host = word.trim_start_matches('[').split(['/', ']', '%']).next().unwrap_or_default();
    let without_port = host.split_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    without_port.map_or(host, |(host, _)| host).trim_end_matches('.')
}
