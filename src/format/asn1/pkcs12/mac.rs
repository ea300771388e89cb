//! The MAC of a PKCS#12 file: an HMAC whose key comes from PKCS#12's own derivation, or from PBKDF2
//! as in PBMAC1 (RFC 9579).

use crate::format::asn1::der::{self, NULL, OCTET_STRING, Reader};
use crate::format::asn1::pbe;
use crate::format::bytes::Secret;
use crate::format::fault::{misshapen, unsupported_protection, wrong_passphrase};
use crate::format::protection::hashing::{Prf, oid_of};
use crate::format::protection::kdf::Kdf;
use crate::format::protection::lock::fresh_bytes;
use crate::secret::choice::Choice;
use crate::{Hash, Result};

const PBMAC1: &str = "1.2.840.113549.1.5.14";

pub(super) struct Mac {
    pub(super) kdf: Kdf,
    salt: Vec<u8>,
    key_length: usize,
    hash: Prf,
    value: Vec<u8>,
}

impl Mac {
    /// Reads the fields of a MacData.
    pub(super) fn read(mut fields: Reader<'_>) -> Result<Self> {
        let mut digest = fields.sequence()?;
        let (oid, mut parameters) = digest.algorithm()?;
        let value = digest.take(OCTET_STRING)?.to_vec();
        let (kdf, salt, key_length, hash) = if oid == PBMAC1 {
            let mut steps = parameters.sequence()?;
            let (kdf, salt, length) = pbe::read_kdf(&mut steps)?;
            // With a very short key, a wrong passphrase could give the right MAC by chance.
            let length =
                length.filter(|length| (20..=64).contains(length)).ok_or_else(misshapen)?;
            (kdf, salt, length as usize, pbe::read_hmac(&mut steps)?)
        } else {
            let (prf, salt) = (hash(&oid)?, fields.take(OCTET_STRING)?);
            let iterations = fields.peek().map_or(Ok(1), |_| fields.count())?;
            (Kdf::Pkcs12 { prf, iterations }, salt, prf.size(), prf)
        };
        kdf.check(salt)?;
        Ok(Self { kdf, salt: salt.to_vec(), key_length, hash, value })
    }

    /// Checks the MAC over `safes`. If it is wrong, the passphrase is taken to be wrong.
    pub(super) fn verify(&self, passphrase: &[u8], safes: &[u8]) -> Result<()> {
        for spelling in self.kdf.spellings(passphrase) {
            let key = self.kdf.derive(&spelling, &self.salt, [0, 0, self.key_length])?;
            // The result may be public, as the user is told whether the passphrase is right.
            if Choice::equal_bytes(&self.hash.hmac(&key, safes), &self.value).declassify() {
                return Ok(());
            }
        }
        Err(wrong_passphrase())
    }
}

fn hash(oid: &str) -> Result<Prf> {
    let remedy = "`openssl pkcs12 -legacy -in FILE -out NEW`";
    let unknown = || unsupported_protection(format_args!("a MAC on the hash {oid}"), remedy);
    Prf::with_oid(oid).ok_or_else(unknown)
}

/// Writes the MacData for `safes`. It gets as many iterations as the key's derivation, `key_kdf`,
/// since an attacker can test a guess at the passphrase against whichever is cheaper.
pub(super) fn write(passphrase: &[u8], key_kdf: Kdf, safes: &[u8]) -> Result<Secret> {
    let oid = oid_of(if key_kdf.is_legacy() { Hash::Sha1 } else { Hash::Sha256 });
    let (prf, salt) = (hash(oid)?, fresh_bytes()?);
    let kdf = Kdf::Pkcs12 { prf, iterations: key_kdf.cost() };
    let key = kdf.derive(&kdf.spellings(passphrase)[0], &salt, [0, 0, prf.size()])?;
    let digest = [der::algorithm(oid, NULL), der::octets(&prf.hmac(&key, safes))];
    let digest = der::value(der::SEQUENCE, &digest);
    Ok(der::sequence(&[&digest, &der::octets(&salt), &der::count(kdf.cost())]))
}
