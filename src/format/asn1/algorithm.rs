//! A key's AlgorithmIdentifier: RSA, RSA-PSS with its restrictions (RFC 4055), or another kind.

use x509_cert::der::oid::db::DB;

use super::der::{self, CONTEXT, NULL, Reader, SEQUENCE};
use crate::format::bytes::Secret;
use crate::format::fault::{misshapen, other_kind};
use crate::format::protection::hashing::oid_of;
use crate::key::public::{PssLimits, Usage};
use crate::{Error, ErrorKind, Hash, Result};

const RSA: &str = "1.2.840.113549.1.1.1";
const RSA_OAEP: &str = "1.2.840.113549.1.1.7";
const MGF1: &str = "1.2.840.113549.1.1.8";
const RSA_PSS: &str = "1.2.840.113549.1.1.10";

/// The value that each parameter of RSA-PSS has when it is left out.
const DEFAULTS: PssLimits = PssLimits { hash: Hash::Sha1, mgf1_hash: Hash::Sha1, salt_length: 20 };

/// Reads an AlgorithmIdentifier, and returns what it allows an RSA key to be used for. For any
/// other kind of key, the error names the kind.
pub(super) fn read(fields: &mut Reader<'_>) -> Result<Usage> {
    let (oid, mut parameters) = fields.algorithm()?;
    let kind = match oid.as_str() {
        RSA => return Ok(Usage::Any),
        RSA_PSS => return parameters.optional(SEQUENCE)?.map(read_pss).transpose().map(Usage::Pss),
        RSA_OAEP => return Err(unsupported_restriction("RSAES-OAEP")),
        "1.2.840.10045.2.1" => match parameters.oid().as_deref() {
            Ok("1.2.840.10045.3.1.7") => "EC (P-256)",
            Ok("1.3.132.0.34") => "EC (P-384)",
            Ok("1.3.132.0.35") => "EC (P-521)",
            Ok("1.3.132.0.10") => "EC (secp256k1)",
            _ => "EC",
        },
        "1.2.840.10040.4.1" => "DSA",
        "1.2.840.113549.1.3.1" | "1.2.840.10046.2.1" => "Diffie-Hellman",
        _ => match oid.parse().ok().and_then(|oid| DB.by_oid(&oid)) {
            Some(name) => name.trim_start_matches("id-"),
            None => &format!("the algorithm {oid}"),
        },
    };
    Err(other_kind(kind))
}

/// Reads the fields of RSASSA-PSS-params.
fn read_pss(mut fields: Reader<'_>) -> Result<PssLimits> {
    let mut limits = DEFAULTS;
    if let Some(hash) = fields.optional(CONTEXT)? {
        limits.hash = read_hash(hash)?;
    }
    if let Some(mut mask) = fields.optional(CONTEXT + 1)? {
        let (oid, hash) = mask.algorithm()?;
        if oid != MGF1 {
            return Err(unsupported_restriction(&format!("PSS with the mask function {oid}")));
        }
        limits.mgf1_hash = read_hash(hash)?;
    }
    if let Some(mut salt) = fields.optional(CONTEXT + 2)? {
        limits.salt_length = u16::try_from(salt.count()?).map_err(|_| misshapen())?.into();
    }
    let trailer = fields.optional(CONTEXT + 3)?.map_or(Ok(1), |mut trailer| trailer.count())?;
    if trailer == 1 && fields.peek().is_none() { Ok(limits) } else { Err(misshapen()) }
}

fn read_hash(mut field: Reader<'_>) -> Result<Hash> {
    let (oid, _) = field.algorithm()?;
    let known = Hash::ALL.into_iter().find(|&hash| oid_of(hash) == oid);
    known.ok_or_else(|| unsupported_restriction(&format!("PSS with the hash {oid}")))
}

fn unsupported_restriction(to: &str) -> Error {
    let cause = format!("the key is restricted to {to}, a restriction that is not supported");
    Error::new(ErrorKind::Unsupported, cause)
        .with_hint("use the tool that made it, or have that tool write it as a plain RSA key")
}

/// Writes the AlgorithmIdentifier of an RSA key with this `usage`.
pub(super) fn write(usage: Usage) -> Secret {
    let limits = match usage {
        Usage::Any => return der::algorithm(RSA, NULL),
        Usage::Pss(None) => return der::algorithm(RSA_PSS, &[]),
        Usage::Pss(Some(limits)) => limits,
    };
    let encode = |limits: PssLimits| {
        let [hash, mask] =
            [limits.hash, limits.mgf1_hash].map(|it| der::algorithm(oid_of(it), NULL));
        [hash, der::algorithm(MGF1, &mask), der::count(limits.salt_length as u64)]
    };
    // DER leaves out each field that has its default.
    let fields: Vec<Secret> = (CONTEXT..)
        .zip(encode(limits).into_iter().zip(encode(DEFAULTS)))
        .filter(|(_, (field, default))| field != default)
        .map(|(tag, (field, _))| der::value(tag, &[field]))
        .collect();
    der::algorithm(RSA_PSS, &der::value(SEQUENCE, &fields))
}
