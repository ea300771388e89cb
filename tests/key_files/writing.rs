//! JWKs and their sets, PuTTY's format, PKCS#12, and the fingerprints.

use rsakit::format::{Encoder, Format};
use serde_json::json;

use super::*;

fn written(scratch: &Scratch, command: &str) -> Value {
    serde_json::from_slice(&scratch.rsakit(command).bytes()).unwrap()
}

#[test]
fn a_jwk_keeps_every_member_and_its_public_half_only_the_harmless() {
    let (scratch, mut private) = (scratch(), jwk());
    let certificate = BASE64_STANDARD.encode(unarmour(&bundled("leaf.pem")));
    let extra = json!({"kid": " a\n\"b\" %20\u{202e}", "x5c": [certificate], "x5u": "a?b=%2F", "exp": 1.5e9, "key_ops": ["sign", "verify"], "own": {"pin": [1, null]}});
    private.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
    let mut public = private.clone();
    public
        .as_object_mut()
        .unwrap()
        .retain(|name, _| !["d", "p", "q", "dp", "dq", "qi"].contains(&name.as_str()));
    for jwk in [&public, &private] {
        scratch.write("jwk", serde_json::to_string_pretty(jwk).unwrap());
        assert_eq!(written(&scratch, "convert jwk --format jwk"), *jwk);
        let run = scratch.rsakit("convert jwk --format jwks");
        assert_eq!(run.stderr, "");
        assert!(!run.text().contains('\u{202e}'));
    }
    public.as_object_mut().unwrap().remove("own");
    public["key_ops"] = json!(["verify"]);
    assert_eq!(written(&scratch, "pubkey jwk --format jwk"), public);

    scratch.write(
        "python",
        format!("{{'n': {}, 'e': 'AQAB', 'kid': 'a\"b', 'ext': True}}", jwk()["n"]),
    );
    let read = written(&scratch, "convert python --format jwk");
    assert_eq!((&read["kid"], &read["ext"]), (&json!("a\"b"), &json!(true)));
}

#[test]
fn a_set_names_each_key_once() {
    let scratch = scratch();
    let kids = |set: Value| {
        set["keys"].as_array().unwrap().iter().map(|key| key["kid"].clone()).collect::<Vec<_>>()
    };
    let set =
        written(&scratch, "pubkey pkcs8.pem chain.p7b other --format jwks --alg RS256 --use sig");
    let kid = key().public_key().jwk_thumbprint();
    let expected = json!({"kty": "RSA", "kid": kid, "use": "sig", "alg": "RS256", "n": jwk()["n"], "e": "AQAB"});
    assert_eq!((&set["keys"][0], kids(set.clone()).len()), (&expected, 2));

    scratch.rsakit("pubkey pkcs8.pem --format jwks --kid first -o new.pub").bytes();
    scratch.rsakit("pubkey new.pub other --format jwks -o new.pub --force").bytes();
    assert_eq!(
        kids(written(&scratch, "convert new.pub --format jwks")),
        [json!("first"), set["keys"][1]["kid"].clone()]
    );

    for (command, words) in [
        ("pubkey other spki.pem --format jwks --kid a", "the kid \"a\""),
        ("pubkey other spki.pem", "--format jwks"),
        ("pubkey other --kid a", "--format jwk"),
        ("pubkey other --format jwk --alg RS256 --use enc", "goes with the use sig"),
        ("convert three-primes.pem --format ppk", "holds two"),
        ("convert three-primes.pem --format numbers", "holds two"),
        ("keygen --format pkcs12", "certificate"),
        ("convert spki.pem --format pkcs12", "private key"),
        ("convert other --format pkcs12 --certificate leaf.pem", "none of the certificates"),
        ("convert other --certificate leaf.pem", "--format pkcs12"),
        ("pubkey other --format certificates", "no certificate"),
    ] {
        says(&scratch.rsakit(command).fails(2), words);
    }
}

#[test]
fn adding_a_key_to_a_set_leaves_the_others_as_they_were() {
    let scratch = scratch();
    scratch.rsakit("pubkey spki.pem --format jwks --kid a --use enc --alg RSA-OAEP -o set").bytes();
    let before = written(&scratch, "convert set --format jwk");
    let keys =
        &written(&scratch, "pubkey set other --format jwks --kid b --use sig --alg RS256")["keys"];
    assert_eq!(
        (&keys[0], &keys[1]["kid"], &keys[1]["alg"]),
        (&before, &json!("b"), &json!("RS256"))
    );
    assert_eq!(written(&scratch, "convert set --format jwk --kid c")["kid"], "c");

    says(&scratch.rsakit("pubkey other --format jwk --alg RS265").fails(2), "RS256");
    says(&scratch.rsakit("keygen --format jwks --kid a --count 2").fails(2), "names one key");
    says(&scratch.rsakit("convert other -outfile").fails(2), "-o FILE");
}

#[test]
fn each_format_gives_back_the_key_and_any_comment() {
    for format in [Format::JwkSet, Format::Numbers, Format::Xml, Format::Ppk, Format::Pkcs12] {
        let file = Encoder::new(format).private_key(&key()).unwrap();
        assert_eq!(numbers(&PrivateKey::parse(&file).unwrap()), numbers(&key()), "{format}");
        if format != Format::Pkcs12 {
            let public =
                open(Encoder::new(format).public_key(key().public_key()).unwrap()).unwrap();
            assert_eq!((public.is_private(), public.public_key()), (false, Ok(key().into())));
        }
    }
    for format in [Format::Ppk, Format::Pkcs12] {
        for comment in [
            "Zoë 🔑",
            "Public-Lines: 1 Private-MAC: 0",
            "PuTTY-User-Key-File-3: a",
            "-----BEGIN KEY-----",
        ] {
            let mut file =
                KeyFile::parse(&Encoder::new(format).comment(comment).private_key(&key()).unwrap())
                    .unwrap();
            file.unlock(b"").unwrap();
            assert_eq!((file.entries().len(), file.entries()[0].comment()), (1, Some(comment)));
        }
    }
}

#[test]
fn a_ppk_is_what_puttygen_writes() {
    assert_eq!(scratch().rsakit("convert openssh --format ppk").text(), same("ppk3.ppk"));
}

#[test]
fn pkcs12_carries_the_chain_in_order() {
    let scratch = scratch();
    scratch.write("chain", ["root.pem", "leaf.pem", "ca.pem", "ca.pem"].map(bundled).concat());
    let run = scratch.rsakit("convert pkcs1.pem --format pkcs12 --certificate chain -o out");
    says(&run.stderr, "passphrase is empty");
    let ordered = ["leaf.pem", "ca.pem", "root.pem"].map(bundled).concat();
    for file in ["out", "chain.p7b", "two-keys.pfx --passphrase-file pass --select site"] {
        assert_eq!(scratch.rsakit(&format!("pubkey {file} --format certificates")).text(), ordered);
    }
    assert_eq!(scratch.rsakit("convert out --format pkcs1").text(), same("pkcs1.pem"));
}

#[test]
fn inspect_shows_every_number_in_either_base() {
    let (scratch, key) = (scratch(), key());
    let crt = [key.dp(), key.dq(), key.qinv()].map(|bytes| BigUint::from_bytes_be(&bytes));
    let [decimal, hex] = ["", "--hex"]
        .map(|flag| inspect(&scratch, &format!("pkcs8.pem --show-secrets {flag}")).remove(0));
    for (name, number) in "n e d p q dp dq qi".split(' ').zip(numbers(&key).iter().chain(&crt)) {
        assert_eq!(
            (&decimal[name], &hex[name]),
            (&json!(number.to_string()), &json!(format!("{number:#x}")))
        );
    }
    assert!(inspect(&scratch, "pkcs8.pem --hex")[0].get("d").is_none());
    says(&scratch.rsakit("inspect three-primes.pem --show-secrets").text(), "\nt3:");
}
