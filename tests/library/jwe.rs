//! JWE through the library.
#![cfg(feature = "formats")]

use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use rsakit::scheme::jwe;
use rsakit::{ErrorKind, PrivateKey};

use crate::seeded::{key, key_from};

fn with_part(token: &str, index: usize, bytes: impl AsRef<[u8]>) -> String {
    let mut parts: Vec<_> = token.split('.').map(String::from).collect();
    parts[index] = BASE64.encode(bytes);
    parts.join(".")
}

fn part(token: &str, index: usize) -> Vec<u8> {
    BASE64.decode(token.split('.').nth(index).unwrap()).unwrap()
}

#[test]
fn every_length_comes_back() {
    let key = key(1025);
    for length in (0..50).chain(49_150..49_156).chain([98_304, 98_305, 1_000_001]) {
        let message: Vec<u8> = (0..length).map(|i| (i % 251) as u8).collect();
        let token = jwe::encrypt(key.public_key(), &message).unwrap();
        assert_eq!(part(&token, 0), br#"{"alg":"RSA-OAEP-256","enc":"A256GCM"}"#);
        assert_eq!([1, 2, 3, 4].map(|i| part(&token, i).len()), [129, 12, length, 16]);
        assert!(*jwe::decrypt(&key, format!(" {token}\r\n")).unwrap() == message);
    }
}

#[test]
fn each_token_has_its_own_key_and_nonce() {
    let key = key(1024);
    let [a, b] = [(); 2].map(|()| jwe::encrypt(key.public_key(), b"m").unwrap());
    assert_ne!(key.decrypt(&part(&a, 1)).unwrap(), key.decrypt(&part(&b, 1)).unwrap());
    assert_ne!(part(&a, 2), part(&b, 2));
}

#[test]
fn a_wrong_key_and_every_change_fail_alike() {
    let (key, other) = (key(1024), key_from(1024, 1));
    let token = jwe::encrypt(key.public_key(), b"message").unwrap();
    let error = jwe::decrypt(&other, &token).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Decryption);

    let mut changed = vec![with_part(&token, 0, r#"{"enc":"A256GCM","alg":"RSA-OAEP-256"}"#)];
    for index in 1..5 {
        let mut bytes = part(&token, index);
        *bytes.last_mut().unwrap() ^= 1;
        changed.push(with_part(&token, index, bytes));
    }
    let content_key = key.decrypt(&part(&token, 1)).unwrap();
    let rewrapped = |bytes: &[u8]| with_part(&token, 1, key.public_key().encrypt(bytes).unwrap());
    assert_eq!(*jwe::decrypt(&key, rewrapped(&content_key)).unwrap(), b"message");
    changed.extend([rewrapped(&[&[0], &content_key[..]].concat()), rewrapped(&content_key[1..])]);
    for token in changed {
        assert_eq!(jwe::decrypt(&key, token).unwrap_err(), error);
    }
}

/// A token under `A128CBC-HS256` whose plaintext, padding and all, is `padded`.
fn cbc_token(key: &PrivateKey, padded: &[u8]) -> String {
    use cbc::cipher::{BlockModeEncrypt, KeyIvInit, block_padding::NoPadding};
    use hmac::{KeyInit, Mac};

    let header = BASE64.encode(r#"{"alg":"RSA-OAEP-256","enc":"A128CBC-HS256"}"#);
    let (mac_key, aes_key, iv, mut body) = ([1; 16], [2; 16], [3; 16], padded.to_vec());
    let cipher = cbc::Encryptor::<aes::Aes128>::new(&aes_key.into(), &iv.into());
    cipher.encrypt_padded::<NoPadding>(&mut body, padded.len() / 16 * 16).unwrap();
    let mut mac = hmac::Hmac::<sha2::Sha256>::new_from_slice(&mac_key).unwrap();
    mac.update(&[header.as_bytes(), &iv, &body, &(8 * header.len() as u64).to_be_bytes()].concat());
    let sealed_key = key.public_key().encrypt(&[mac_key, aes_key].concat()).unwrap();
    let tag = mac.finalize().into_bytes();
    [&sealed_key[..], &iv, &body, &tag[..16]]
        .iter()
        .fold(header, |t, p| t + "." + &BASE64.encode(p))
}

#[test]
fn with_cbc_bad_padding_fails_as_a_bad_tag_or_key_does() {
    let (key, other) = (key(1024), key_from(1024, 1));
    let padded = |length: usize| {
        let count = 16 - length % 16;
        [vec![0xaa; length], vec![count as u8; count]].concat()
    };
    for length in 0..=33 {
        assert_eq!(
            *jwe::decrypt(&key, cbc_token(&key, &padded(length))).unwrap(),
            vec![0xaa; length]
        );
    }
    let token = cbc_token(&key, &padded(20));
    let error = jwe::decrypt(&other, &token).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Decryption);
    let uneven = [&[0xaa; 12][..], &[3, 4, 4, 4]].concat();
    let bad: [&[u8]; 5] = [&[], &[0; 16], &[17; 32], &uneven, &[1; 17]];
    let mut changed = bad.map(|padded| cbc_token(&key, padded)).to_vec();
    changed.push(with_part(&token, 0, r#"{"enc":"A128CBC-HS256","alg":"RSA-OAEP-256"}"#));
    for index in 2..5 {
        for at in 0..part(&token, index).len() {
            let mut bytes = part(&token, index);
            bytes[at] ^= 1;
            changed.push(with_part(&token, index, bytes));
        }
    }
    for token in changed {
        assert_eq!(jwe::decrypt(&key, token).unwrap_err(), error);
    }
    let cut = with_part(&token, 4, &part(&token, 4)[..8]);
    assert_eq!(jwe::decrypt(&key, cut).unwrap_err().kind(), ErrorKind::Malformed);
}

#[test]
fn no_damaged_token_opens() {
    let key = key(800);
    let token = jwe::encrypt(key.public_key(), b"message").unwrap().into_bytes();
    for i in 0..token.len() {
        assert!(jwe::decrypt(&key, &token[..i]).is_err());
        assert!(jwe::decrypt(&key, [&token[..i], &token[i + 1..]].concat()).is_err());
        for byte in [b'.', b'=', b'A', b'B', 0xff].into_iter().filter(|&byte| byte != token[i]) {
            assert!(jwe::decrypt(&key, [&token[..i], &[byte], &token[i + 1..]].concat()).is_err());
        }
    }
}

#[test]
fn what_is_not_read_is_named() {
    use ErrorKind::*;

    let key = key(1024);
    let token = jwe::encrypt(key.public_key(), b"message").unwrap();
    let header = |json: &str| with_part(&token, 0, json);
    let extra = |member| header(&format!(r#"{{"alg":"RSA-OAEP","enc":"A128GCM",{member}}}"#));
    let cases = [
        (header(r#"{"alg":"RSA1_5","enc":"A256GCM"}"#), Unsupported, "RSA1_5"),
        (header(r#"{"alg":"RSA-OAEP","enc":"A128CBC+HS256"}"#), Unsupported, "A128CBC+HS256"),
        (header(r#"{"alg":"\u009b2J","enc":1}"#), Unsupported, "\"?2J\""),
        (extra(r#""zip":"DEF""#), Unsupported, r#""zip": "DEF""#),
        (extra(r#""crit":["exp"]"#), Unsupported, r#""crit": ["exp"]"#),
        (header(r#"{"alg":"RSA-OAEP"}"#), Malformed, "no \"enc\""),
        (header(&"[".repeat(40_000)), Malformed, "not a JSON object"),
        (header(&" ".repeat(50_000)), LimitExceeded, "64 KiB"),
        (with_part(&token, 1, [1; 256]), WrongLength, "256 bytes"),
        (with_part(&token, 2, [0; 16]), Malformed, "initialization vector"),
        (with_part(&token, 4, &part(&token, 4)[..12]), Malformed, "tag"),
        (format!("{token}.AA"), Malformed, "has 6"),
        (format!("{}.e30.AA", BASE64.encode(r#"{"alg":"RS256"}"#)), Unsupported, "JWS"),
        (r#"{"ciphertext":""}"#.into(), Unsupported, "compact"),
    ];
    for (token, kind, words) in cases {
        let error = jwe::decrypt(&key, token).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_limits_are_errors() {
    let error = jwe::encrypt(key(776).public_key(), b"").unwrap_err();
    assert_eq!(error.to_string(), "a 776-bit key is too small for JWE");
    let least = key(777);
    let token = jwe::encrypt(least.public_key(), b"").unwrap();
    for (characters, kind) in [(65536, ErrorKind::WrongLength), (65540, ErrorKind::LimitExceeded)] {
        let long = with_part(&token, 1, vec![1; characters / 4 * 3]);
        assert_eq!(jwe::decrypt(&least, long).unwrap_err().kind(), kind);
    }
    let error = jwe::encrypt(least.public_key(), &vec![0; jwe::MAX_MESSAGE_BYTES + 1]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}
