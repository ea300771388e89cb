//! `--from`: the subject and the names of an earlier certificate or request, and whether the output
//! may replace it.

use std::collections::HashSet;
use std::error::Error;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use rsakit::format::{Certificate, Entry, Format, Request};
use x509_cert::der::Decode;
use x509_cert::der::oid::AssociatedOid;
use x509_cert::der::oid::db::rfc5280::{ID_KP_CLIENT_AUTH, ID_KP_SERVER_AUTH};
use x509_cert::ext::pkix::{BasicConstraints, ExtendedKeyUsage, KeyUsage, SubjectAltName};
use x509_cert::request::{CertReq, ExtensionReq};

use super::identity::Identity;
use crate::failure::{Failure, Outcome};
use crate::{files, keys};

/// Reads the leaf certificate or the request at `path`. `in_place` is the kind of the output, if
/// that is to replace this file. The second result says that the output must then be DER.
pub fn read(path: &Path, keys: &keys::Args, in_place: Option<Format>) -> Outcome<(Identity, bool)> {
    let refuse = |cause: &str, hint| Failure::new(cause, hint).about_input(path);
    let file = keys.certificates(path)?;
    let requests = file.entries().iter().filter_map(Entry::request).map(Request::der);
    let all: HashSet<_> = file.leaf_certificates().map(Certificate::der).chain(requests).collect();
    let (Some(&der), 1, 0) = (all.iter().next(), all.len(), file.unreadable()) else {
        let cause = "--from needs one whole certificate, chain or request, and this is not one";
        return Err(refuse(cause, "give a file that has only the one to be renewed"));
    };
    let (identity, loss) = decode(der).map_err(|error| {
        let cause = format!("its subject and names cannot be copied: {error}");
        refuse(&cause, "leave out --from, and give the names that rsakit inspect shows")
    })?;
    let Some(format) = in_place else { return Ok((identity, false)) };
    // The ledger must clear both reads: the loader's, and this one.
    (0..2).for_each(|_| files::allow_replacing(path));
    let bytes = keys::read(path)?;
    let cause = if file.format() != format || *bytes != der && !is_only_armour_of(&bytes, der) {
        &format!("it is not a lone {format}, so replacing it would lose something")
    } else if let Some(loss) = loss {
        loss
    } else {
        return Ok((identity, *bytes == der));
    };
    Err(refuse(cause, "choose another name for the output"))
}

/// Whom a certificate or a request is for, and what a new one in its place would lose.
fn decode(der: &[u8]) -> Result<(Identity, Option<&'static str>), Box<dyn Error>> {
    let (subject, issuer, extensions) = if let Ok(CertReq { info, .. }) = CertReq::from_der(der) {
        let asked = info.attributes.iter().filter(|it| it.oid == ExtensionReq::OID);
        let lists = asked.flat_map(|it| it.values.iter()).map(|it| it.decode_as::<Vec<_>>());
        (info.subject.clone(), None, lists.collect::<Result<Vec<_>, _>>()?.concat())
    } else {
        let body = x509_cert::Certificate::from_der(der)?.tbs_certificate().clone();
        (
            body.subject().clone(),
            Some(body.issuer().clone()),
            body.extensions().cloned().unwrap_or_default(),
        )
    };
    let value = |oid| match Vec::from_iter(extensions.iter().filter(|it| it.extn_id == oid))[..] {
        [_, _, ..] => Err("it has an extension twice"),
        ref found => Ok(found.first().map(|it| it.extn_value.as_bytes())),
    };
    let names = value(SubjectAltName::OID)?.map_or(Ok(Vec::new()), Vec::from_der)?;
    let usage = value(KeyUsage::OID)?.and_then(|it| KeyUsage::from_der(it).ok());
    let limits = value(BasicConstraints::OID)?.and_then(|it| BasicConstraints::from_der(it).ok());
    let purposes = value(ExtendedKeyUsage::OID)?.map_or(Ok(Vec::new()), Vec::from_der);
    // A new request asks for no usages.
    let is_kept = |it| issuer.is_some() && [ID_KP_SERVER_AUTH, ID_KP_CLIENT_AUTH].contains(&it);
    let loss = if usage.is_some_and(|it| it.key_cert_sign()) || limits.is_some_and(|it| it.ca) {
        Some("it is marked as a CA's, and the new one would not be")
    } else if issuer.as_ref().is_some_and(|it| *it != subject) {
        Some("another party issued it, and the new one would be self-signed")
    } else if !purposes.is_ok_and(|all| all.into_iter().all(is_kept)) {
        Some("it has an extended key usage that the new one would not have")
    } else {
        None
    };
    Ok((Identity { subject, names: names.into() }, loss))
}

/// Whether `text` is one PEM block of `der`, apart from white space and any byte-order mark.
fn is_only_armour_of(text: &[u8], der: &[u8]) -> bool {
    let kept = text.iter().filter(|byte| !b" \t\r\n\0\xef\xbb\xbf\xfe\xff".contains(byte));
    let text = rsakit::Zeroizing::new(kept.map(|&byte| char::from(byte)).collect::<String>());
    let parts = Vec::from_iter(text.splitn(6, "-----"));
    matches!(parts[..], ["", _, body, _, ""] if body == BASE64_STANDARD.encode(der))
}
