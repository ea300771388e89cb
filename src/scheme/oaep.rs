//! RSAES-OAEP (RFC 8017, section 7.1) with SHA-256.

use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::arith::choice::Choice;
use crate::arith::lanes::Backend;
use crate::arith::limbs::Limbs;
use crate::arith::random::Random;
use crate::arith::secrecy::{declassify, declassify_all, wiping_stack};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

const HASH_BYTES: usize = 32;

impl PublicKey {
    /// Encrypts a short message with OAEP and SHA-256.
    ///
    /// # Errors
    ///
    /// If the message is longer than [`size`](Self::size) - 66 bytes.
    pub fn encrypt(&self, message: &[u8]) -> Result<Vec<u8>> {
        let capacity = capacity(self)?;
        if message.len() > capacity {
            let (length, bits) = (message.len(), self.bits());
            let cause = format!(
                "the message is {length} bytes, but this {bits}-bit key holds at most {capacity} with OAEP and SHA-256"
            );
            return Err(Error::new(ErrorKind::MessageTooLong, cause)
                .with_hint("shorten the message, or use a larger key"));
        }
        wiping_stack(|| {
            // 00 || seed || hash of the label || 00 ... 00 01 || message
            let mut encoded = Zeroizing::new(vec![0; self.size()]);
            let (seed, block) = encoded[1..].split_at_mut(HASH_BYTES);
            let start = block.len() - message.len();
            block[..HASH_BYTES].copy_from_slice(&Sha256::digest([]));
            block[start - 1] = 1;
            block[start..].copy_from_slice(message);
            Random::from_system()?.fill(seed);
            mask(block, seed);
            mask(seed, block);
            let mut sealed =
                self.apply(&Limbs::from_be_bytes(&encoded)).to_be_bytes(self.size()).to_vec();
            // A ciphertext is meant to be seen.
            declassify_all(&mut sealed);
            Ok(sealed)
        })
    }
}

impl PrivateKey {
    /// Decrypts what [`PublicKey::encrypt`] made.
    ///
    /// # Errors
    ///
    /// If the ciphertext has the wrong length, or does not decrypt. Every failure of the padding
    /// takes the same time and gives the same error.
    pub fn decrypt(&self, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        let (public, size) = (self.public_key(), self.public_key().size());
        capacity(public)?;
        if ciphertext.len() != size {
            let cause =
                format!("the ciphertext is {} bytes, but this key's are {size}", ciphertext.len());
            return Err(Error::new(ErrorKind::WrongLength, cause)
                .with_hint("it may be for another key, or cut short"));
        }
        let failure = || {
            Error::new(ErrorKind::Decryption, "decryption failed")
                .with_hint("check that this is the right key")
        };
        let sealed = Limbs::from_be_bytes(ciphertext);
        if !public.holds(&sealed) {
            return Err(failure());
        }
        wiping_stack(|| {
            let mut encoded = self
                .apply(&sealed, Backend::current()?, &mut Random::from_system()?)?
                .to_be_bytes(size);
            let mut valid = Choice::zero(encoded[0].into());
            let (seed, block) = encoded[1..].split_at_mut(HASH_BYTES);
            mask(seed, block);
            mask(block, seed);
            let (label_hash, padded) = block.split_at(HASH_BYTES);
            valid = valid & Choice::equal_bytes(label_hash, &Sha256::digest([]));
            let (mut in_zeros, mut start) = (Choice::YES, 0);
            for (&byte, next) in padded.iter().zip(1..) {
                let ends_here = in_zeros & !Choice::zero(byte.into());
                valid = valid & (!ends_here | Choice::equal(byte.into(), 1));
                start = ends_here.select(next, start);
                in_zeros = in_zeros & !ends_here;
            }
            // The caller learns whether it decrypted, and then the message's length.
            if !(valid & !in_zeros).declassify() {
                return Err(failure());
            }
            Ok(Zeroizing::new(padded[declassify(start) as usize..].to_vec()))
        })
    }
}

fn capacity(key: &PublicKey) -> Result<usize> {
    key.size().checked_sub(2 * HASH_BYTES + 2).ok_or_else(|| {
        let cause = format!("a {}-bit key is too small for OAEP with SHA-256", key.bits());
        Error::new(ErrorKind::InvalidInput, cause).with_hint("use a larger key")
    })
}

/// XORs MGF1(seed) into `bytes`.
fn mask(bytes: &mut [u8], seed: &[u8]) {
    for (chunk, counter) in bytes.chunks_mut(HASH_BYTES).zip(0u32..) {
        let digest =
            Sha256::new().chain_update(seed).chain_update(counter.to_be_bytes()).finalize();
        chunk.iter_mut().zip(digest).for_each(|(byte, mask)| *byte ^= mask);
    }
}
