//! Protected PKCS#8: an EncryptedPrivateKeyInfo under PBES2 (RFC 8018, RFC 7914).

use super::der::{self, INTEGER, NULL, OCTET_STRING, Reader, SEQUENCE};
use crate::format::bytes::Secret;
use crate::format::fault::unsupported_protection;
use crate::format::protection::cipher::{Cipher, Mode};
use crate::format::protection::kdf::{Kdf, Prf};
use crate::format::protection::{Contents, Lock, fresh_bytes};
use crate::format::{Entry, Format};
use crate::{Error, Result};

const PBES2: &str = "1.2.840.113549.1.5.13";
const PBKDF2: &str = "1.2.840.113549.1.5.12";
const SCRYPT: &str = "1.3.6.1.4.1.11591.4.11";
const HMAC_SHA256: &str = "1.2.840.113549.2.9";
const AES256_CBC: &str = "2.16.840.1.101.3.4.1.42";

/// OWASP's figure for PBKDF2-HMAC-SHA-256. scrypt would be harder to attack, but OpenSSL opens it
/// only up to 32 MiB, and many tools not at all.
const ITERATIONS: u64 = 600_000;

pub(super) fn read(mut fields: Reader<'_>) -> Result<Entry> {
    let (scheme, mut parameters) = fields.algorithm()?;
    if scheme != PBES2 {
        return Err(unsupported(&scheme));
    }
    let mut parameters = parameters.sequence()?;
    let (kdf, salt) = read_kdf(&mut parameters)?;
    let (cipher, mut parameters) = parameters.algorithm()?;
    let cipher = match cipher.as_str() {
        "2.16.840.1.101.3.4.1.2" => Cipher::Aes(128, Mode::Cbc),
        "2.16.840.1.101.3.4.1.22" => Cipher::Aes(192, Mode::Cbc),
        AES256_CBC => Cipher::Aes(256, Mode::Cbc),
        "2.16.840.1.101.3.4.1.6" => Cipher::Aes(128, Mode::Gcm),
        "2.16.840.1.101.3.4.1.26" => Cipher::Aes(192, Mode::Gcm),
        "2.16.840.1.101.3.4.1.46" => Cipher::Aes(256, Mode::Gcm),
        "1.2.840.113549.3.7" => Cipher::TripleDes,
        other => return Err(unsupported(other)),
    };
    // GCM's nonce is inside a SEQUENCE.
    let iv = parameters.optional(SEQUENCE)?.unwrap_or(parameters).take(OCTET_STRING)?;
    let lock = Lock::new(kdf, salt, cipher, Some(iv), fields.take(OCTET_STRING)?, Contents::Der)?;
    Ok(Entry::locked(Format::Pkcs8, None, lock))
}

/// The function and its salt.
fn read_kdf<'a>(fields: &mut Reader<'a>) -> Result<(Kdf, &'a [u8])> {
    let (oid, mut parameters) = fields.algorithm()?;
    if oid != PBKDF2 && oid != SCRYPT {
        return Err(unsupported(&oid));
    }
    let mut fields = parameters.sequence()?;
    let (salt, cost) = (fields.take(OCTET_STRING)?, fields.count()?);
    if oid == SCRYPT {
        return Ok((Kdf::Scrypt { n: cost, r: fields.count()?, p: fields.count()? }, salt));
    }
    // The length of the key, which the cipher decides.
    fields.optional(INTEGER)?;
    let prf = fields.peek().map(|_| fields.algorithm()).transpose()?;
    let prf = match prf.as_ref().map(|(oid, _)| oid.as_str()) {
        None | Some("1.2.840.113549.2.7") => Prf::Sha1,
        Some("1.2.840.113549.2.8") => Prf::Sha224,
        Some(HMAC_SHA256) => Prf::Sha256,
        Some("1.2.840.113549.2.10") => Prf::Sha384,
        Some("1.2.840.113549.2.11") => Prf::Sha512,
        Some("1.2.840.113549.2.12") => Prf::Sha512_224,
        Some("1.2.840.113549.2.13") => Prf::Sha512_256,
        Some(other) => return Err(unsupported(other)),
    };
    Ok((Kdf::Pbkdf2 { prf, iterations: cost }, salt))
}

fn unsupported(oid: &str) -> Error {
    const FAMILIES: [(&str, &str); 9] = [
        ("1.2.840.113549.1.5.", "PBES1, the old scheme with DES or RC2"),
        ("1.2.840.113549.1.12.1.", "PKCS#12's old scheme with 3DES, RC2 or RC4"),
        ("1.2.840.113549.2.6", "HMAC-MD5"),
        ("1.2.840.113549.3.2", "RC2"),
        ("1.3.14.3.2.7", "single DES"),
        ("1.2.392.200011.61.1.1.1.", "Camellia"),
        ("1.2.410.200046.1.1.", "ARIA"),
        ("1.2.156.10197.1.104.", "SM4"),
        ("2.16.840.1.101.3.4.1.", "AES in a mode other than CBC or GCM"),
    ];
    let family = FAMILIES.iter().find(|(start, _)| oid.starts_with(start));
    unsupported_protection(
        format_args!("{} ({oid})", family.map_or("an unknown algorithm", |(_, name)| name)),
        "`openssl pkcs8 -topk8 -v2 aes256 -provider default -provider legacy -in FILE -out NEW`",
    )
}

/// Protects the PKCS#8 in `plain`.
pub(in crate::format) fn write(plain: &[u8], passphrase: &[u8]) -> Result<Secret> {
    let (salt, iv) = (fresh_bytes()?, fresh_bytes()?);
    let key =
        Kdf::Pbkdf2 { prf: Prf::Sha256, iterations: ITERATIONS }.derive(passphrase, &salt, 32)?;
    let sealed = Cipher::encrypt_aes256_cbc(&key, &iv, plain)?;
    let octets = |bytes: &[u8]| der::value(OCTET_STRING, &[bytes]);
    let cost = [&octets(&salt)[..], &der::count(ITERATIONS), &der::algorithm(HMAC_SHA256, NULL)];
    let steps = der::sequence(&[
        &der::algorithm(PBKDF2, &der::sequence(&cost)),
        &der::algorithm(AES256_CBC, &octets(&iv)),
    ]);
    Ok(der::sequence(&[&der::algorithm(PBES2, &steps), &octets(&sealed)]))
}
