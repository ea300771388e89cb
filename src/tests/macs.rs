//! Every byte counts in each MAC, tag and check word of a key file, and in each fingerprint.

use aes::Aes256;
use aes_gcm::aead::consts::U12;
use aes_gcm::{AeadInOut, AesGcm};
use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{KeyInit, Mac, SimpleHmac};
use pkcs8::ObjectIdentifier;
use sha2::digest::Digest;
use sha2::digest::common::BlockSizeUser;
use sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};

use super::digests::assert_every_byte_counts;
use super::*;
use crate::format::{Encoder, Format, KeyFile};

const PASSPHRASE: &[u8] = b"open sesame";
const SALT: &[u8] = &[5; 16];

/// Whether `file` gives a private key, with no warning.
fn opens(file: &[u8]) -> bool {
    let open = || {
        let mut file = KeyFile::parse(file)?;
        file.unlock(PASSPHRASE)?;
        let entry = file.private_entry()?;
        entry.private_key().map(|_| entry.warnings().is_empty())
    };
    open() == Ok(true)
}

fn fixture(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/foreign/same");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, 0x82], &(content.len() as u16).to_be_bytes()[..], &content].concat()
}

/// A SEQUENCE that starts with an object identifier.
fn named(oid: &str, rest: &[&[u8]]) -> Vec<u8> {
    der(0x30, &[&der(6, &[ObjectIdentifier::new_unwrap(oid).as_bytes()]), &rest.concat()])
}

fn plain_pkcs8() -> Vec<u8> {
    Encoder::new(Format::Pkcs8).der(true).private_key(&fixed_key(1024)).unwrap().to_vec()
}

/// One iteration of PBKDF2 with SHA-256: its identifier in DER, and the key that it gives.
fn pbkdf2() -> (Vec<u8>, [u8; 32]) {
    let prf = named("1.2.840.113549.2.9", &[]);
    let settings = der(0x30, &[&der(4, &[SALT]), &[2, 1, 1], &[2, 1, 32], &prf]);
    let key = pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(PASSPHRASE, SALT, 1);
    (named("1.2.840.113549.1.5.12", &[&settings]), key)
}

fn hmac<D: Digest + BlockSizeUser>(key: &[u8], message: &[u8]) -> Vec<u8> {
    let mac = SimpleHmac::<D>::new_from_slice(key).unwrap();
    mac.chain_update(message).finalize().into_bytes().to_vec()
}

/// The MAC of PKCS#12 itself, with one iteration (RFC 7292, appendix B).
fn pkcs12_mac<D: Digest + BlockSizeUser>(message: &[u8]) -> Vec<u8> {
    let block = |bytes: &[u8]| bytes.iter().copied().cycle().take(D::block_size()).collect();
    let wide: Vec<u8> = PASSPHRASE.iter().chain(&[0]).flat_map(|&byte| [0, byte]).collect();
    let input: [Vec<u8>; 3] = [&[3], SALT, &wide].map(block);
    hmac::<D>(&D::digest(input.concat()), message)
}

#[test]
fn the_mac_of_pkcs12() {
    let data = |bytes: &[u8]| named("1.2.840.113549.1.7.1", &[&der(0xa0, &[&der(4, &[bytes])])]);
    let bag = named("1.2.840.113549.1.12.10.1.1", &[&der(0xa0, &[&plain_pkcs8()])]);
    let safes = der(0x30, &[&data(&der(0x30, &[&bag]))]);

    let sha2 = |arc: u8| named(&format!("2.16.840.1.101.3.4.2.{arc}"), &[]);
    let (kdf, key) = pbkdf2();
    let pbmac1 = der(0x30, &[&kdf, &named("1.2.840.113549.2.11", &[])]);
    let macs = [
        (named("1.2.840.113549.2.5", &[]), pkcs12_mac::<md5::Md5>(&safes)),
        (named("1.3.14.3.2.26", &[]), pkcs12_mac::<sha1::Sha1>(&safes)),
        (sha2(1), pkcs12_mac::<Sha256>(&safes)),
        (sha2(2), pkcs12_mac::<Sha384>(&safes)),
        (sha2(3), pkcs12_mac::<Sha512>(&safes)),
        (sha2(4), pkcs12_mac::<Sha224>(&safes)),
        (sha2(5), pkcs12_mac::<Sha512_224>(&safes)),
        (sha2(6), pkcs12_mac::<Sha512_256>(&safes)),
        (named("1.2.840.113549.1.5.14", &[&pbmac1]), hmac::<Sha512>(&key, &safes)),
    ];
    for (algorithm, mac) in macs {
        let opens_with = |mac: &[u8]| {
            let mac = der(0x30, &[&der(0x30, &[&algorithm, &der(4, &[mac])]), &der(4, &[SALT])]);
            opens(&der(0x30, &[&[2, 1, 3], &data(&safes), &mac]))
        };
        assert_every_byte_counts(&mac, opens_with);
        assert!((0..mac.len()).all(|length| !opens_with(&mac[..length])));
    }
}

#[test]
fn the_tag_of_pkcs8_under_gcm() {
    let ((kdf, key), nonce, mut sealed) = (pbkdf2(), [3; 12], plain_pkcs8());
    let cipher = AesGcm::<Aes256, U12>::new(&key.into());
    let tag = cipher.encrypt_inout_detached(&nonce.into(), &[], sealed.as_mut_slice().into());
    for length in 12..=16 {
        let settings = der(0x30, &[&der(4, &[&nonce]), &[2, 1, length as u8]]);
        let steps = der(0x30, &[&kdf, &named("2.16.840.1.101.3.4.1.46", &[&settings])]);
        let algorithm = named("1.2.840.113549.1.5.13", &[&steps]);
        let file = |tag: &[u8]| der(0x30, &[&algorithm, &der(4, &[&sealed, tag])]);
        assert_every_byte_counts(&tag.unwrap()[..length], |tag| opens(&file(tag)));
    }
}

#[test]
fn the_mac_of_putty() {
    for name in ["ppk2.ppk", "ppk2-aes.ppk", "ppk3.ppk", "ppk3-argon2.ppk"] {
        let text = fixture(name);
        let (start, digits) = text.trim_end().rsplit_once(' ').unwrap();
        let byte = |i| u8::from_str_radix(&digits[i..i + 2], 16).unwrap();
        let mac: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
        assert_every_byte_counts(&mac, |mac| opens(format!("{start} {}\n", hex(mac)).as_bytes()));
    }
}

#[test]
fn the_tag_and_the_check_words_of_openssh() {
    let bytes = |name| {
        let text: String = fixture(name).lines().filter(|line| !line.starts_with('-')).collect();
        BASE64_STANDARD.decode(text).unwrap()
    };
    let file = bytes("openssh-gcm");
    let (start, tag) = file.split_at(file.len() - 16);
    assert_every_byte_counts(tag, |tag| opens(&[start, tag].concat()));

    // The check words stand before the second name of the key's type.
    let file = bytes("openssh");
    let end = file.windows(11).rposition(|field| field == b"\0\0\0\x07ssh-rsa").unwrap();
    let with_words = |words: &[u8]| [&file[..end - 8], words, &file[end..]].concat();
    assert_every_byte_counts(&file[end - 8..end], |words| opens(&with_words(words)));
}

#[test]
fn a_fingerprint_that_selects_a_key() {
    let file = KeyFile::parse(fixture("pkcs8.pem").as_bytes()).unwrap();
    let key = file.entries()[0].private_key().unwrap();
    let fingerprints = [
        key.public.ssh_fingerprint(),
        key.public.spki_fingerprint(),
        key.public.jwk_thumbprint(),
        key.public.github_fingerprint(),
        key.public.ec2_imported_fingerprint(),
        key.ec2_created_fingerprint(),
    ];
    for right in fingerprints {
        assert!(file.select(&right).is_ok());
        for (i, digit) in right.char_indices().filter(|(_, c)| c.is_ascii_alphanumeric()) {
            let other = if digit == '0' { '1' } else { '0' };
            assert!(file.select(&format!("{}{other}{}", &right[..i], &right[i + 1..])).is_err());
            // A short number would be a position.
            assert!(i < 8 || file.select(&right[..i]).is_err());
        }
    }
}
