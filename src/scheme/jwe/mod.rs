//! Messages too long for one block, as JSON Web Encryption in compact form (RFC 7516).
//!
//! A fresh AES-GCM key encrypts the message, and RSA-OAEP encrypts that key. Decryption detects any
//! change to the result. It does not show who sent the message, because anyone with the public key
//! can make a JWE.
//!
//! ```
//! use rsakit::scheme::jwe;
//!
//! let key = rsakit::PrivateKey::generate(2048)?;
//! let token = jwe::encrypt(key.public_key(), &[7; 100_000])?;
//! assert_eq!(*jwe::decrypt(&key, &token)?, [7; 100_000]);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod compact;
mod content;
mod fault;
mod header;

use aes::Aes256;
use aes_gcm::aead::consts::U12;
use aes_gcm::{AeadInOut, AesGcm, KeyInit};
use zeroize::Zeroizing;

use self::compact::{Draft, Parts};
use self::content::GCM_NONCE_BYTES;
pub use self::fault::MAX_MESSAGE_BYTES;
use self::fault::{check_length, too_long};
use super::encryption::{Opened, failure};
use super::{Encryption, Oaep, block};
use crate::secret::choice::Choice;
use crate::secret::random::Random;
use crate::secret::secrecy::{declassify, declassify_all, wiping_stack};
use crate::{PrivateKey, PublicKey, Result};

/// Encrypts a message with `RSA-OAEP-256` and `A256GCM`.
///
/// # Errors
///
/// If the message is past [`MAX_MESSAGE_BYTES`], or the key is an RSA-PSS key or
/// [cannot protect](PublicKey::check_strength). Even an allowed weak key needs more than 776 bits.
pub fn encrypt(key: &PublicKey, message: &[u8]) -> Result<String> {
    key.check_strength()?;
    check_length(message.len())?;
    wiping_stack(|| {
        let (mut content_key, mut nonce) = (Zeroizing::new([0; 32]), [0; GCM_NONCE_BYTES]);
        let mut random = Random::from_system()?;
        random.fill(&mut content_key[..]);
        random.fill(&mut nonce);
        let sealed_key = wrapping(key, Oaep::default(), content_key.len())?.seal(
            key,
            &content_key[..],
            |seed| random.fill(seed),
        )?;

        // The nonce, the ciphertext and the tag are all sent.
        let mut draft =
            Draft::new(header::WRITTEN, &sealed_key, &declassify(nonce), message.len())?;
        let (header, body) = draft.header_and_body();
        body.copy_from_slice(message);
        let tag = AesGcm::<Aes256, U12>::new((&*content_key).into())
            .encrypt_inout_detached(&nonce.into(), header, (&mut *body).into())
            .map_err(|_| too_long(message.len()))?;
        declassify_all(body);
        Ok(draft.finish(&declassify(tag.into())))
    })
}

/// Decrypts a JWE made with `RSA-OAEP-256` or `RSA-OAEP`, and with AES-GCM (`A128GCM` to `A256GCM`)
/// or AES-CBC and HMAC (`A128CBC-HS256` to `A256CBC-HS512`). White space around it is ignored.
///
/// # Errors
///
/// [`Malformed`](crate::ErrorKind::Malformed) if the token is not a JWE.
///
/// [`Unsupported`](crate::ErrorKind::Unsupported) if it uses another algorithm, or its header has
/// `zip` or `crit`.
///
/// [`WrongLength`](crate::ErrorKind::WrongLength) if it was made for a key of another size.
///
/// [`Decryption`](crate::ErrorKind::Decryption) if the key is wrong or the token was changed. The
/// error does not say which.
pub fn decrypt(key: &PrivateKey, token: impl AsRef<[u8]>) -> Result<Zeroizing<Vec<u8>>> {
    let parts = Parts::parse(token.as_ref())?;
    let key_length = parts.header.cipher.key_length;
    let padding = wrapping(key.public_key(), Oaep::new(parts.header.hash), key_length)?;
    block::read(key.public_key(), "JWE's encrypted key", &parts.sealed_key)?;
    let mut body = parts.body()?;
    let length = wiping_stack(|| {
        // A bad block goes on with a random key, and fails as a bad tag does (RFC 7516, 11.5).
        let mut content_key = Zeroizing::new(vec![0; key_length]);
        Random::from_system()?.fill(&mut content_key);
        let Opened { block, valid, length } = padding.open(key, &parts.sealed_key)?;
        let valid = valid & Choice::equal(length, key_length as u64);
        for (byte, &sent) in content_key.iter_mut().zip(&block[block.len() - key_length..]) {
            *byte = valid.select(sent.into(), (*byte).into()) as u8;
        }
        (parts.header.cipher.open)(&content_key, &parts.envelope, &mut body).ok_or_else(failure)
    })?;
    body.truncate(length);
    Ok(body)
}

/// The padding for the content key, if that fits.
fn wrapping(key: &PublicKey, oaep: Oaep, key_length: usize) -> Result<Encryption> {
    if key.size() < oaep.overhead() + key_length {
        return Err(block::key_too_small(key, "JWE").with_hint("use a key of 2048 bits or more"));
    }
    Ok(oaep.into())
}
