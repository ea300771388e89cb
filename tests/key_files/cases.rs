//! The inputs that people bring. All hold one key.

use super::*;

const KEY: &str = "SHA256:fYuMBEibVUJMudPuJMW8vkiMdthz1sh9FuRJlbtM8fA";

/// Runs the command beside the cases.
fn rsakit(arguments: &str) -> common::Run {
    let mut command = std::process::Command::new(common::RSAKIT);
    common::run(command.current_dir(fixtures("cases")).args(arguments.split(' ')), b"")
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(fixtures("cases").join(name)).unwrap()
}

fn json(bytes: Vec<u8>) -> Value {
    serde_json::from_slice(&bytes).unwrap()
}

#[test]
fn these_give_the_key() {
    let locked = "modern.pfx legacy-rc2.pfx legacy-3des.pfx pkcs8-pbe-sha1-3des.pem pkcs8-pbe-md5-des.pem pem-des.pem";
    let locked = locked.split(' ').map(|name| format!("{name} --passphrase-file passphrase.txt"));
    let open = "empty-passphrase.pem dotnet-private.xml slash-n.txt bare-n.txt putty-folded.ppk java-n-d.pem primes.txt";
    for file in locked.chain(open.split(' ').map(String::from)) {
        assert_eq!(
            rsakit(&format!("convert {file} --no-protect")).bytes(),
            case("key.pem"),
            "{file}"
        );
        says(&rsakit(&format!("inspect --json {file}")).text(), KEY);
    }
    let public = "fullchain.pem jwk-x5c-only.json chain.p7b dotnet-public.xml dkim-commented.txt numbers.txt";
    for file in
        public.split(' ').chain(["jwks.json --select new", "protected-key-and-cert.pem --select 2"])
    {
        assert_eq!(rsakit(&format!("pubkey {file}")).bytes(), case("key.pub.pem"), "{file}");
        says(&rsakit(&format!("inspect --json {file}")).text(), KEY);
        says(&rsakit(&format!("match key.pem {file}")).text(), KEY);
        rsakit(&format!("verify --padding pkcs1 -s pkcs1.sig message.txt -k {file}")).bytes();
    }
    assert_eq!(rsakit("convert fullchain.pem --format spki").bytes(), case("key.pub.pem"));
    assert_eq!(
        rsakit("inspect modern.pfx --passphrase-file passphrase.txt --json").text().lines().count(),
        3
    );
    says(&rsakit("inspect empty-passphrase.pem").stderr, "passphrase is empty");
    says(&rsakit("pubkey protected-key-and-cert.pem").fails(2), "needs its passphrase");
}

#[test]
fn these_are_refused_with_their_cause() {
    for (command, words) in [
        ("inspect hex.json", "hex"),
        ("inspect hex-aqab.json", "hex"),
        ("inspect jwk-n-is-der.json", "a whole DER key"),
        ("inspect jwk-n-is-pem.json", "a whole PEM key"),
        ("inspect jwk-e-digits.json", "digits as text"),
        ("encrypt -k fullchain-ec-leaf.pem -m hi", "its kind is EC"),
        ("verify -k fullchain-ec-leaf.pem --padding pkcs1 -s ca.sig message.txt", "its kind is EC"),
        ("encrypt -k dhparam-g5.der -m hi", "DH parameters"),
        ("pubkey two-leaves.pem", "--select"),
        ("pubkey jwks.json", "\"old\""),
        ("pubkey jwks.json", "\"new\""),
        (
            "inspect protected-jwk.jwe --passphrase-file passphrase.txt",
            "JWK encrypted under a password",
        ),
        ("inspect private.blob", "openssl rsa -inform MSBLOB"),
        ("inspect public.blob", "-pubin"),
        ("inspect plus-to-space.pem", "each + in it became a space"),
        ("inspect decimal.json", "hex or decimal"),
        ("inspect modulus.hex", "no key in a format"),
        ("inspect text-private.txt", "openssl rsa -text"),
        ("inspect bind.private", "DNSSEC"),
        ("inspect ed25519-raw.pem", "Ed25519"),
    ] {
        let error = rsakit(command).fails(2);
        // The file's name must not be what says it.
        let error = error.replace("hex.json", "").replace("hex-aqab", "");
        says(&error, words);
        assert!(!error.contains("damaged"), "{error}");
    }
    for (command, words) in [
        ("check jwk-x5c-wrong.json", "\"x5c\" is for another key"),
        ("match key.pem key-and-wrong-cert.pem", "certificate on line 29 is for another key"),
    ] {
        let run = rsakit(command);
        assert_eq!(run.status, Some(1));
        says(str::from_utf8(&run.stdout).unwrap(), words);
    }
}

#[test]
fn these_are_written_whole() {
    for name in ["jwk-x5c.json", "jwk-key-ops-public.json"] {
        assert_eq!(json(rsakit(&format!("convert {name} --format jwk")).bytes()), json(case(name)));
    }
    let scratch = Scratch::new();
    scratch.write("jwk", case("jwk-private-x5c.json"));
    scratch.rsakit("convert jwk --format jwk -o jwk --force").bytes();
    assert_eq!(json(scratch.read("jwk")), json(case("jwk-private-x5c.json")));
    scratch.write("service", case("service.json"));
    scratch.rsakit("convert service -o service --force").fails(2);
    assert_eq!(scratch.read("service"), case("service.json"));

    assert_eq!(
        rsakit("convert key.pem --format ppk --comment example.com").bytes(),
        case("expected.ppk")
    );
    let mut labelled = json(case("jwk-x5c.json"));
    labelled.as_object_mut().unwrap().retain(|name, _| !name.starts_with("x5"));
    assert_eq!(
        json(rsakit("convert key.pub.pem --format jwk --kid a --use sig --alg RS256").bytes()),
        labelled
    );
    for fingerprint in [
        "SHA256:9c3wLqwmxux3h1jnMuFf8LkqTHJFkbT65S5ZuCWhkcQ=",
        "af:de:8d:c5:40:29:9d:bf:12:17:13:a3:62:65:67:33",
        "74:c4:b5:98:7f:d4:5b:d6:e5:17:c7:75:20:22:d5:8a:2d:81:80:57",
    ] {
        says(&rsakit("inspect key.pem").text(), fingerprint);
    }
    says(&rsakit("check dhparam.pem").text(), "p is a 2048-bit safe prime, and g = 2");
}
