//! Whom a request or a certificate is for: a subject and names, each of which completes the other.

use std::collections::HashSet;

use x509_cert::der::oid::db::{rfc3280::EMAIL_ADDRESS, rfc4519::CN};
use x509_cert::ext::pkix::name::GeneralName::{DnsName, IpAddress, Rfc822Name};
use x509_cert::ext::pkix::{SubjectAltName, name::DirectoryString};
use x509_cert::name::Name;

use super::{name, subject};
use crate::failure::{Failure, Outcome};

#[derive(Default)]
pub struct Identity {
    pub subject: Name,
    pub names: SubjectAltName,
}

impl Identity {
    /// Adds the `new` names, sets the subject if one is `given`, and fills in the rest.
    pub fn apply(&mut self, new: &[String], given: Option<&str>, is_request: bool) -> Outcome {
        let Self { subject, names: SubjectAltName(names) } = self;
        names.extend(new.iter().map(|it| name::parse(it)).collect::<Outcome<Vec<_>>>()?);
        let host = |name: &_| if let DnsName(host) = name { Some(host.to_string()) } else { None };
        let hosts: Vec<_> = names.iter().filter_map(host).collect();
        if let Some(text) = given {
            *subject = subject::parse(text)?;
        } else if subject.is_empty() {
            // Public CAs refuse a request whose CN is anything but one of its host names.
            let mut all = new.first().filter(|_| !is_request).into_iter().chain(&hosts);
            let fitting = all.find(|text| text.len() <= 64 && !text.contains(['/', ',']));
            let default = fitting.map(|text| format!("/CN={}", text.replace('+', "\\+")));
            let fallback = if is_request { "" } else { "O=Self-signed" };
            *subject = subject::parse(default.as_deref().unwrap_or(fallback))?;
        }

        // Clients look only at the names, so what the subject claims must be among them.
        for attribute in subject.iter() {
            let bytes = |_| String::from_utf8_lossy(attribute.value.value()).into();
            let text = DirectoryString::try_from(&attribute.value).map_or_else(bytes, String::from);
            names.extend(match (attribute.oid, name::read(&text)) {
                (CN, Ok(name @ DnsName(_))) if !is_request || !hosts.is_empty() => {
                    text.contains('.').then_some(name)
                }
                (CN, Ok(name @ IpAddress(_))) | (EMAIL_ADDRESS, Ok(name @ Rfc822Name(_))) => {
                    (!is_request).then_some(name)
                }
                // A subject that is only being copied is kept as it is.
                (EMAIL_ADDRESS, _) if given.is_some() => {
                    let cause = format!("the subject's \"{text}\" is not a plain email address");
                    return Err(Failure::new(cause, "give a --subject with one like me@a.example"));
                }
                _ => None,
            });
        }
        let mut seen = HashSet::new();
        names.retain(|it| seen.insert(host(it).map_or(format!("{it:?}"), |it| it.to_lowercase())));

        // A certificate's subject is also its issuer, which may not be empty.
        if subject.is_empty() && (names.is_empty() || !is_request) {
            let cause = "only a request that has names can have an empty subject";
            return Err(Failure::new(cause, "give a name, such as example.com, and no --subject"));
        }
        Ok(())
    }
}
