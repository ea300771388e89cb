//! Certificates and requests, and which certificate issued which.
//!
//! The issuer is judged by names and key identifiers, which is enough to tell a leaf from the rest
//! of its chain. It is no validation: no signature or date is checked.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use x509_cert::der::asn1::OctetString;
use x509_cert::ext::pkix::{AuthorityKeyIdentifier, BasicConstraints, SubjectKeyIdentifier};

use crate::BigUint;

/// The most certificates that are followed from a leaf up to its root.
const MAX_CHAIN: usize = 32;

/// An X.509 certificate, whatever the kind of its key. Its methods give what it claims: rsakit
/// checks no signature, and no chain of trust.
///
/// ```
/// use rsakit::format::KeyFile;
///
/// let file = KeyFile::parse(&std::fs::read("tests/fixtures/stored/certificates/site.crt")?)?;
/// let leaf = file.leaf_certificates().next().ok_or("no certificate")?;
/// assert_eq!(leaf.subject().as_deref(), Some("CN=*.example.com"));
/// assert!(leaf.names().contains(&"192.0.2.1".into()) && leaf.not_before() < leaf.not_after());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Certificate {
    pub(in crate::format) der: Vec<u8>,
    /// The content of these fields in the DER. They are decoded only when they are asked for.
    pub(in crate::format) serial: Vec<u8>,
    pub(in crate::format) issuer: Vec<u8>,
    pub(in crate::format) validity: Vec<u8>,
    pub(in crate::format) subject: Vec<u8>,
    pub(in crate::format) key: Vec<u8>,
    pub(in crate::format) extensions: Vec<u8>,
    pub(in crate::format) facts: OnceLock<Facts>,
}

/// A certificate signing request (PKCS#10). Its signature is not checked.
#[derive(Debug)]
pub struct Request {
    pub(in crate::format) der: Vec<u8>,
    pub(in crate::format) subject: Vec<u8>,
    pub(in crate::format) attributes: Vec<u8>,
}

/// What places a certificate in a chain.
#[derive(Debug)]
pub(in crate::format) struct Facts {
    /// The two names, in lower case and without spaces, since RFC 5280 compares them loosely.
    issuer: String,
    subject: String,
    /// The authority key identifier and the subject key identifier.
    issuer_id: Option<OctetString>,
    subject_id: Option<OctetString>,
    is_ca: bool,
}

/// A value that a certificate has in common with its issuer, so that a lookup finds one from the
/// other. The names must match, and so must the key identifiers if both certificates have one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link<'a> {
    /// The issuer's name and its key identifier.
    Exact(&'a str, &'a [u8]),
    /// The issuer's name, for when the issued certificate gives no identifier for its issuer.
    IssuedLacksId(&'a str),
    /// The issuer's name, for when the issuer gives no identifier for its own key.
    IssuerLacksId(&'a str),
}

impl Certificate {
    /// Whether its basic constraints say that it is a CA's. A server's self-signed certificate
    /// often says so too.
    pub(in crate::format) fn is_ca(&self) -> bool {
        self.facts().is_ca
    }

    fn facts(&self) -> &Facts {
        self.facts.get_or_init(|| {
            let name = |words: Option<String>| {
                words.unwrap_or_default().to_lowercase().split_whitespace().collect()
            };
            let issuer_id =
                self.extension().and_then(|it: AuthorityKeyIdentifier| it.key_identifier);
            Facts {
                issuer: name(self.issuer()),
                subject: name(self.subject()),
                issuer_id,
                subject_id: self.extension().map(|id: SubjectKeyIdentifier| id.0),
                is_ca: self.extension().is_some_and(|limits: BasicConstraints| limits.ca),
            }
        })
    }

    /// The links that its issuer would share. If its issuer's name is its own, it counts as
    /// self-signed, unless a key identifier points to another certificate.
    fn links_to_issuer(&self) -> impl Iterator<Item = Link<'_>> {
        let Facts { issuer, subject, issuer_id, .. } = self.facts();
        let by_name = issuer != subject;
        let own = issuer_id.as_ref().map(|id| Link::Exact(issuer, id.as_bytes()));
        let own = own.or(by_name.then_some(Link::IssuedLacksId(issuer)));
        own.into_iter().chain(by_name.then_some(Link::IssuerLacksId(issuer)))
    }

    /// The links that a certificate which it issued would share.
    fn links_as_issuer(&self) -> [Link<'_>; 2] {
        let Facts { subject, subject_id, .. } = self.facts();
        let own = subject_id.as_ref().map(|id| Link::Exact(subject, id.as_bytes()));
        [own.unwrap_or(Link::IssuerLacksId(subject)), Link::IssuedLacksId(subject)]
    }

    fn issued(&self, other: &Self) -> bool {
        self.key != other.key
            && other.links_to_issuer().any(|link| self.links_as_issuer().contains(&link))
    }
}

/// An index of certificates by the links to their issuers. With it, finding all the issuers in a
/// file takes linear time.
pub(in crate::format) struct Family<'a>(HashMap<Link<'a>, Vec<&'a Certificate>>);

impl<'a> Family<'a> {
    pub(in crate::format) fn new(all: impl Iterator<Item = &'a Certificate>) -> Self {
        let mut issued: HashMap<Link<'a>, Vec<&'a Certificate>> = HashMap::new();
        for certificate in all {
            for link in certificate.links_to_issuer() {
                // An issuer must have another key than what it issued. Two certificates with
                // different keys are enough for that test, as at least one of them passes it.
                let known = issued.entry(link).or_default();
                if known.len() < 2 && known.iter().all(|it| it.key != certificate.key) {
                    known.push(certificate);
                }
            }
        }
        Self(issued)
    }

    /// Whether `certificate` issued another one in the family.
    pub(in crate::format) fn is_issuer(&self, certificate: &Certificate) -> bool {
        let below = certificate.links_as_issuer().map(|link| self.0.get(&link));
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
