//! What other tools write, keys of the less usual kinds, and files of several keys.

use rsakit::format::Format;
use serde_json::json;

use super::*;

#[test]
fn every_foreign_file_gives_the_same_key() {
    let files = files("foreign/same");
    assert_eq!(files.len(), 27);
    for (name, bytes) in files {
        let entry = open(bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(entry.public_key().unwrap().ssh_fingerprint(), FINGERPRINT, "{name}");
        assert_eq!(entry.warnings(), [""; 0], "{name}");
        let is_ssh = ["openssh", "ppk", "rfc"].iter().any(|start| name.starts_with(start));
        assert_eq!(entry.comment(), is_ssh.then_some("test key"), "{name}");
        let is_public = ["pub", "spki", "certificate", "request"].iter().any(|s| name.contains(s));
        assert_eq!(
            entry.private_key().ok().map(|key| numbers(&key)).is_none(),
            is_public,
            "{name}"
        );
        if !is_public {
            assert_eq!(numbers(&entry.private_key().unwrap()), numbers(&key()), "{name}");
        }
    }
}

#[test]
fn three_primes_are_read_used_and_written_as_openssl_has_them() {
    let file = foreign("unusual/three-primes.pem");
    let key = PrivateKey::parse(file.as_bytes()).unwrap();
    assert_eq!((key.primes().len(), &*key.to_pem().unwrap()), (3, &file));
    assert_eq!(*key.decrypt(&key.public_key().encrypt(b"three").unwrap()).unwrap(), b"three");
}

#[test]
fn a_jwk_may_be_padded_in_either_alphabet_or_lack_members() {
    let recode = |change: fn(Vec<u8>) -> String| {
        let mut jwk = jwk();
        for name in ["n", "e", "d", "p", "q", "dp", "dq", "qi"] {
            let bytes = BASE64_URL_SAFE_NO_PAD.decode(jwk[name].as_str().unwrap()).unwrap();
            jwk[name] = change(bytes).into();
        }
        jwk.to_string()
    };
    let without = |names: &[&str]| {
        let mut jwk = jwk();
        jwk.as_object_mut().unwrap().retain(|name, _| !names.contains(&name.as_str()));
        jwk.to_string()
    };
    for file in [
        recode(|bytes| BASE64_URL_SAFE_NO_PAD.encode([vec![0, 0], bytes].concat())),
        recode(|bytes| base64::prelude::BASE64_URL_SAFE.encode(bytes)),
        recode(|bytes| BASE64_STANDARD.encode(bytes)),
        recode(|bytes| BASE64_STANDARD.encode(bytes)).replace('/', "\\/"),
        without(&["dp", "dq", "qi"]),
        without(&["p", "q", "dp", "dq", "qi"]),
        without(&["kty"]),
        same("private.jwk").replace("\"RSA\"", "\" RSA \""),
    ] {
        let entry = open(&file).unwrap();
        assert_eq!(numbers(&entry.private_key().unwrap()), numbers(&key()), "{file}");
        assert_eq!(entry.warnings(), [""; 0]);
    }
}

#[test]
fn wrong_crt_values_are_repaired_with_a_warning() {
    let scratch = scratch();
    let mut der = unarmour(&same("pkcs1.pem"));
    *der.last_mut().unwrap() ^= 1;
    let jwks = ["dp", "dq", "qi"].map(|name| {
        let mut jwk = jwk();
        jwk[name] = "AQAB".into();
        jwk.to_string().into_bytes()
    });
    for file in jwks.into_iter().chain([der]) {
        scratch.write("key", file);
        let run = scratch.rsakit("convert key --format pkcs8");
        says(&run.stderr, "warning: key: the key's CRT values are wrong");
        assert_eq!(run.text(), same("pkcs8.pem"));
    }
}

#[test]
fn the_wrong_label_earns_a_warning() {
    let scratch = scratch();
    for (name, label, wrong) in [
        ("pkcs8.pem", "PRIVATE KEY", "RSA PRIVATE KEY"),
        ("pkcs1.pem", "RSA PRIVATE KEY", "PRIVATE KEY"),
        ("spki.pem", "PUBLIC KEY", "RSA PUBLIC KEY"),
        ("pkcs1-public.pem", "RSA PUBLIC KEY", "CERTIFICATE"),
        ("openssh", "OPENSSH PRIVATE KEY", "EC PRIVATE KEY"),
        ("pbkdf2-aes256.pem", "ENCRYPTED PRIVATE KEY", "PRIVATE KEY"),
    ] {
        scratch.write("key", same(name).replace(label, wrong));
        for command in ["inspect", "pubkey"] {
            let run = scratch.rsakit(&format!("{command} key --passphrase-file pass"));
            says(&run.stderr, &format!("warning: key: the label says {wrong}, but"));
            run.bytes();
        }
        let checked = scratch.rsakit("check key --passphrase-file pass").text();
        says(&checked, &format!("key: note: the label says {wrong}, but"));
    }
}

#[test]
fn authorized_keys_gives_each_live_rsa_key() {
    let (line, other) = (same("openssh.pub"), include_str!("../fixtures/stored/keys/openssh.pub"));
    let ed25519 = foreign("refused/ed25519.pub");
    let options = r#"command="echo \"a b\"",no-pty"#;
    let text = format!("# keys\n{options} {line}\n{ed25519}# {line}{other}");
    let file = KeyFile::parse(text.as_bytes()).unwrap();
    let facts = |entry: &Entry| {
        (entry.line().unwrap(), entry.comment().unwrap().to_owned(), entry.restriction().is_some())
    };
    let found: Vec<_> = file.entries().iter().map(facts).collect();
    assert_eq!(found, [(2, "test key".into(), true), (6, "stored".into(), false)]);
    assert_eq!((file.skipped().len(), file.unreadable()), (1, 0));

    let run_together = format!("# keys\n{line}{other}").replace('\n', " ");
    assert_eq!(KeyFile::parse(run_together.as_bytes()).unwrap().entries().len(), 2);
    for kept in [format!("no-pty {line}").replace(' ', "\u{a0}"), format!("\"# a\\nno-pty {line}")]
    {
        assert!(open(&kept).unwrap().restriction().is_some(), "{kept}");
    }
}

#[test]
fn a_jwk_set_gives_each_rsa_key_with_its_labels() {
    let (n, e) = (&jwk()["n"], &jwk()["e"]);
    let certificate = BASE64_STANDARD.encode(unarmour(&same("certificate.pem")));
    let set = json!({"keys": [
        {"kty": "OKP", "crv": "Ed25519", "x": "AA"},
        {"kty": "RSA", "kid": "one", "use": "sig", "n": n, "e": e, "x5c": [certificate]},
        {"kty": "RSA", "kid": "two", "n": n, "e": "Aw"},
    ]});
    let file = KeyFile::parse(set.to_string().as_bytes()).unwrap();
    let found: Vec<_> = file.entries().iter().map(|e| (e.key_id(), e.restriction())).collect();
    assert_eq!(found, [(Some("one"), Some("JWK use = sig".into())), (Some("two"), None)]);
}

#[test]
fn a_bundle_stands_for_its_only_private_key() {
    let other = include_str!("../fixtures/stored/keys/pkcs8.pem.pub");
    let bundle = [other, &same("certificate.pem"), &same("pkcs1.pem"), &same("openssh")].concat();
    assert_eq!(open(&bundle).unwrap().format(), Format::Pkcs1);

    let scratch = scratch();
    scratch.write("bundle", &bundle);
    assert_eq!(inspect(&scratch, "bundle").len(), 4);
    assert_eq!(scratch.rsakit("pubkey bundle").text(), same("spki.pem"));
    scratch.write("chain", [other, &same("certificate.pem")].concat());
    let error = scratch.rsakit("pubkey chain").fails(2);
    says(&error, "2048-bit SPKI on line 1, 2048-bit X.509 certificate on line 10");
    scratch.write("two", [bundle.into_bytes(), scratch.read("other")].concat());
    says(&scratch.rsakit("sign -k two -m m").fails(2), "3 private keys");
}

#[test]
fn only_a_key_that_may_be_rsa_makes_a_listing_incomplete() {
    let scratch = scratch();
    for (name, status) in [("p256.pem", 0), ("ed25519", 0), ("pbkdf2-camellia.pem", 2)] {
        scratch.write("mixed", [scratch.read(name), scratch.read("spki.pem")].concat());
        for command in ["inspect", "check"] {
            let run = scratch.rsakit(&format!("{command} mixed"));
            assert_eq!(run.status, Some(status), "{command} {name}");
            says(&run.stderr, "(skipped)");
        }
    }
}
