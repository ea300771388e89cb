//! The names that a certificate is for: hosts, IP addresses and email addresses.

use std::net::IpAddr;

use super::der::value;
use crate::failure::{Failure, Outcome, warn};

/// The tags of a GeneralName (RFC 5280, 4.2.1.6).
const EMAIL: u8 = 0x81;
const HOST: u8 = 0x82;
const ADDRESS: u8 = 0x87;

/// The GeneralName for `text`.
pub fn parse(text: &str) -> Outcome<Vec<u8>> {
    let name = encode(text).map_err(|reason| {
        Failure::new(format!("cannot use the name \"{text}\": {reason}"), remedy(text))
    })?;
    if [".pem", ".csr", ".crt", ".cer", ".key"].iter().any(|end| text.ends_with(end)) {
        warn(format_args!("{text} is taken as a host's name; to write to a file, use -o"));
    } else if name[0] == HOST && text.contains('_') {
        warn(format_args!("public CAs and some clients refuse the underscore in {text}"));
    }
    Ok(name)
}

fn encode(text: &str) -> Result<Vec<u8>, &'static str> {
    match (text.parse(), text.split_once('@')) {
        (Ok(IpAddr::V4(address)), _) => Ok(value(ADDRESS, &[&address.octets()])),
        (Ok(IpAddr::V6(address)), _) => Ok(value(ADDRESS, &[&address.octets()])),
        _ if !text.is_ascii() => Err("it is not ASCII"),
        _ if text.contains([':', '/']) => {
            Err("it is no IP address, and a name has no prefix, port or path")
        }
        (_, Some((user, host))) => {
            let fits = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-=?^_`{|}~".contains(c);
            if user.len() > 64
                || user.split('.').any(|word| word.is_empty() || !word.chars().all(fits))
            {
                return Err("the part before the @ is not that of a plain email address");
            }
            check_host(host).map(|()| value(EMAIL, &[text.as_bytes()]))
        }
        _ if text.len() > 253 => Err("it is past the limit of 253 characters"),
        _ => check_host(text.strip_prefix("*.").unwrap_or(text))
            .map(|()| value(HOST, &[text.as_bytes()])),
    }
}

fn check_host(host: &str) -> Result<(), &'static str> {
    let any_label = |is_bad: fn(&str) -> bool| host.split('.').any(is_bad);
    Err(if host.contains('*') {
        "a wildcard can only be the whole first label of a host's name"
    } else if !host.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)) {
        "a host's name has only letters, digits, hyphens and dots"
    } else if any_label(str::is_empty) {
        "the host is missing, or has a dot at one end or two in a row"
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
    let meant: Vec<&str> =
        text.split([',', ' ']).filter(|word| !word.is_empty()).map(bare).collect();
    if !text.is_ascii() {
        "give an international name in its xn-- form, such as xn--bcher-kva.example".into()
    } else if text.contains('=') && !text.contains("://") {
        "give a subject with --subject, and each name by itself, such as example.com".into()
    } else if !meant.is_empty() && meant.iter().all(|name| encode(name).is_ok()) {
        format!("write {}", meant.join(" "))
    } else {
        "write a name like example.com, '*.example.com', 192.0.2.1, 2001:db8::1 or me@example.com"
            .into()
    }
}

/// The name inside `word`, without a URL's scheme and path, a prefix such as OpenSSL's `DNS:`, a
/// port or a final dot.
fn bare(word: &str) -> &str {
    let is_prefix =
        |start: &str| ["dns", "ip", "email", "mailto"].contains(&&*start.to_lowercase());
    let word = match word.split_once(':') {
        Some((_, rest)) if rest.starts_with("//") => &rest[2..],
        Some((start, rest)) if is_prefix(start) => rest,
        _ => word,
    };
    let host = word.trim_start_matches('[').split(['/', ']', '%']).next().unwrap_or_default();
    let without_port = host.split_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    without_port.map_or(host, |(host, _)| host).trim_end_matches('.')
}
