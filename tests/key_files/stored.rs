//! What version 0.1.0 wrote must open for ever. Add to these fixtures, and never remake them.

use super::*;

const SEEDED: &str = "SHA256:z3oMbEw0LHSWe4OnirkVmYHdThJU3PDEBuOR53enW9A";

#[test]
fn every_stored_key_opens() {
    let files = files("stored/keys");
    assert_eq!(files.len(), 16);
    let expected = numbers(&PrivateKey::parse(&scratch().read("other")).unwrap());
    for (name, bytes) in files.iter().filter(|(name, _)| name != "seed.hex") {
        let entry = open(bytes).unwrap();
        assert_eq!(entry.public_key().unwrap().ssh_fingerprint(), SEEDED, "{name}");
        assert_eq!(entry.protection().is_some(), name.starts_with("protected"), "{name}");
        assert_eq!(entry.warnings(), [""; 0], "{name}");
        if !name.ends_with(".pub") {
            assert_eq!(numbers(&entry.private_key().unwrap()), expected, "{name}");
        }
    }
}

#[test]
fn the_stored_seed_gives_the_stored_files() {
    let (scratch, folder) = (Scratch::new(), fixtures("stored/keys"));
    std::fs::copy(folder.join("seed.hex"), scratch.path("seed")).unwrap();
    for (name, flags) in [
        ("pkcs8.pem", "pkcs8"),
        ("pkcs8.der", "pkcs8 --der"),
        ("pkcs1.pem", "pkcs1"),
        ("pkcs1.der", "pkcs1 --der"),
        ("openssh", "openssh --comment stored"),
        ("key.jwk", "jwk"),
    ] {
        let run =
            scratch.rsakit(&format!("keygen -b 2048 --seed-file seed -o {name} --format {flags}"));
        says(&run.stderr, SEEDED);
        for name in [name, &format!("{name}.pub")] {
            assert_eq!(scratch.read(name), std::fs::read(folder.join(name)).unwrap(), "{name}");
        }
    }
}

#[test]
fn every_stored_container_set_and_list_of_numbers_opens() {
    let (files, expected) = (files("stored/more-keys"), open(scratch().read("other")).unwrap());
    assert_eq!(files.len(), 8);
    for (name, bytes) in files {
        let passphrase = if name.starts_with("protected") { PASSPHRASE } else { b"" };
        let key = PrivateKey::parse_with_passphrase(&bytes, passphrase).unwrap();
        assert_eq!(numbers(&key), numbers(&expected.private_key().unwrap()), "{name}");
    }
}
