//! What cannot be read is named, with a remedy, and with none of its bytes.

use rsakit::ErrorKind::{self, *};

use super::*;

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, kind: ErrorKind, words: &str) {
    let error = open(bytes).unwrap_err();
    says(&error.to_string(), words);
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.hint().is_some_and(|hint| !hint.is_empty()), "{error}");
}

#[test]
fn other_kinds_containers_and_ciphers_are_named() {
    let expected = [
        ("dsa.pem", NotRsa, "DSA"),
        ("ed25519", NotRsa, "Ed25519"),
        ("ed25519.pub", NotRsa, "Ed25519"),
        ("legacy-camellia.pem", Unsupported, "CAMELLIA-128-CBC"),
        ("openssh-chacha", Unsupported, "chacha20-poly1305"),
        ("p256-certificate.pem", NotRsa, "EC (P-256)"),
        ("p256-sec1.pem", NotRsa, "EC"),
        ("p256.pem", NotRsa, "EC (P-256)"),
        ("pbkdf2-camellia.pem", Unsupported, "1.2.392.200011.61.1.1.1."),
        ("public.blob", Unsupported, "Microsoft"),
    ];
    let files = files("foreign/refused");
    assert_eq!(files.len(), expected.len());
    for ((name, bytes), (expected, kind, words)) in files.iter().zip(expected) {
        assert_eq!(name, expected);
        refused(bytes, kind, words);
        refused(BASE64_STANDARD.encode(bytes), kind, words);
    }
    refused("<RSAKeyValue><Modulus>AQAB</Modulus></RSAKeyValue>", Malformed, "no <Exponent>");
    refused(r#"{"kty":"oct","k":"AA"}"#, NotRsa, "symmetric");
    refused(" \n", NoKey, "empty");
    refused("/home/me/.ssh/id_rsa\n", NoKey, "no key in a format");
}

#[test]
fn a_missing_or_wrong_passphrase_is_named() {
    let mut count = 0;
    for (name, bytes) in files("foreign/same") {
        if open(&bytes).unwrap().protection().is_some() {
            assert_eq!(PrivateKey::parse(&bytes).unwrap_err().kind(), PassphraseRequired, "{name}");
            for wrong in [&b""[..], b"open sesame ", b"\xff"] {
                let error = PrivateKey::parse_with_passphrase(&bytes, wrong).unwrap_err();
                assert_eq!(error.kind(), WrongPassphrase, "{name}");
            }
            count += 1;
        }
    }
    assert_eq!(count, 14);
}

#[test]
fn a_file_cut_short_is_called_so() {
    for (name, bytes) in files("foreign/same") {
        for tenths in 3..=8 {
            let error = open(&bytes[..bytes.len() * tenths / 10]).unwrap_err();
            assert!(error.to_string().contains("cut short"), "{name}, {tenths}: {error}");
        }
    }
}

#[test]
fn numbers_that_do_not_fit_are_named() {
    let with = |name: &str, value: Value| {
        let mut jwk = jwk();
        jwk[name] = value;
        jwk.to_string()
    };
    refused(with("d", jwk()["dp"].clone()), InvalidKey, "d is not the inverse of e");
    refused(with("p", jwk()["q"].clone()), InvalidKey, "primes");
    refused(with("e", "AQAA".into()), InvalidKey, "even");
    refused(with("e", 65537.into()), Malformed, "\"e\" is in hex or decimal");
    for literal in ["true", "NaN", "nil", "NULL", "-1", "257"] {
        let text = format!(r#"{{"kty":"RSA","n":{},"e":{literal}}}"#, jwk()["n"]);
        refused(text, Malformed, "\"e\" is not a number in base64url");
    }
    refused(with("n", Value::Null), Malformed, "no \"n\"");
}

/// Damage must never panic, give another private key, or bring a piece of the file into a message.
#[test]
fn random_damage_gives_the_key_or_a_clean_error() {
    let (mut dice, mut errors, key) = (Dice::new(4), 0, numbers(&key()));
    let trials = common::sweep(20, 200);
    for (name, original) in files("foreign/same") {
        for _ in 0..trials {
            let mut bytes = original.clone();
            let at = dice.below(bytes.len());
            let end = (at + 1 + dice.below(80)).min(bytes.len());
            match dice.below(4) {
                0 => bytes[at] = dice.below(256) as u8,
                1 => drop(bytes.drain(at..end)),
                2 => drop(bytes.splice(at..at, original[at..end].to_vec())),
                _ => bytes.truncate(at),
            }
            let opened = KeyFile::parse(&bytes).and_then(|file| {
                // Damage may raise the cost of a passphrase to seconds.
                let (entry, usual) = (file.main_entry()?, KeyFile::parse(&original)?);
                let is_cheap = entry.protection() == usual.entries()[0].protection();
                if is_cheap { open(&bytes)?.private_key() } else { entry.private_key() }
            });
            let Err(error) = opened.map(|found| assert_eq!(numbers(&found), key, "{name}")) else {
                continue;
            };
            let (message, file) = (error.to_string(), String::from_utf8_lossy(&original));
            let words = message.split(|c: char| !c.is_ascii_alphanumeric() && !"+/".contains(c));
            let echoed = words.filter(|word| word.len() >= 12).find(|word| file.contains(word));
            assert_eq!(echoed, None, "{name}: {message}");
            assert!(error.hint().is_some(), "{name}: {message}");
            errors += 1;
        }
    }
    assert!(errors > 20 * trials, "{errors}");
}
