//! Certificates, and which issued which, to judge by their names and key identifiers.
//!
//! That tells a leaf from its issuers. It is no validation: no signature or date is checked.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use x509_cert::der::Decode;
use x509_cert::der::oid::AssociatedOid;
use x509_cert::ext::Extensions;
use x509_cert::ext::pkix::{AuthorityKeyIdentifier, BasicConstraints, SubjectKeyIdentifier};
use x509_cert::name::Name;

use crate::BigUint;
use crate::format::bytes::one_line;
use crate::key::stored::Stored;

/// How far a chain is followed.
const MAX_CHAIN: usize = 32;

/// The DER of the fields that place a certificate in a chain, or are shown to a person.
pub(in crate::format) struct Parts<T> {
    pub(in crate::format) issuer: T,
    pub(in crate::format) validity: T,
    pub(in crate::format) subject: T,
    pub(in crate::format) key: T,
    pub(in crate::format) extensions: T,
}

pub(in crate::format) struct Certificate {
    pub(in crate::format) der: Vec<u8>,
    pub(in crate::format) parts: Parts<Vec<u8>>,
    /// n and e, if its key is RSA.
    numbers: Option<[BigUint; 2]>,
    /// Worked out only when there is a choice to make.
    facts: OnceLock<Facts>,
}

struct Facts {
    /// The names, in a form in which equal ones are the same.
    issuer: String,
    subject: String,
    issuer_id: Option<Vec<u8>>,
    subject_id: Option<Vec<u8>>,
    is_ca: bool,
}

/// An issuer's name, as it gives it or as a certificate below it does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link<'a> {
    ById(&'a str, &'a [u8]),
    /// The issued certificate has no identifier for its issuer.
    FromBelow(&'a str),
    /// The issuer has none for itself.
    FromAbove(&'a str),
}

impl Certificate {
    pub(in crate::format) fn new(der: &[u8], parts: Parts<&[u8]>, key: Option<&Stored>) -> Self {
        let Parts { issuer, validity, subject, key: spki, extensions } = parts;
        let [issuer, validity, subject, spki, extensions] =
            [issuer, validity, subject, spki, extensions].map(<[u8]>::to_vec);
        Self {
            der: der.to_vec(),
            parts: Parts { issuer, validity, subject, key: spki, extensions },
            numbers: key.map(|key| [key.n.clone(), key.e.clone()]),
            facts: OnceLock::new(),
        }
    }

    pub(in crate::format) fn is_for(&self, n: &BigUint, e: &BigUint) -> bool {
        self.numbers.as_ref().is_some_and(|numbers| numbers.each_ref() == [n, e])
    }

    /// The subject's name, as RFC 4514 writes it.
    pub(in crate::format) fn subject(&self) -> Option<String> {
        name_in_words(&self.parts.subject)
    }

    /// Whether it says that it is a CA's, as self-signed ones often do for no reason.
    pub(in crate::format) fn is_ca(&self) -> bool {
        self.facts().is_ca
    }

    fn facts(&self) -> &Facts {
        self.facts.get_or_init(|| {
            let name = |der: &[u8]| match Name::from_der(der) {
                Ok(name) => name.to_string().to_lowercase().split_whitespace().collect(),
                Err(_) => format!("{der:x?}"),
            };
            let all = Extensions::from_der(&self.parts.extensions).unwrap_or_default();
            let issuer_id =
                extension::<AuthorityKeyIdentifier>(&all).and_then(|it| it.key_identifier);
            Facts {
                issuer: name(&self.parts.issuer),
                subject: name(&self.parts.subject),
                issuer_id: issuer_id.map(|id| id.as_bytes().to_vec()),
                subject_id: extension::<SubjectKeyIdentifier>(&all)
                    .map(|id| id.0.as_bytes().to_vec()),
                is_ca: extension::<BasicConstraints>(&all).is_some_and(|limits| limits.ca),
            }
        })
    }

    /// The links by which its issuer is known. One that names itself needs an identifier to show
    /// that another key signed it.
    fn upward(&self) -> impl Iterator<Item = Link<'_>> {
        let Facts { issuer, subject, issuer_id, .. } = self.facts();
        let by_name = issuer != subject;
        let own = issuer_id.as_ref().map(|id| Link::ById(issuer, id));
        let own = own.or(by_name.then_some(Link::FromBelow(issuer)));
        own.into_iter().chain(by_name.then_some(Link::FromAbove(issuer)))
    }

    /// The links by which it is known as an issuer.
    fn downward(&self) -> [Link<'_>; 2] {
        let Facts { subject, subject_id, .. } = self.facts();
        let own = subject_id.as_ref().map(|id| Link::ById(subject, id));
        [own.unwrap_or(Link::FromAbove(subject)), Link::FromBelow(subject)]
    }

    fn issued(&self, other: &Self) -> bool {
        self.parts.key != other.parts.key
            && other.upward().any(|link| self.downward().contains(&link))
    }
}

/// The name in `der`, as RFC 4514 writes it, unless it is empty or cannot be read.
pub(in crate::format) fn name_in_words(der: &[u8]) -> Option<String> {
    one_line(Name::from_der(der).ok()?.to_string().as_bytes())
}

fn extension<'a, T: Decode<'a> + AssociatedOid>(all: &'a Extensions) -> Option<T> {
    T::from_der(all.iter().find(|one| one.extn_id == T::OID)?.extn_value.as_bytes()).ok()
}

/// Who issued what among some certificates, in time linear in their number.
pub(in crate::format) struct Family<'a>(HashMap<Link<'a>, Vec<&'a Certificate>>);

impl<'a> Family<'a> {
    pub(in crate::format) fn new(all: impl Iterator<Item = &'a Certificate>) -> Self {
        let mut issued: HashMap<Link<'a>, Vec<&'a Certificate>> = HashMap::new();
        for certificate in all {
            for link in certificate.upward() {
                // Of two with different keys, one differs from any issuer.
                let known = issued.entry(link).or_default();
                if known.len() < 2 && known.iter().all(|it| it.parts.key != certificate.parts.key) {
                    known.push(certificate);
                }
            }
        }
        Self(issued)
    }

    /// Whether it issued another of the family.
    pub(in crate::format) fn is_issuer(&self, certificate: &Certificate) -> bool {
        let below = certificate.downward().map(|link| self.0.get(&link));
        below.into_iter().flatten().flatten().any(|other| certificate.issued(other))
    }
}

/// The certificate for the key n and e, then its issuers in order, then any other CA's. It is empty
/// if none is for that key. An issuer that is not in `all` may come from `spare`.
pub(in crate::format) fn chain(
    all: &[&Arc<Certificate>],
    spare: &[&Arc<Certificate>],
    n: &BigUint,
    e: &BigUint,
) -> Vec<Arc<Certificate>> {
    let mut seen: HashSet<&[u8]> = HashSet::new();
    let mut chain: Vec<Arc<Certificate>> = Vec::new();
    let mut next = all.iter().find(|one| one.is_for(n, e));
    while let Some(&last) = next.filter(|_| chain.len() < MAX_CHAIN) {
        seen.insert(&last.der);
        chain.push(last.clone());
        next = all.iter().chain(spare).find(|one| one.issued(last) && !seen.contains(&one.der[..]));
    }
    if !chain.is_empty() {
        let others = all.iter().filter(|one| one.is_ca() && seen.insert(&one.der));
        chain.extend(others.map(|&one| one.clone()));
    }
    chain
}
