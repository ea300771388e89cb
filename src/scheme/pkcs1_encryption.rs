//! The padding of RSAES-PKCS1-v1_5 (RFC 8017, section 7.2), with implicit rejection.
//!
//! Whoever can tell good padding from bad can decrypt anything (Bleichenbacher, 1998). So a bad
//! block yields a substitute message, which only the key's holder can compute. It is derived as in
//! the CFRG's RSA guidance and OpenSSL 3.2: two implementations with one key that disagreed on it
//! would together show which blocks are bad.

use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::PrivateKey;
use crate::heap::*;
use crate::secret::choice::Choice;
use crate::secret::random::Random;

/// The bytes of a block that hold no message: 00 02, eight of padding, and 00.
pub(super) const OVERHEAD: usize = 11;

/// How many lengths are drawn for the substitute. Each fits with probability about 1/2 or more.
const LENGTH_DRAWS: usize = 128;

/// The length of the padding string.
pub(super) fn seed_length(block_length: usize, message_length: usize) -> usize {
    block_length - message_length - 3
}

/// Draws bytes in 1..=255, each within 2^-64 of uniform. Redrawing zeros would branch on them.
pub(super) fn fill_nonzero(bytes: &mut [u8], random: &mut Random) {
    let mut word = [0; 8];
    for byte in bytes {
        random.fill(&mut word);
        *byte = (((u128::from(u64::from_le_bytes(word)) * 255) >> 64) as u8).wrapping_add(1);
    }
}

/// Fills a zeroed block: 00 02 || padding || 00 || message.
pub(super) fn pad(block: &mut [u8], message: &[u8], padding: &[u8]) {
    let start = block.len() - message.len();
    block[1] = 2;
    block[2..start - 1].copy_from_slice(padding);
    block[start..].copy_from_slice(message);
}

/// Leaves the message or the substitute at the end of `block`, and returns its length as a secret.
pub(super) fn unpad(block: &mut [u8], key: &PrivateKey, ciphertext: &[u8]) -> u64 {
    let size = block.len();
    let derivation_key = Sha256::digest(key.d.to_be_bytes(size).as_slice());
    let derivation_key = hmac(&derivation_key, &[ciphertext]);
    let substitute = expand(&derivation_key, b"message", size);
    let substitute_length = substitute_length(&derivation_key, size);

    let (mut in_padding, mut length) = (Choice::YES, 0);
    for (&byte, following) in block[2..].iter().zip((0..size as u64 - 2).rev()) {
        let ends_here = in_padding & Choice::zero(byte.into());
        length = ends_here.select(following, length);
        in_padding = in_padding & !ends_here;
    }
    let valid = Choice::zero(block[0].into())
        & Choice::equal(block[1].into(), 2)
        & !in_padding
        & fits(length, size);
    for (byte, &other) in block.iter_mut().zip(substitute.iter()) {
        *byte = valid.select((*byte).into(), other.into()) as u8;
    }
    valid.select(length, substitute_length)
}

fn fits(length: u64, size: usize) -> Choice {
    !Choice::less((size - OVERHEAD) as u64, length)
}

/// The last of the drawn lengths that fits, or 0.
fn substitute_length(derivation_key: &[u8], size: usize) -> u64 {
    // The bit length of k - 10, as in OpenSSL. That of k - 11 differs where k - 10 is a power of 2.
    let mask = u64::MAX >> (size as u64 - 10).leading_zeros();
    let draws = expand(derivation_key, b"length", 2 * LENGTH_DRAWS);
    draws.as_chunks().0.iter().fold(0, |chosen, &pair| {
        let length = u64::from(u16::from_be_bytes(pair)) & mask;
        fits(length, size).select(length, chosen)
    })
}

/// The guidance's pseudorandom function. A block has at most 16384 bits, so the count fits.
fn expand(key: &[u8], label: &[u8], length: usize) -> Zeroizing<Vec<u8>> {
    let bits = (8 * length as u16).to_be_bytes();
    let mut output = Zeroizing::new(vec![0; length]);
    for (chunk, counter) in output.chunks_mut(32).zip(0u16..) {
        chunk.copy_from_slice(&hmac(key, &[&counter.to_be_bytes(), label, &bits])[..chunk.len()]);
    }
    output
}

fn hmac(key: &[u8], parts: &[&[u8]]) -> [u8; 32] {
    // HMAC pads a short key with zeros, so this is the same key at the size that cannot fail.
    let mut padded = [0; 64];
    padded[..key.len()].copy_from_slice(key);
    let mut mac = Hmac::<Sha256>::new(&padded.into());
    parts.iter().for_each(|part| mac.update(part));
    mac.finalize().into_bytes().into()
}
