//! The hashes that key derivations and MACs use, chosen at run time, and the constructions on them.

use std::fmt;

use hmac::{Hmac, KeyInit, Mac};
use md5::Md5;
use pbkdf2::pbkdf2_hmac;
use sha1::digest::common::BlockSizeUser;
use sha1::{Digest, Sha1};
use sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
use zeroize::Zeroizing;

use crate::Hash;
use crate::format::bytes::{Secret, concat};
use crate::secret::secrecy::wiping_stack;

/// The hash inside a key derivation or a MAC. PKCS#5 calls it the pseudorandom function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Prf {
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
    Sha512_224,
    Sha512_256,
}

/// For each hash, in the order of [`Prf`]: its name, its object identifier, and the identifier of
/// its HMAC. PBKDF2 is never read or written with MD5, so that has none.
const NAMES: [(Prf, &str, &str, &str); 8] = [
    (Prf::Md5, "MD5", "1.2.840.113549.2.5", ""),
    (Prf::Sha1, "SHA-1", "1.3.14.3.2.26", "1.2.840.113549.2.7"),
    (Prf::Sha224, "SHA-224", "2.16.840.1.101.3.4.2.4", "1.2.840.113549.2.8"),
    (Prf::Sha256, "SHA-256", "2.16.840.1.101.3.4.2.1", "1.2.840.113549.2.9"),
    (Prf::Sha384, "SHA-384", "2.16.840.1.101.3.4.2.2", "1.2.840.113549.2.10"),
    (Prf::Sha512, "SHA-512", "2.16.840.1.101.3.4.2.3", "1.2.840.113549.2.11"),
    (Prf::Sha512_224, "SHA-512/224", "2.16.840.1.101.3.4.2.5", "1.2.840.113549.2.12"),
    (Prf::Sha512_256, "SHA-512/256", "2.16.840.1.101.3.4.2.6", "1.2.840.113549.2.13"),
];

/// The object identifier of `hash`.
pub(in crate::format) fn oid_of(hash: Hash) -> &'static str {
    NAMES.iter().find(|row| row.1 == hash.to_string()).expect("every hash is listed").2
}

/// Evaluates `$work` with `$D` as the type of the hash.
macro_rules! with_hash {
    ($prf:expr, $D:ident => $work:expr) => {
        with_hash!($prf, $D => $work; Md5 Sha1 Sha224 Sha256 Sha384 Sha512 Sha512_224 Sha512_256)
    };
    ($prf:expr, $D:ident => $work:expr; $($name:ident)*) => {
        match $prf {
            $(Prf::$name => {
                type $D = $name;
                $work
            })*
        }
    };
}

/// What PKCS#12's key derivation is to make. The value is the ID byte of RFC 7292, appendix B.3.
#[derive(Clone, Copy)]
pub(in crate::format) enum Purpose {
    Key = 1,
    Iv = 2,
    Mac = 3,
}

impl Prf {
    pub(in crate::format) fn with_oid(oid: &str) -> Option<Self> {
        NAMES.iter().find(|(_, _, own, _)| *own == oid).map(|row| row.0)
    }

    pub(in crate::format) fn with_hmac_oid(oid: &str) -> Option<Self> {
        NAMES.iter().find(|(_, _, _, own)| *own == oid).map(|row| row.0)
    }

    pub(in crate::format) fn hmac_oid(self) -> &'static str {
        NAMES[self as usize].3
    }

    /// The length of a digest in bytes.
    pub(in crate::format) fn size(self) -> usize {
        with_hash!(self, D => <D as Digest>::output_size())
    }

    /// Hashes `parts` joined together, and then hashes each digest again, for `times` hashes in
    /// all.
    pub(super) fn repeated(self, parts: &[&[u8]], times: u64) -> Secret {
        with_hash!(self, D => {
            let mut digest = D::digest(&*concat(parts));
            (1..times).for_each(|_| digest = D::digest(digest));
            concat(&[&digest])
        })
    }

    pub(in crate::format) fn hmac(self, key: &[u8], message: &[u8]) -> Secret {
        wiping_stack(|| {
            with_hash!(self, D => {
                let mac = Hmac::<D>::new_from_slice(key).expect("HMAC takes a key of any length");
                concat(&[&mac.chain_update(message).finalize().into_bytes()])
            })
        })
    }

    pub(super) fn pbkdf2(self, passphrase: &[u8], salt: &[u8], iterations: u32, key: &mut [u8]) {
        with_hash!(self, D => pbkdf2_hmac::<D>(passphrase, salt, iterations, key));
    }

    /// Fills `key` by PKCS#12's key derivation (RFC 7292, appendix B.2). The passphrase must
    /// already be encoded, by [`pkcs12_spellings`].
    pub(super) fn pkcs12(
        self,
        purpose: Purpose,
        [passphrase, salt]: [&[u8]; 2],
        iterations: u64,
        key: &mut [u8],
    ) {
        let block = with_hash!(self, D => D::block_size());
        let fill = |bytes: &[u8]| -> Secret {
            let length = bytes.len().next_multiple_of(block);
            Zeroizing::new((0..length).map(|i| bytes[i % bytes.len()]).collect())
        };
        let mut input = concat(&[&fill(salt), &fill(passphrase)]);
        for part in key.chunks_mut(self.size()) {
            let digest = self.repeated(&[&vec![purpose as u8; block], &input], iterations);
            part.copy_from_slice(&digest[..part.len()]);
            // Step 6C: add the digest, repeated to a block's length, and 1 to each block of the
            // input.
            for number in input.chunks_mut(block) {
                let mut carry: u16 = 1;
                for (i, byte) in number.iter_mut().enumerate().rev() {
                    carry += u16::from(*byte) + u16::from(digest[i % digest.len()]);
                    (*byte, carry) = (carry as u8, carry >> 8);
                }
            }
        }
    }
}

/// Each way in which programs encode a passphrase for PKCS#12. The standard one comes first: UTF-16
/// with the high byte first, ended by a zero.
pub(in crate::format) fn pkcs12_spellings(passphrase: &[u8]) -> Vec<Secret> {
    let wide = |units: &mut dyn Iterator<Item = u16>| -> Secret {
        let mut bytes = Zeroizing::new(Vec::with_capacity(2 * passphrase.len() + 2));
        units.chain([0]).for_each(|unit| bytes.extend(unit.to_be_bytes()));
        bytes
    };
    let standard = str::from_utf8(passphrase).ok().map(|text| wide(&mut text.encode_utf16()));
    // OpenSSL before 1.1 took each byte of UTF-8 for a character. Windows encodes an empty
    // passphrase as no bytes at all, without the final zero.
    let widened = (!passphrase.is_ascii()).then(|| wide(&mut passphrase.iter().map(|&b| b.into())));
    standard.into_iter().chain(widened).chain(passphrase.is_empty().then(Secret::default)).collect()
}

impl fmt::Display for Prf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}
