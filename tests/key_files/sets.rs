//! JWK sets: all that was asked for goes in, and only what was named goes out.

use super::*;

/// The member `name` of each key in a set.
fn members(set: Vec<u8>, name: &str) -> Vec<String> {
    let set: Value = serde_json::from_slice(&set).unwrap();
    set["keys"].as_array().unwrap().iter().map(|key| key[name].as_str().unwrap().into()).collect()
}

#[test]
fn no_member_vanishes() {
    let scratch = scratch();
    scratch.write("uses", fault("sig_enc.jwks"));
    scratch.write("mix", fault("mix.pem"));
    scratch.write("chain", same("pkcs8.pem") + &bundled("leaf.pem") + &bundled("root.pem"));
    scratch.write("cut", same("spki.pem") + &same("pkcs8.pem")[..900]);
    for command in ["pubkey", "convert"] {
        let run = |file: &str| scratch.rsakit(&format!("{command} {file} --format jwks"));
        assert_eq!(members(run("uses").bytes(), "use"), ["sig", "enc"]);
        assert_eq!(members(run("mix").bytes(), "kid").len(), 2);
        assert_eq!(members(run("chain").bytes(), "kid"), [key().public_key().jwk_thumbprint()]);
        says(&run("cut").fails(2), "cut short");
    }
}

#[test]
fn a_jwk_is_not_made_to_contradict_itself() {
    let scratch = scratch();
    scratch.write("signer", fault("key-ops-sign.jwk"));
    for command in
        ["convert signer --use enc", "pubkey signer --use enc", "convert signer --alg RSA-OAEP"]
    {
        says(&scratch.rsakit(&format!("{command} --format jwk")).fails(2), "key_ops");
    }
    let agreed = scratch.rsakit("convert signer --format jwk --use sig --alg PS256").text();
    assert_eq!(open(&agreed).unwrap().warnings(), [""; 0]);
    says(
        &open(agreed.replace("\"sign\"", "\"decrypt\"")).unwrap().warnings()[0],
        "key_ops decrypt",
    );
}

#[test]
fn without_retires_just_the_keys_that_it_names() {
    let (scratch, dashed) = (scratch(), format!("-o{}", "A".repeat(41)));
    scratch.write("third", fault("k.pem"));
    scratch.rsakit("pubkey spki.pem --format jwks --kid a -o set").bytes();
    for (file, kid) in [("other", "b"), ("third", &dashed)] {
        scratch
            .rsakit(&format!("pubkey set {file} --format jwks --kid {kid} -o set --force"))
            .bytes();
    }
    let run = |command: &str, which: &str| {
        scratch.rsakit(&format!("{command} --without {which} --format jwks"))
    };
    for (command, which, left) in [
        ("pubkey set", "a", &["b", &dashed][..]),
        ("convert set", "b", &["a", &dashed]),
        ("pubkey set", &dashed, &["a", "b"]),
        ("pubkey set", &format!("a {dashed}"), &["b"]),
        ("pubkey set", &format!("{dashed} --without b"), &["a"]),
        ("pubkey set", FINGERPRINT, &["b", &dashed]),
    ] {
        assert_eq!(members(run(command, which).bytes(), "kid"), left, "{which}");
    }
    let before = scratch.read("set");
    says(&run("pubkey set -o set --force", "a nobody").fails(2), "fits no key");
    says(&run("pubkey set -o set --force", &format!("a b {dashed}")).fails(2), "no key in the set");
    says(&scratch.rsakit("pubkey set --without a").fails(2), "--format jwks");
    assert_eq!(scratch.read("set"), before);
    run("pubkey set -o set --force", "b").bytes();
    assert_eq!(members(scratch.read("set"), "kid"), ["a", &dashed]);
}

#[test]
fn keygen_makes_a_private_set_and_its_public_one() {
    let scratch = Scratch::new();
    scratch.rsakit("keygen -b 512 --allow-weak --count 3 --format jwks --use sig -o set").bytes();
    assert_eq!(members(scratch.read("set"), "d").len(), 3);
    assert_eq!(members(scratch.read("set.pub"), "use"), ["sig"; 3]);
    assert_eq!(scratch.rsakit("pubkey set --format jwks").bytes(), scratch.read("set.pub"));
    let printed = scratch.rsakit("keygen -b 512 --allow-weak --count 3 --format jwks").bytes();
    assert_eq!(members(printed, "d").len(), 3);
    says(&scratch.rsakit("keygen --count 30000 --format jwks -o large").fails(2), "64 MiB");
}

#[test]
fn a_rotation_leaves_an_odd_kid_as_it_is() {
    let scratch = scratch();
    let odd = serde_json::json!({"kty": "RSA", "kid": "a\tb ", "n": jwk()["n"], "e": "AQAB"});
    scratch.write("set", odd.to_string());
    scratch.rsakit("pubkey set other --format jwks --kid c -o set --force").bytes();
    assert_eq!(members(scratch.read("set"), "kid"), ["a\tb ", "c"]);
}

#[test]
fn one_kid_for_two_keys_is_refused() {
    let scratch = scratch();
    scratch.write("uses", fault("sig_enc.jwks"));
    scratch.rsakit("pubkey spki.pem --format jwks --kid a --use sig -o set").bytes();
    says(&scratch.rsakit("pubkey set other --format jwks --kid a").fails(2), "the kid \"a\"");
    for quiet in ["pubkey set other --format jwks --kid b", "pubkey uses --format jwks"] {
        scratch.rsakit(quiet).bytes();
    }
}

#[test]
fn public_keys_of_other_kinds_are_carried_over_in_their_places() {
    use serde_json::json;
    let scratch = scratch();
    let ec =
        json!({"kty": "EC", "kid": "ec", "crv": "P-256", "x": "AA", "y": "AQ", "x5u": "a%2Fb"});
    let okp = json!({"kty": "OKP", "kid": "ed", "crv": "Ed25519", "x": "AA"});
    let rsa = json!({"kty": "RSA", "kid": "a", "n": jwk()["n"], "e": "AQAB"});
    let rotate =
        |words: &str| scratch.rsakit(&format!("pubkey set {words} --format jwks -o set --force"));
    scratch.write("set", format!("{:#}", json!({"keys": [ec, rsa, okp]})));
    says(&rotate("other --kid ec").fails(2), "the kid \"ec\"");
    for (words, kids) in [
        ("other --kid b", &["ec", "a", "ed", "b"][..]),
        ("--without a", &["ec", "ed", "b"]),
        ("--without ed b", &["ec"]),
        ("other --kid c", &["ec", "c"]),
    ] {
        assert!(!rotate(words).stderr.contains("warning"));
        assert_eq!(members(scratch.read("set"), "kid"), kids);
        assert_eq!(serde_json::from_slice::<Value>(&scratch.read("set")).unwrap()["keys"][0], ec);
    }

    let mut secret = ec;
    secret["d"] = "c2VjcmV0".into();
    let escaped = secret.to_string().replace("\"d\"", "\"\\u0064\"");
    for member in [secret.to_string(), escaped, json!({"kty": "oct", "k": "c2VjcmV0"}).to_string()]
    {
        scratch.write("set", format!("{{\"keys\":[{member},{rsa}]}}"));
        for command in ["pubkey set other", "convert set"] {
            says(
                &scratch.rsakit(&format!("{command} --format jwks")).fails(2),
                "may hold a secret",
            );
        }
    }
    scratch.write("pem", same("spki.pem") + &foreign("refused/p256.pem"));
    says(&scratch.rsakit("pubkey pem --format jwks").fails(2), "not an RSA key");
}
