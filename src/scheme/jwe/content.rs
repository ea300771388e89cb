//! The ciphers for a JWE's content (RFC 7518, section 5). Each checks the tag before it decrypts.

use aes::{Aes128, Aes192, Aes256};
use aes_gcm::aead::consts::U12;
use aes_gcm::{AeadInOut, AesGcm, KeyInit};
use cbc::Decryptor;
use cbc::cipher::block_padding::NoPadding;
use cbc::cipher::{BlockModeDecrypt, KeyIvInit};
use hmac::{Hmac, Mac};
use sha2::{Sha256, Sha384, Sha512};
use zeroize::Zeroizing;

use crate::secret::choice::Choice;
use crate::secret::secrecy::{classify, declassify, declassify_all};

pub(super) const GCM_NONCE_BYTES: usize = 12;
pub(super) const GCM_TAG_BYTES: usize = 16;
const BLOCK_BYTES: usize = 16;

/// What is sent beside the ciphertext, in the lengths that the cipher takes.
pub(super) struct Envelope<'a> {
    /// As sent, which is what the tag covers.
    pub(super) header: &'a [u8],
    pub(super) nonce: Vec<u8>,
    pub(super) tag: Vec<u8>,
}

/// Decrypts in place under a content key, and gives the message's length.
type Open = fn(&[u8], &Envelope<'_>, &mut [u8]) -> Option<usize>;

/// One value of `enc`. Lengths are in bytes.
pub(super) struct Cipher {
    pub(super) name: &'static str,
    pub(super) key_length: usize,
    pub(super) nonce_length: usize,
    pub(super) tag_length: usize,
    /// The most by which a ciphertext is longer than its message.
    pub(super) padding: usize,
    pub(super) open: Open,
}

pub(super) static CIPHERS: [Cipher; 6] = [
    gcm("A128GCM", 16, open_gcm::<AesGcm<Aes128, U12>>),
    gcm("A192GCM", 24, open_gcm::<AesGcm<Aes192, U12>>),
    gcm("A256GCM", 32, open_gcm::<AesGcm<Aes256, U12>>),
    cbc("A128CBC-HS256", 32, open_cbc::<Decryptor<Aes128>, Hmac<Sha256>>),
    cbc("A192CBC-HS384", 48, open_cbc::<Decryptor<Aes192>, Hmac<Sha384>>),
    cbc("A256CBC-HS512", 64, open_cbc::<Decryptor<Aes256>, Hmac<Sha512>>),
];

const fn gcm(name: &'static str, key_length: usize, open: Open) -> Cipher {
    let (nonce_length, tag_length) = (GCM_NONCE_BYTES, GCM_TAG_BYTES);
    Cipher { name, key_length, nonce_length, tag_length, padding: 0, open }
}

const fn cbc(name: &'static str, key_length: usize, open: Open) -> Cipher {
    let (nonce_length, tag_length) = (BLOCK_BYTES, key_length / 2);
    Cipher { name, key_length, nonce_length, tag_length, padding: BLOCK_BYTES, open }
}

fn open_gcm<Gcm: KeyInit + AeadInOut>(
    key: &[u8],
    sent: &Envelope<'_>,
    body: &mut [u8],
) -> Option<usize> {
    let nonce: &aes_gcm::aead::Nonce<Gcm> = sent.nonce[..].try_into().ok()?;
    let tag: &aes_gcm::aead::Tag<Gcm> = sent.tag[..].try_into().ok()?;
    // The crate branches on whether the tag fits. That is public, but cannot be marked from here,
    // so a checker follows the key only this far, and sees the cipher at work when it encrypts.
    let mut key = Zeroizing::new(key.to_vec());
    declassify_all(&mut key);
    let cipher: Gcm = Gcm::new_from_slice(&key).ok()?;
    cipher.decrypt_inout_detached(nonce, sent.header, body.into(), tag).ok()?;
    classify(body);
    Some(body.len())
}

/// Section 5.2.2.2. Only the maker of the key can reach the padding, so that is no oracle.
fn open_cbc<Cbc: KeyIvInit + BlockModeDecrypt, Tagger: KeyInit + Mac>(
    key: &[u8],
    sent: &Envelope<'_>,
    body: &mut [u8],
) -> Option<usize> {
    let (mac_key, cipher_key) = key.split_at(key.len() / 2);
    let mut mac: Tagger = Tagger::new_from_slice(mac_key).ok()?;
    let header_bits = (8 * sent.header.len() as u64).to_be_bytes();
    [sent.header, &sent.nonce, body, &header_bits].into_iter().for_each(|part| mac.update(part));
    // The caller learns whether it decrypted, and then the length.
    if !Choice::equal_bytes(&mac.finalize().as_bytes()[..mac_key.len()], &sent.tag).declassify() {
        return None;
    }
    Cbc::new_from_slices(cipher_key, &sent.nonce).ok()?.decrypt_padded::<NoPadding>(body).ok()?;
    let (is_padded, padding) = padding(body.last_chunk()?);
    is_padded.declassify().then(|| body.len() - declassify(padding) as usize)
}

/// Whether the block ends in n bytes of value n, and that n.
fn padding(last: &[u8; BLOCK_BYTES]) -> (Choice, u64) {
    let count: u64 = last[BLOCK_BYTES - 1].into();
    let in_range = Choice::less(count.wrapping_sub(1), BLOCK_BYTES as u64);
    let valid = last.iter().rev().zip(0..).fold(in_range, |valid, (&byte, place)| {
        valid & (!Choice::less(place, count) | Choice::equal(byte.into(), count))
    });
    (valid, count)
}
