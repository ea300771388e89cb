//! Each salt, IV and filler of a protected key file is the model's bytes, used once.

use aes::Aes256;
use aes::cipher::{BlockModeDecrypt, KeyIvInit, StreamCipher};
use base64::prelude::{BASE64_STANDARD, Engine};

use super::*;
use crate::format::{Encoder, Format};

const PASSPHRASE: &[u8] = b"open sesame";

fn written(encoder: Encoder<'_>) -> Vec<u8> {
    let key = fixed_key(1024);
    with_model_system(|| encoder.private_key(&key).unwrap().to_vec())
}

/// The first 16 bytes of each generator that is seeded from the system.
fn fresh<const N: usize>() -> [Vec<u8>; N] {
    let mut system = Stream::source();
    [(); N].map(|()| system.next_call().bytes(16))
}

/// What follows the one place in `file` that has `part`.
#[track_caller]
fn after<'a>(file: &'a [u8], part: &[u8]) -> &'a [u8] {
    let places: Vec<_> = (0..file.len()).filter(|&i| file[i..].starts_with(part)).collect();
    assert_eq!(places.len(), 1);
    &file[places[0] + part.len()..]
}

/// The count of iterations that follows `salt` in DER.
fn iterations(file: &[u8], salt: &[u8]) -> BigUint {
    let integer = after(file, &[&[4, 16], salt, &[2]].concat());
    BigUint::from_bytes_be(&integer[1..=integer[0].into()])
}

/// The costs are those that keys.md promises.
#[test]
fn pkcs8_and_pkcs12_under_a_passphrase() {
    let [salt, iv, mac_salt] = fresh();
    let file = written(Encoder::new(Format::Pkcs8).der(true).passphrase(PASSPHRASE));
    assert!(iterations(&file, &salt) >= 600_000u32.into());
    after(&file, &iv);

    let file = written(Encoder::new(Format::Pkcs12).passphrase(PASSPHRASE));
    assert!([salt, mac_salt].iter().all(|salt| iterations(&file, salt) >= 300_000u32.into()));
    after(&file, &iv);
}

#[test]
fn pkcs12_without_a_passphrase() {
    let file = written(Encoder::new(Format::Pkcs12));
    for bytes in fresh::<3>() {
        after(&file, &[&[4, 16], &bytes[..]].concat());
    }
}

#[test]
fn the_legacy_protection() {
    let file = written(Encoder::new(Format::Pkcs12).legacy_protection(true));
    for salt in fresh::<2>() {
        after(&file, &[&[4, 16], &salt[..]].concat());
    }
}

fn decoded<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<u8> {
    BASE64_STANDARD.decode(lines.collect::<String>()).unwrap()
}

#[test]
fn openssh() {
    let [salt, check] = fresh();
    let text = String::from_utf8(written(Encoder::new(Format::OpenSsh).passphrase(PASSPHRASE)));
    let file = decoded(text.unwrap().lines().filter(|line| !line.starts_with('-')));

    // After the salt come the rounds, the count of keys, the public key and the sealed section.
    let rest = after(&file, &salt);
    let word = |at: usize| u32::from_be_bytes(rest[at..at + 4].try_into().unwrap());
    assert!(word(0) >= 24, "ssh-keygen takes 24 rounds");
    let (mut derived, mut start) = ([0; 48], rest[16 + word(8) as usize..][..8].to_vec());
    bcrypt_pbkdf::bcrypt_pbkdf_with_memory(PASSPHRASE, &salt, word(0), &mut derived, &mut [0; 64])
        .unwrap();
    let cipher = ctr::Ctr128BE::<Aes256>::new_from_slices(&derived[..32], &derived[32..]);
    cipher.unwrap().apply_keystream(&mut start);
    assert_eq!(start, check[..4].repeat(2));
}

#[test]
fn putty() {
    let [salt, filler] = fresh();
    let text =
        String::from_utf8(written(Encoder::new(Format::Ppk).passphrase(PASSPHRASE))).unwrap();
    let hex: String = salt.iter().map(|byte| format!("{byte:02x}")).collect();
    assert!(text.contains(&format!("Argon2-Salt: {hex}\n")));

    // The second setting that RFC 9106 recommends: 64 MiB and three passes.
    let (mut derived, cost) = ([0; 80], argon2::Params::new(64 << 10, 3, 1, Some(80)).unwrap());
    let mut memory = vec![argon2::Block::new(); cost.block_count()];
    let argon2 = argon2::Argon2::from(cost);
    argon2.hash_password_into_with_memory(PASSPHRASE, &salt, &mut derived, &mut memory).unwrap();
    let lines = text.split_once("Private-Lines").unwrap().1.lines().skip(1);
    let mut private = decoded(lines.take_while(|line| !line.starts_with("Private-MAC")));
    let cipher = cbc::Decryptor::<Aes256>::new_from_slices(&derived[..32], &derived[32..48]);
    cipher.unwrap().decrypt_blocks(aes::Block::slice_as_chunks_mut(&mut private).0);

    // The filler follows four numbers, each after its length.
    let rest = (0..4).fold(&private[..], |rest, _| {
        &rest[4 + u32::from_be_bytes(rest[..4].try_into().unwrap()) as usize..]
    });
    assert!(rest.len() >= 4 && filler.starts_with(rest));
}
