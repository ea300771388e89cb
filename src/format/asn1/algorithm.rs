//! A key's AlgorithmIdentifier: RSA, RSA-PSS with its restrictions (RFC 4055), or another kind.

use super::der::{self, CONTEXT, NULL, Reader, SEQUENCE};
use crate::format::bytes::Secret;
use crate::format::fault::{misshapen, other_kind};
use crate::key::public::{PssLimits, Usage};
use crate::{Error, ErrorKind, Hash, Result};

const RSA: &str = "1.2.840.113549.1.1.1";
const RSA_OAEP: &str = "1.2.840.113549.1.1.7";
const MGF1: &str = "1.2.840.113549.1.1.8";
const RSA_PSS: &str = "1.2.840.113549.1.1.10";

const HASHES: [(Hash, &str); 5] = [
    (Hash::Sha1, "1.3.14.3.2.26"),
    (Hash::Sha224, "2.16.840.1.101.3.4.2.4"),
    (Hash::Sha256, "2.16.840.1.101.3.4.2.1"),
    (Hash::Sha384, "2.16.840.1.101.3.4.2.2"),
    (Hash::Sha512, "2.16.840.1.101.3.4.2.3"),
];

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
        "1.3.101.110" => "X25519",
        "1.3.101.111" => "X448",
        "1.3.101.112" => "Ed25519",
        "1.3.101.113" => "Ed448",
        "2.16.840.1.101.3.4.3.17" | "2.16.840.1.101.3.4.3.18" | "2.16.840.1.101.3.4.3.19" => {
            "ML-DSA"
        }
        "2.16.840.1.101.3.4.4.1" | "2.16.840.1.101.3.4.4.2" | "2.16.840.1.101.3.4.4.3" => "ML-KEM",
        _ => &format!("the algorithm {oid}"),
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
    let known = HASHES.iter().find(|(_, known)| *known == oid).map(|&(hash, _)| hash);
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
        let mask = der::algorithm(MGF1, &write_hash(limits.mgf1_hash));
        [write_hash(limits.hash), mask, der::count(limits.salt_length as u64)]
    };
    // DER leaves out each field that has its default.
    let fields: Vec<Secret> = (CONTEXT..)
        .zip(encode(limits).into_iter().zip(encode(DEFAULTS)))
        .filter(|(_, (field, default))| field != default)
        .map(|(tag, (field, _))| der::value(tag, &[field]))
        .collect();
    der::algorithm(RSA_PSS, &der::value(SEQUENCE, &fields))
}

fn write_hash(hash: Hash) -> Secret {
    let (_, oid) = HASHES.iter().find(|(known, _)| *known == hash).expect("every hash is listed");
    der::algorithm(oid, NULL)
}
