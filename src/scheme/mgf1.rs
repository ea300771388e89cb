//! The mask generation function MGF1 (RFC 8017, appendix B.2.1).

use crate::Hash;
use crate::heap::*;

/// XORs MGF1(seed) into `bytes`.
pub(super) fn mask(hash: Hash, bytes: &mut [u8], seed: &[u8]) {
    for (chunk, counter) in bytes.chunks_mut(hash.size()).zip(0u32..) {
        let digest = hash.of_parts(&[seed, &counter.to_be_bytes()]);
        chunk.iter_mut().zip(digest).for_each(|(byte, mask)| *byte ^= mask);
    }
}

/// Names a scheme's hash, and MGF1's if that is another.
pub(super) fn describe(hash: Hash, mgf1_hash: Hash) -> String {
    if hash == mgf1_hash { hash.to_string() } else { format!("{hash} (MGF1 with {mgf1_hash})") }
}
