//! The published keys, and det-keygen's vectors through the command.

use super::*;

#[test]
#[ignore = "needs ../shared/vectors"]
fn every_published_key_gives_its_fingerprint() {
    let (scratch, folder) = (Scratch::new(), common::vectors("keys"));
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut read, mut refused) = (0, 0);
    for row in table.lines().skip(1) {
        let [name, passphrase, bits, fingerprint] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        std::fs::copy(folder.join(name), scratch.path("key")).unwrap();
        scratch.write("pass", passphrase);
        if fingerprint == "not RSA" {
            says(&scratch.rsakit("inspect key").fails(2), "not an RSA key");
            refused += 1;
        } else {
            let found = inspect(&scratch, "key --passphrase-file pass");
            assert_eq!(found.len(), 1, "{name}");
            assert_eq!(found[0]["fingerprints"]["ssh"], fingerprint, "{name}");
            assert_eq!(found[0]["bits"].to_string(), bits, "{name}");
            read += 1;
        }
        std::fs::remove_file(scratch.path("key")).unwrap();
    }
    assert_eq!((read, refused), (36, 4));
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn the_jose_cookbook_key_has_its_thumbprint() {
    let bytes = std::fs::read(common::vectors("keys/jwk/3_4.rsa_private_key.json")).unwrap();
    let thumbprint = open(bytes).unwrap().public_key().unwrap().jwk_thumbprint();
    assert_eq!(thumbprint, "9jg46WB3rR_AHD-EBXdN7cBkH1WOu0tA3M9fm21mqTI");
}

/// `core_vectors` runs the same through the library, on every back end.
#[test]
#[ignore = "needs ../shared/vectors"]
fn every_seed_file_gives_the_published_key() {
    let text = std::fs::read_to_string(common::vectors("det-keygen/rsa.json")).unwrap();
    let (cases, scratch) = (serde_json::from_str::<Vec<Value>>(&text).unwrap(), Scratch::new());
    for (case, threads) in cases.iter().zip([1, 2, 5].iter().cycle()) {
        let bytes = |name: &str| BASE64_STANDARD.decode(case[name].as_str().unwrap()).unwrap();
        scratch
            .write("seed", bytes("seed").iter().map(|b| format!("{b:02x} ")).collect::<String>());
        let flags = format!("-b {} --threads {threads}", case["bits"]);
        let der = scratch.rsakit(&format!("keygen --der --seed-file seed {flags}")).bytes();
        assert_eq!(der, bytes("private_key_pkcs8"));
    }
    assert_eq!(cases.len(), 21);
}
