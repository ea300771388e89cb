//! Every byte counts in each digest and tag that a scheme compares.
//!
//! A change to a finished signature or ciphertext scrambles its whole block, and so fails even a
//! comparison of one byte. These tests make the change under the masks, where it stays in one byte.

use super::paddings::{digest, masked, raw};
use super::*;
use crate::Hash;
use crate::scheme::{Oaep, Pss, Signing};
use crate::secret::choice::Choice;

/// Asserts that `accepts` holds for `right`, and for nothing that differs from it in one byte.
#[track_caller]
pub(super) fn assert_every_byte_counts(right: &[u8], accepts: impl Fn(&[u8]) -> bool) {
    assert!(!right.is_empty() && accepts(right), "the right bytes are refused");
    for i in 0..right.len() {
        let mut wrong = right.to_vec();
        wrong[i] ^= 1 << (i % 8);
        assert!(!accepts(&wrong), "byte {i} of {} is not compared", right.len());
    }
}

#[test]
fn the_comparison_of_secret_bytes() {
    let equal = |a: &[u8], b: &[u8]| Choice::equal_bytes(a, b).declassify();
    for length in 1..=130 {
        let right = Stream::source().bytes(length);
        assert_every_byte_counts(&right, |other| equal(&right, other));
        assert!(!equal(&right, &right[..length - 1]) && !equal(&right[..length - 1], &right));
    }
    // No two differences cancel out, as they would in a sum.
    for (i, j) in (0..128).flat_map(|i| (0..i).map(move |j| (i, j))) {
        assert!(!equal(&[0; 16], &(1u128 << i | 1 << j).to_le_bytes()));
    }
}

/// The signature whose block is `block`.
fn signed(key: &PrivateKey, block: &[u8]) -> Vec<u8> {
    let mut random = crate::secret::random::Random::from_seed(&[0; 32]);
    let block = crate::secret::limbs::Limbs::from_be_bytes(block);
    let signed = key.apply(&block, crate::lanes::Backend::current().unwrap(), &mut random);
    signed.unwrap().to_be_bytes(key.public.size()).to_vec()
}

#[test]
fn the_salted_digest_of_pss() {
    let (key, salt) = (fixed_key(1104), [7; 20]);
    for hash in Hash::ALL {
        let verifies = |salt: &[u8], salted: &[u8]| {
            let zeros = vec![0; key.public.size() - salted.len() - salt.len() - 2];
            let mut data = masked(hash, &[&zeros, &[1][..], salt].concat(), salted);
            data[0] &= 0x7f;
            let signature = signed(&key, &[&data, salted, &[0xbc]].concat());
            key.public.verify_with(Pss::new(hash), b"m", &signature).is_ok()
        };
        let salted = digest(hash, &[&[0; 8], &digest(hash, b"m")[..], &salt].concat());
        assert_every_byte_counts(&salted, |salted| verifies(&salt, salted));
        assert_every_byte_counts(&salt, |salt| verifies(salt, &salted));
    }
}

#[test]
fn the_digest_of_a_signed_message() {
    let key = fixed_key(1104);
    for padding in Hash::ALL.into_iter().flat_map(|it| [Pss::new(it).into(), Signing::Pkcs1(it)]) {
        let signature = with_model_system(|| key.sign_with(padding, b"m").unwrap());
        let verifies =
            |digest: &[u8]| key.public.verify_digest(padding, digest, &signature).is_ok();
        assert_every_byte_counts(&digest(padding.hash(), b"m"), verifies);
    }
}

#[test]
fn the_block_of_a_pkcs1_signature() {
    let key = fixed_key(1104);
    for padding in Hash::ALL.map(Signing::Pkcs1) {
        let block = raw(&key, &key.sign_with(padding, b"m").unwrap(), key.public.exponent());
        let verifies = |block: &[u8]| key.public.verify_with(padding, b"m", &signed(&key, block));
        assert_every_byte_counts(&block, |block| verifies(block).is_ok());
    }
}

#[test]
fn the_digest_of_an_oaep_label() {
    let key = fixed_key(1104);
    for hash in Hash::ALL {
        assert_every_byte_counts(&digest(hash, b"label"), |label| {
            let seed = vec![7; hash.size()];
            let zeros = vec![0; key.public.size() - 2 * hash.size() - 3];
            let data = masked(hash, &[label, &zeros, b"\x01m"].concat(), &seed);
            let block = [masked(hash, &seed, &data), data].concat();
            let sealed = raw(&key, &block, key.public.exponent());
            key.decrypt_with(Oaep::new(hash).label(b"label"), &sealed).is_ok()
        });
    }
}

#[cfg(feature = "formats")]
mod jwe {
    use aes::{Aes128, Aes192, Aes256};
    use aes_gcm::aead::consts::U12;
    use aes_gcm::{AeadInOut, AesGcm, KeyInit};
    use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
    use cbc::Encryptor;
    use cbc::cipher::block_padding::Pkcs7;
    use cbc::cipher::{BlockModeEncrypt, KeyIvInit};
    use hmac::{Hmac, Mac};
    use sha2::{Sha256, Sha384, Sha512};

    use super::*;

    /// Given a content key and a header, makes the nonce, the ciphertext and the tag.
    type Seal = fn(&[u8], &[u8]) -> [Vec<u8>; 3];

    fn gcm<Gcm: KeyInit + AeadInOut>(key: &[u8], header: &[u8]) -> [Vec<u8>; 3] {
        let (cipher, nonce, mut body) = (Gcm::new_from_slice(key).unwrap(), [3; 12], vec![b'm']);
        let tag = cipher.encrypt_inout_detached(
            nonce[..].try_into().unwrap(),
            header,
            body.as_mut_slice().into(),
        );
        [nonce.into(), body, tag.unwrap().to_vec()]
    }

    fn cbc<Cbc: KeyIvInit + BlockModeEncrypt, Tagger: KeyInit + Mac>(
        key: &[u8],
        header: &[u8],
    ) -> [Vec<u8>; 3] {
        let ((mac_key, aes_key), iv, mut body) = (key.split_at(key.len() / 2), [3; 16], [b'm'; 16]);
        Cbc::new_from_slices(aes_key, &iv).unwrap().encrypt_padded::<Pkcs7>(&mut body, 1).unwrap();
        let covered = [header, &iv, &body, &(8 * header.len() as u64).to_be_bytes()].concat();
        let tag = Tagger::new_from_slice(mac_key).unwrap().chain_update(covered).finalize();
        [iv.into(), body.into(), tag.as_bytes()[..mac_key.len()].into()]
    }

    #[test]
    fn the_tag_under_each_cipher() {
        let ciphers: [(&str, usize, Seal); 6] = [
            ("A128GCM", 16, gcm::<AesGcm<Aes128, U12>>),
            ("A192GCM", 24, gcm::<AesGcm<Aes192, U12>>),
            ("A256GCM", 32, gcm::<AesGcm<Aes256, U12>>),
            ("A128CBC-HS256", 32, cbc::<Encryptor<Aes128>, Hmac<Sha256>>),
            ("A192CBC-HS384", 48, cbc::<Encryptor<Aes192>, Hmac<Sha384>>),
            ("A256CBC-HS512", 64, cbc::<Encryptor<Aes256>, Hmac<Sha512>>),
        ];
        let key = fixed_key(1104);
        for (name, key_length, seal) in ciphers {
            let header = BASE64.encode(format!(r#"{{"alg":"RSA-OAEP-256","enc":"{name}"}}"#));
            let content_key = Stream::source().bytes(key_length);
            let wrapped = with_model_system(|| key.public.encrypt(&content_key).unwrap());
            let [nonce, body, tag] = seal(&content_key, header.as_bytes());
            let opens = |tag: &[u8]| {
                let parts = [&wrapped, &nonce, &body, tag].map(|part| BASE64.encode(part));
                crate::scheme::jwe::decrypt(&key, format!("{header}.{}", parts.join("."))).is_ok()
            };
            assert_every_byte_counts(&tag, opens);
            assert!((0..tag.len()).all(|length| !opens(&tag[..length])), "{name}");
        }
    }
}
