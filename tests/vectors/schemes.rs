//! The published answers for OAEP, PKCS#1 v1.5 and PSS.

use crate::common;
use std::collections::HashMap;

use rsakit::internals::{encrypt_with_seed, sign_with_salt};
use rsakit::scheme::{Encryption, Oaep, Pss, Signing};
use rsakit::{BigUint, ErrorKind, Hash, PrivateKey, PublicKey};

/// The latest value of each field.
#[derive(Clone, Default)]
struct Case(HashMap<String, String>);

impl Case {
    fn bytes(&self, name: &str) -> Vec<u8> {
        let pairs = self.0[name].as_bytes().rchunks(2).rev();
        pairs.map(|pair| u8::from_str_radix(str::from_utf8(pair).unwrap(), 16).unwrap()).collect()
    }

    fn number(&self, name: &str) -> BigUint {
        BigUint::from_bytes_be(&self.bytes(name))
    }

    /// The key in RSA Laboratories' files, where the later "Exponent" is the private one.
    fn key(&self) -> PrivateKey {
        let public = PublicKey::new(self.number("Modulus"), self.number("Public exponent"));
        let primes = ["Prime 1", "Prime 2"].map(|name| self.bytes(name));
        PrivateKey::from_components(public.unwrap(), &self.bytes("Exponent"), &primes).unwrap()
    }

    /// Finds the primes of NIST's n, e and d, from a square root of 1 other than 1 and -1.
    fn recovered_key(&self) -> PrivateKey {
        let [n, e, d] = ["n", "e", "d"].map(|name| self.number(name));
        let multiple = &e * &d - 1u8;
        let twos = multiple.trailing_zeros().unwrap();
        let tries = (2..100u8).flat_map(|base| (1..=twos).map(move |shift| (base, shift)));
        let p = tries
            .map(|(base, shift)| BigUint::from(base).modpow(&(&multiple >> shift), &n))
            .map(|root| rsakit::arith::gcd(root - 1u8, n.clone()))
            .find(|divisor| divisor.bits() > 1 && *divisor != n)
            .unwrap();
        let primes = [(&n / &p).to_bytes_be(), p.to_bytes_be()];
        PrivateKey::from_components(PublicKey::new(n, e).unwrap(), &d.to_bytes_be(), &primes)
            .unwrap()
    }
}

fn hash(name: &str) -> Hash {
    match name.to_lowercase().as_str() {
        "sha1" => Hash::Sha1,
        "sha224" => Hash::Sha224,
        "sha256" => Hash::Sha256,
        "sha384" => Hash::Sha384,
        "sha512" => Hash::Sha512,
        other => panic!("unknown hash {other}"),
    }
}

/// Reads fields written `name = value` or `# name:` over lines of hex. A case ends with `last`.
fn cases(file: &str, last: &str, count: usize) -> Vec<Case> {
    let text = std::fs::read(common::vectors(file)).unwrap();
    let mut fields: Vec<(String, String)> = Vec::new();
    for line in String::from_utf8_lossy(&text).lines().map(str::trim) {
        if let Some(name) = line.strip_prefix("# ").and_then(|rest| rest.strip_suffix(':')) {
            fields.push((name.into(), String::new()));
        } else if let Some((name, value)) = line.split_once(" = ") {
            fields.push((name.into(), value.into()));
        } else if line.chars().all(|c| c == ' ' || c.is_ascii_hexdigit())
            && let Some((_, value)) = fields.last_mut()
        {
            value.extend(line.split(' '));
        }
    }
    let (mut current, mut cases) = (Case::default(), Vec::new());
    for (name, value) in fields {
        let ends = name == last;
        current.0.insert(name, value);
        cases.extend(ends.then(|| current.clone()));
    }
    assert_eq!(cases.len(), count, "{file}");
    cases
}

#[test]
#[ignore = "needs the published vectors"]
fn encryption_gives_the_published_bytes() {
    let files = [
        ("pkcs1/oaep-vect.txt", Oaep::new(Hash::Sha1).into(), 60),
        ("pkcs1/pkcs1v15crypt-vectors.txt", Encryption::Pkcs1, 300),
    ];
    for (file, padding, count) in files {
        for case in cases(file, "Encryption", count) {
            let [message, seed, sealed] = ["Message", "Seed", "Encryption"].map(|n| case.bytes(n));
            let key = case.key();
            assert_eq!(
                encrypt_with_seed(key.public_key(), padding, &message, &seed).unwrap(),
                sealed
            );
            assert_eq!(*key.decrypt_with(padding, &sealed).unwrap(), message);
        }
    }
}

#[test]
#[ignore = "needs the published vectors"]
fn oaep_opens_with_each_pair_of_hashes() {
    let mut files = 0;
    for entry in std::fs::read_dir(common::vectors("pkcs1/oaep-sha2")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let ["oaep", mgf1, own, "txt"] = name.split(['-', '.']).collect::<Vec<_>>()[..] else {
            assert_eq!(name, "oaep-label.txt");
            continue;
        };
        let oaep = Oaep::new(hash(own)).mgf1_hash(hash(mgf1));
        for case in cases(&format!("pkcs1/oaep-sha2/{name}"), "Encryption", 60) {
            let opened = case.key().decrypt_with(oaep, &case.bytes("Encryption"));
            assert_eq!(*opened.unwrap(), case.bytes("Message"));
        }
        files += 1;
    }
    assert_eq!(files, 7);
}

#[test]
#[ignore = "needs the published vectors"]
fn oaep_opens_with_a_label() {
    for case in cases("pkcs1/oaep-sha2/oaep-label.txt", "Output", 1) {
        let key = PrivateKey::parse(&case.bytes("KEY")).unwrap();
        let oaep = Oaep::new(hash(&case.0["OAEPDigest"])).label(&case.bytes("OAEPLabel"));
        let opened = key.decrypt_with(oaep, &case.bytes("Input")).unwrap();
        assert_eq!(*opened, case.0["Output"].trim_matches('"').as_bytes());
    }
}

/// Signs with PSS if there is a salt, and else with v1.5.
fn signs(key: &PrivateKey, hash: Hash, message: &[u8], salt: Option<Vec<u8>>, expected: &[u8]) {
    let (padding, signature) = match salt {
        Some(salt) => (Pss::new(hash).into(), sign_with_salt(key, Pss::new(hash), message, &salt)),
        None => (Signing::Pkcs1(hash), key.sign_with(Signing::Pkcs1(hash), message)),
    };
    assert_eq!(signature.unwrap(), expected);
    key.public_key().verify_with(padding, message, expected).unwrap();
}

#[test]
#[ignore = "needs the published vectors"]
fn signing_gives_the_published_bytes() {
    for (file, count) in [("pkcs1/pss-vect.txt", 60), ("pkcs1/pkcs1v15sign-vectors.txt", 300)] {
        for case in cases(file, "Signature", count) {
            let salt = file.contains("pss").then(|| case.bytes("Salt"));
            let message = case.bytes("Message to be signed");
            signs(&case.key(), Hash::Sha1, &message, salt, &case.bytes("Signature"));
        }
    }
    for (file, last) in [("nist/SigGenPSS_186-3.txt", "SaltVal"), ("nist/SigGen15_186-3.txt", "S")]
    {
        for group in cases(file, last, 150).chunk_by(|a, b| a.0["n"] == b.0["n"]) {
            let key = group[0].recovered_key();
            for case in group {
                let salt = file.contains("PSS").then(|| case.bytes("SaltVal"));
                signs(&key, hash(&case.0["SHAAlg"]), &case.bytes("Msg"), salt, &case.bytes("S"));
            }
        }
    }
}

#[test]
#[ignore = "needs the published vectors"]
fn verifying_gives_nist_s_verdicts() {
    for file in ["nist/SigVerPSS_186-3.rsp", "nist/SigVer15_186-3.rsp"] {
        let mut passed = 0;
        for case in cases(file, "Result", 270) {
            let key = PublicKey::new(case.number("n"), case.number("e")).unwrap();
            let hash = hash(&case.0["SHAAlg"]);
            let padding =
                if file.contains("PSS") { Pss::new(hash).into() } else { Signing::Pkcs1(hash) };
            // One file writes S as a number, without its leading zeros.
            let mut signature = case.bytes("S");
            signature.splice(..0, vec![0; key.size() - signature.len()]);
            let outcome = key.verify_with(padding, &case.bytes("Msg"), &signature);
            let expected = case.0["Result"].starts_with('F').then_some(ErrorKind::BadSignature);
            assert_eq!(outcome.err().map(|error| error.kind()), expected);
            passed += usize::from(expected.is_none());
        }
        assert_eq!(passed, 45);
    }
}
