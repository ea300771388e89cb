//! Ciphertexts and signatures that were changed on their way, or are something else.

use crate::common::{RSAKIT, Scratch, sealed_hello};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use rsakit::scheme::Signing;
use rsakit::{BigUint, Hash, PrivateKey};

fn with_key() -> (Scratch, PrivateKey) {
    let dir = Scratch::with_key("key");
    let key = PrivateKey::parse(&dir.read("key")).unwrap();
    (dir, key)
}

#[track_caller]
fn says(text: &str, words: &str) {
    assert!(text.contains(words), "no {words:?} in {text}");
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn sha256(bytes: &[u8]) -> Vec<u8> {
    let mut hasher = Hash::Sha256.hasher();
    hasher.update(bytes);
    hasher.finish()
}

/// What OpenSSL's `RSA_private_encrypt` makes of `bytes`.
fn raw_signature(key: &PrivateKey, bytes: &[u8]) -> Vec<u8> {
    let padded = [&[1][..], &vec![0xff; 253 - bytes.len()], &[0], bytes].concat();
    let (d, n) = (BigUint::from_bytes_be(&key.private_exponent()), key.public_key().modulus());
    let signed = BigUint::from_bytes_be(&padded).modpow(&d, n).to_bytes_be();
    [vec![0; 256 - signed.len()], signed].concat()
}

#[test]
fn whatever_carried_a_ciphertext_is_undone() {
    let dir = Scratch::with_key("key");
    for text in ['b', 'n'].map(sealed_hello) {
        let escaped = text.replace('/', "\\/").replace('+', "\\u002B");
        for saved in [
            text.replace('+', "%2B").replace('/', "%2f").replace('=', "%3D"),
            format!("\"{escaped}\""),
            format!("b'{text}\\n'\n"),
            format!("`{text}`\n"),
            text.replace('+', "&#43;"),
            format!("\"{}\" +\n  \"{}\";", &text[..99], &text[99..]),
            BASE64_STANDARD.encode(format!("{text}\n")),
            format!("{}\n", text.replace('+', " ")),
            format!("  {}\n", text.replace('+', " ")),
            format!(r#"{{"Id": "i-0", "PasswordData": "\r\n{escaped}\r\n"}}"#),
            format!(r#"{{"data": [{{"ciphertext": "{text}"}}]}}"#),
        ] {
            let run = dir.run(RSAKIT, "decrypt -k key", saved.as_bytes());
            assert_eq!(run.stderr, "", "{saved}");
            assert_eq!(run.text(), "hello");
        }
    }
}

/// Escapes this dense fall across the ends of the pieces in which a long token is read.
#[test]
fn a_long_jwe_may_be_percent_encoded() {
    let (dir, message) = (Scratch::with_key("key"), vec![7; 500_000]);
    let token = dir.run(RSAKIT, "encrypt -k key --jwe", &message).text();
    let escape =
        |(i, c): (usize, char)| if i % 100 < 80 { format!("%{:02X}", c as u8) } else { c.into() };
    let escaped: String = token.char_indices().map(escape).collect();
    assert!(dir.run(RSAKIT, "decrypt -k key", escaped.as_bytes()).bytes() == message);
}

#[test]
fn what_is_no_block_is_named() {
    let (dir, text) = (Scratch::with_key("key"), sealed_hello('A'));
    let raw = BASE64_STANDARD.decode(text).unwrap();
    let latin: String = raw.iter().map(|&byte| char::from(byte)).collect();
    let utf16 = format!("\u{feff}{latin}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(Vec<u8>, &str); 14] = [
        (raw.repeat(3), "3 blocks joined"),
        (BASE64_STANDARD.encode(raw.repeat(3)).into(), "3 blocks joined"),
        (format!("{text}\n").repeat(3).into(), "3 blocks joined"),
        (format!("{}\n", text.trim_end_matches('=')).repeat(3).into(), "3 blocks joined"),
        (text.repeat(2).into(), "2 blocks joined"),
        (format!(r#"{{"a": "{text}", "b": "{text}"}}"#).into(), "more than one"),
        (format!(r#"{{"a": "{text}", "a": "{}"}}"#, sealed_hello('b')).into(), "more than one"),
        (format!("{raw:?}").into(), "list of bytes"),
        (utf16, "UTF-16 text"),
        (format!("b'{}'", raw.escape_ascii()).into(), "Python"),
        (dir.read("key.pub"), "a key or a certificate"),
        (BASE64_STANDARD.encode(b"SSHSIG\0\0\0\x01").into(), "ssh-keygen -Y verify"),
        (b"-----BEGIN PGP MESSAGE-----\n\nhQEM\n".into(), "gpg"),
        ([b"Salted__", &raw[..]].concat(), "password"),
    ];
    for (saved, words) in cases {
        for command in ["decrypt -k key --padding pkcs1", "verify -k key -m m -s -"] {
            says(&dir.run(RSAKIT, command, &saved).fails(2), words);
        }
    }
    let jwt = format!("{}.e30.AAAA", BASE64_URL_SAFE_NO_PAD.encode(r#"{"alg":"PS384"}"#));
    let message = dir.run(RSAKIT, "verify -k key -m m -s -", jwt.as_bytes()).fails(2);
    says(&message, "JWT");
    says(&message, "cut -d. -f3");
}

#[test]
fn a_long_message_is_signed_whole_from_a_file_or_a_pipe() {
    let (dir, key) = with_key();
    // The command reads 2 MiB at a time.
    for length in [(2 << 20) - 1, 2 << 20, (6 << 20) + 1] {
        let message = Vec::from_iter((0..length).map(|i| (i % 251) as u8));
        dir.write("long", &message);
        key.public_key()
            .verify(&message, &dir.rsakit("sign -k key --binary long").bytes())
            .unwrap();
        let piped = dir.run(RSAKIT, "sign -k key --binary", &message).bytes();
        key.public_key().verify(&message, &piped).unwrap();
    }
}

#[test]
fn a_digest_stands_for_its_message() {
    let (dir, key) = with_key();
    let digest = hex(&sha256(b"hello"));
    let signed = dir.rsakit(&format!("sign -k key --padding pkcs1 --binary --digest {digest}"));
    assert_eq!(signed.bytes(), key.sign_with(Signing::Pkcs1(Hash::Sha256), b"hello").unwrap());
    dir.write("sig", key.sign(b"hello").unwrap());
    let verify = |rest: &str| dir.rsakit(&format!("verify -k key.pub -s sig --digest {rest}"));
    verify(&digest.to_uppercase()).bytes();
    says(&verify(&hex(&sha256(b"hullo"))).fails(1), "another message");
    for (rest, words) in [
        (format!("{digest} --hash sha512"), "32 bytes, but SHA-512 gives 64"),
        (digest.repeat(2), "--hash sha512"),
        (digest[2..].into(), "31 bytes"),
        (digest[1..].into(), "63 digits"),
        (format!("sha256:{digest}"), "hex digit"),
        (format!("{digest} -m hello"), "cannot be used with"),
        (format!("{digest} key.pub"), "cannot be used with"),
    ] {
        says(&verify(&rest).fails(2), words);
        says(&dir.rsakit(&format!("sign -k key --digest {rest}")).fails(2), words);
    }
}

#[test]
fn a_signature_made_another_way_is_bad() {
    let (dir, key) = with_key();
    let (rs256, digest) = (Signing::Pkcs1(Hash::Sha256), sha256(b"hello"));
    let good = key.sign_with(rs256, b"hello").unwrap();
    let md5 = b"\x30\x20\x30\x0c\x06\x08\x2a\x86\x48\x86\xf7\x0d\x02\x05\x05\x00\x04\x10";
    let cases: [(Vec<u8>, Vec<u8>, &str); 6] = [
        (good.clone(), digest.clone(), "--digest"),
        (good.iter().rev().copied().collect(), b"hello".into(), "damaged"),
        (key.sign_with(rs256, &digest).unwrap(), b"hello".into(), "another message"),
        (raw_signature(&key, &digest), b"hello".into(), "no hash"),
        (raw_signature(&key, b"hello"), b"hello".into(), "no hash"),
        (raw_signature(&key, &[&md5[..], &[7; 16]].concat()), b"hello".into(), "MD5"),
    ];
    for (signature, message, words) in cases {
        dir.write("sig", signature);
        says(&dir.run(RSAKIT, "verify -k key -s sig --padding pkcs1", &message).fails(1), words);
    }
    dir.write("sig", raw_signature(&key, b"hello"));
    says(&dir.rsakit("decrypt -k key.pub sig").fails(2), "is a signature");
}
