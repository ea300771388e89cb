//! Encryption under a passphrase, as PKCS#8 and PKCS#12 describe it: PBES2 and PBES1 (RFC 8018, RFC
//! 7914), and PKCS#12's own schemes (RFC 7292, appendix C).

use super::der::{self, INTEGER, NULL, OCTET_STRING, Reader, SEQUENCE};
use crate::format::bytes::{Secret, concat};
use crate::format::fault::{misshapen, unsupported_protection};
use crate::format::protection::cipher::{Cipher, GCM_TAG_BYTES, Mode, encrypt_cbc};
use crate::format::protection::hashing::Prf;
use crate::format::protection::kdf::Kdf;
use crate::format::protection::lock::{Lock, fresh_bytes};
use crate::{Error, Result};

const PBES2: &str = "1.2.840.113549.1.5.13";
const PKCS12_3DES: &str = "1.2.840.113549.1.12.1.3";
const PBKDF2: &str = "1.2.840.113549.1.5.12";
const SCRYPT: &str = "1.3.6.1.4.1.11591.4.11";
const AES256_CBC: &str = "2.16.840.1.101.3.4.1.42";

/// The least length of GCM's tag, and its default (RFC 5084).
const SHORT_TAG_BYTES: u64 = 12;

/// Reads the AlgorithmIdentifier of a scheme, and then the ciphertext, which is a string with this
/// `tag`.
pub(super) fn read(mut fields: Reader<'_>, tag: u8) -> Result<Lock> {
    let (scheme, mut parameters) = fields.algorithm()?;
    let sealed = fields.string(tag)?;
    if scheme == PBES2 {
        let mut steps = parameters.sequence()?;
        let (kdf, salt, key_length) = read_kdf(&mut steps)?;
        let (cipher, iv) = read_cipher(&mut steps, key_length)?;
        return Lock::new(kdf, salt, cipher, Some(iv), &sealed);
    }
    let rc2 = |bytes: usize| Cipher::Rc2 { bytes, bits: 8 * bytes };
    let (pbes1_hash, cipher) = match scheme.strip_prefix("1.2.840.113549.1.").unwrap_or_default() {
        "5.3" => (Some(Prf::Md5), Cipher::Des(1)),
        "5.6" => (Some(Prf::Md5), rc2(8)),
        "5.10" => (Some(Prf::Sha1), Cipher::Des(1)),
        "5.11" => (Some(Prf::Sha1), rc2(8)),
        "12.1.1" => (None, Cipher::Rc4(16)),
        "12.1.2" => (None, Cipher::Rc4(5)),
        "12.1.3" => (None, Cipher::Des(3)),
        "12.1.4" => (None, Cipher::Des(2)),
        "12.1.5" => (None, rc2(16)),
        "12.1.6" => (None, rc2(5)),
        _ => return Err(unsupported(&scheme)),
    };
    let mut parameters = parameters.sequence()?;
    let (salt, iterations) = (parameters.take(OCTET_STRING)?, parameters.count()?);
    let kdf = match pbes1_hash {
        Some(prf) => Kdf::Pbkdf1 { prf, iterations },
        None => Kdf::Pkcs12 { prf: Prf::Sha1, iterations },
    };
    Lock::new(kdf, salt, cipher, None, &sealed)
}

/// Reads the cipher of PBES2 and its IV. `key_length` is from the key derivation, and only RC2
/// needs it.
fn read_cipher<'a>(fields: &mut Reader<'a>, key_length: Option<u64>) -> Result<(Cipher, &'a [u8])> {
    let (oid, mut parameters) = fields.algorithm()?;
    // Most ciphers have just the IV as their parameters. GCM and RC2 have a SEQUENCE instead: GCM's
    // has the tag's length after the IV, and RC2's has a version before it.
    let inner = parameters.optional(SEQUENCE)?;
    let mut parameters = inner.unwrap_or(parameters);
    let known = |cipher: Option<Cipher>| cipher.ok_or_else(misshapen);
    let cipher = match oid.as_str() {
        "2.16.840.1.101.3.4.1.2" => Cipher::Aes(128, Mode::Cbc),
        "2.16.840.1.101.3.4.1.22" => Cipher::Aes(192, Mode::Cbc),
        AES256_CBC => Cipher::Aes(256, Mode::Cbc),
        "2.16.840.1.101.3.4.1.6" => known(gcm(128, inner))?,
        "2.16.840.1.101.3.4.1.26" => known(gcm(192, inner))?,
        "2.16.840.1.101.3.4.1.46" => known(gcm(256, inner))?,
        "1.2.840.113549.3.7" => Cipher::Des(3),
        "1.3.14.3.2.7" => Cipher::Des(1),
        "1.2.840.113549.3.2" => known(rc2(optional_count(&mut parameters)?, key_length))?,
        other => return Err(unsupported(other)),
    };
    Ok((cipher, parameters.take(OCTET_STRING)?))
}

/// AES-GCM with the tag's length from `parameters`. Some tools write a bare nonce in place of the
/// standard's SEQUENCE, and they use a tag of 16 bytes.
fn gcm(bits: usize, parameters: Option<Reader<'_>>) -> Option<Cipher> {
    let Some(mut fields) = parameters else {
        return Some(Cipher::Aes(bits, Mode::Gcm(GCM_TAG_BYTES)));
    };
    fields.take(OCTET_STRING).ok()?;
    let length = optional_count(&mut fields).ok()?.unwrap_or(SHORT_TAG_BYTES);
    let is_allowed = (SHORT_TAG_BYTES..=GCM_TAG_BYTES as u64).contains(&length);
    is_allowed.then_some(Cipher::Aes(bits, Mode::Gcm(length as usize)))
}

/// RC2 with these parameters. Its `version` is a code for the effective bits of the key (RFC 8018,
/// appendix B.2.3).
fn rc2(version: Option<u64>, key_length: Option<u64>) -> Option<Cipher> {
    let bits = match version {
        None => 32,
        Some(160) => 40,
        Some(120) => 64,
        Some(58) => 128,
        Some(bits @ 256..=1024) => bits,
        Some(_) => return None,
    };
    let bytes = key_length.unwrap_or(bits / 8);
    (1..=128).contains(&bytes).then_some(Cipher::Rc2 { bytes: bytes as usize, bits: bits as usize })
}

fn optional_count(fields: &mut Reader<'_>) -> Result<Option<u64>> {
    (fields.peek() == Some(INTEGER)).then(|| fields.count()).transpose()
}

/// Reads the key derivation of PBES2 or PBMAC1. Returns it with its salt, and the length of its key
/// if the file states that.
pub(super) fn read_kdf<'a>(fields: &mut Reader<'a>) -> Result<(Kdf, &'a [u8], Option<u64>)> {
    let (oid, mut parameters) = fields.algorithm()?;
    if oid != PBKDF2 && oid != SCRYPT {
        return Err(unsupported(&oid));
    }
    let mut fields = parameters.sequence()?;
    let (salt, cost) = (fields.take(OCTET_STRING)?, fields.count()?);
    if oid == SCRYPT {
        let kdf = Kdf::Scrypt { n: cost, r: fields.count()?, p: fields.count()? };
        return Ok((kdf, salt, optional_count(&mut fields)?));
    }
    let key_length = optional_count(&mut fields)?;
    let prf = fields.peek().map_or(Ok(Prf::Sha1), |_| read_hmac(&mut fields))?;
    Ok((Kdf::Pbkdf2 { prf, iterations: cost }, salt, key_length))
}

pub(super) fn read_hmac(fields: &mut Reader<'_>) -> Result<Prf> {
    let (oid, _) = fields.algorithm()?;
    Prf::with_hmac_oid(&oid).ok_or_else(|| unsupported(&oid))
}

fn unsupported(oid: &str) -> Error {
    unsupported_protection(
        format_args!("the algorithm {oid}"),
        "`openssl pkcs8 -topk8 -v2 aes256 -provider default -provider legacy -in FILE -out NEW`",
    )
}

/// Protects the PKCS#8 in `plain`.
pub(in crate::format) fn write_key(plain: &[u8], passphrase: &[u8], kdf: Kdf) -> Result<Secret> {
    Ok(der::sequence(&[&write(plain, passphrase, kdf, OCTET_STRING)?]))
}

/// Encrypts `plain`, and writes the scheme's AlgorithmIdentifier followed by the ciphertext as a
/// string with this `tag`. The cipher is three-key 3DES if `kdf` is PKCS#12's own, and otherwise
/// AES-256.
pub(super) fn write(plain: &[u8], passphrase: &[u8], kdf: Kdf, tag: u8) -> Result<Secret> {
    let padded = |block: usize| {
        let padding = block - plain.len() % block;
        concat(&[plain, &vec![padding as u8; padding]])
    };
    let salt = fresh_bytes()?;
    let with_salt = |rest: &[&[u8]]| der::sequence(&[&der::octets(&salt), &concat(rest)]);
    let (algorithm, sealed) = if kdf.is_legacy() {
        let derived = kdf.derive(&kdf.spellings(passphrase)[0], &salt, [24, 8, 0])?;
        let sealed = encrypt_cbc::<des::TdesEde3>(&derived[..24], &derived[24..], &padded(8))?;
        (der::algorithm(PKCS12_3DES, &with_salt(&[&der::count(kdf.cost())])), sealed)
    } else {
        let derivation = match kdf {
            Kdf::Scrypt { n, r, p } => der::algorithm(
                SCRYPT,
                &with_salt(&[&der::count(n), &der::count(r), &der::count(p)]),
            ),
            Kdf::Pbkdf2 { prf, iterations } => {
                let hmac = der::algorithm(prf.hmac_oid(), NULL);
                der::algorithm(PBKDF2, &with_salt(&[&der::count(iterations), &hmac]))
            }
            _ => unreachable!("no other function protects PKCS#8"),
        };
        let (key, iv) = (kdf.derive(passphrase, &salt, [32, 0, 0])?, fresh_bytes()?);
        let steps = der::sequence(&[&derivation, &der::algorithm(AES256_CBC, &der::octets(&iv))]);
        (der::algorithm(PBES2, &steps), encrypt_cbc::<aes::Aes256>(&key, &iv, &padded(16))?)
    };
    Ok(concat(&[&algorithm, &der::value(tag, &[sealed])]))
}
