//! The encoding EMSA-PKCS1-v1_5 (RFC 8017, section 9.2).
//!
//! There is no decoder. A verifier encodes and compares, which leaves a forger no slack.

use crate::Hash;
use crate::heap::*;

/// The bytes of a block that hold no digest: 00 01, eight of FF, 00, and the DER.
pub(super) fn overhead(hash: Hash) -> usize {
    11 + digest_info(hash).len()
}

/// 00 01 FF ... FF 00 || DigestInfo, in `size` bytes.
pub(super) fn encode(hash: Hash, digest: &[u8], size: usize) -> Vec<u8> {
    let info = digest_info(hash);
    let padding = vec![0xff; size - 3 - info.len() - digest.len()];
    [&[0, 1], &padding[..], &[0], &info, digest].concat()
}

/// The DER of SEQUENCE { SEQUENCE { OID, NULL }, OCTET STRING }, up to the digest itself.
fn digest_info(hash: Hash) -> Vec<u8> {
    // 2.16.840.1.101.3.4.2.x, and for SHA-1 1.3.14.3.2.26.
    let sha2 = |arc: u8| vec![0x60, 0x86, 0x48, 1, 0x65, 3, 4, 2, arc];
    let oid = match hash {
        Hash::Sha1 => vec![0x2b, 14, 3, 2, 26],
        Hash::Sha224 => sha2(4),
        Hash::Sha256 => sha2(1),
        Hash::Sha384 => sha2(2),
        Hash::Sha512 => sha2(3),
    };
    let (length, size) = (oid.len() as u8, hash.size() as u8);
    [&[0x30, length + size + 8, 0x30, length + 4, 6, length], &oid[..], &[5, 0, 4, size]].concat()
}
