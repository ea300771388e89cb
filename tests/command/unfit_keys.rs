//! Keys that cannot protect, and keys whose labels say what they are for.

use rsakit::PublicKey;

use crate::common::Scratch;

const MAKING: [&str; 5] =
    ["encrypt -m m", "encrypt -m m --jwe", "sign -m m", "request a.test", "certificate a.test"];

/// With a key in `key`, and the same key in `jwk` with these members added.
fn labelled(labels: &str) -> Scratch {
    let dir = Scratch::with_key("key");
    let jwk = dir.rsakit("convert key --format jwk").text();
    dir.write("jwk", jwk.replacen('{', &format!("{{{labels},"), 1));
    dir
}

#[track_caller]
fn refused(dir: &Scratch, command: &str, words: &str) {
    let before = dir.list(".");
    let message = dir.rsakit(command).fails(2);
    assert!(message.contains(words), "{command}: {message}");
    assert_eq!(dir.list("."), before);
}

#[test]
fn a_short_key_makes_and_verifies_nothing_unless_allowed() {
    let dir = Scratch::new();
    dir.rsakit("keygen -b 1023 --allow-weak -o key").bytes();
    dir.rsakit("sign -k key -m m -o sig --allow-weak").bytes();
    refused(&dir, "verify -k key.pub -m m -s sig", "--allow-weak");
    dir.rsakit("verify -k key.pub -m m -s sig --allow-weak").bytes();
    for command in MAKING {
        refused(&dir, &format!("{command} -k key -o out"), "--allow-weak");
        dir.write("made", dir.rsakit(&format!("{command} -k key --allow-weak")).bytes());
        if command.starts_with("encrypt") {
            assert_eq!(dir.rsakit("decrypt -k key made").text(), "m");
        }
    }
    dir.rsakit("convert key --format jwk").bytes();
}

#[test]
fn a_modulus_with_a_small_factor_replaces_no_plaintext() {
    let dir = Scratch::with_key("key");
    let sound = PublicKey::parse(&dir.read("key")).unwrap();
    let damaged = PublicKey::new(sound.modulus() * 7u8, sound.exponent().clone()).unwrap();
    dir.write("damaged", damaged.to_pem().unwrap());
    dir.write("doc", "the only copy");
    refused(&dir, "encrypt -k damaged --jwe doc -o doc --force", "divisible by 7");
    assert_eq!(dir.read("doc"), b"the only copy");
}

#[test]
fn with_no_flags_alg_is_followed() {
    for (alg, flags) in [("RS256", "--padding pkcs1"), ("PS384", "--hash sha384")] {
        let dir = labelled(&format!(r#""alg":"{alg}""#));
        for agreeing in ["", flags] {
            dir.write("sig", dir.rsakit(&format!("sign -k jwk -m m {agreeing}")).bytes());
            dir.rsakit(&format!("verify -k key -m m -s sig {flags}")).bytes();
            assert_eq!(dir.rsakit("verify -k jwk -m m -s sig").stderr, "");
        }
    }
    let dir = labelled(r#""alg":"RSA-OAEP""#);
    dir.write("sealed", dir.rsakit("encrypt -k jwk -m m").bytes());
    assert_eq!(dir.rsakit("decrypt -k key sealed --hash sha1").text(), "m");
    assert_eq!(dir.rsakit("decrypt -k jwk sealed").text(), "m");
    let request = |dir: &Scratch, key: &str| dir.rsakit(&format!("request -k {key} a.test")).text();
    let [rs256, rs512] = [r#""alg":"RS256""#, r#""alg":"RS512""#].map(labelled);
    assert_eq!(request(&rs256, "jwk"), request(&rs256, "key"));
    assert_ne!(request(&rs512, "jwk"), request(&rs512, "key"));
}

#[test]
fn nothing_is_made_against_a_label() {
    for (labels, commands) in [
        (r#""use":"sig""#, &MAKING[..2]),
        (r#""use":"enc""#, &MAKING[2..]),
        (r#""key_ops":["verify"]"#, &MAKING[..]),
        (r#""alg":"ES256""#, &MAKING[..]),
        (
            r#""alg":"RS256""#,
            &["encrypt -m m", "sign -m m --padding pss", "sign -m m --hash sha384"],
        ),
        (r#""alg":"RSA-OAEP""#, &["sign -m m", "encrypt -m m --jwe", "encrypt -m m --label 00"]),
    ] {
        let (dir, member) = (labelled(labels), labels.split(':').next().unwrap());
        commands.iter().for_each(|it| refused(&dir, &format!("{it} -k jwk -o out"), member));
    }
}

#[test]
fn what_was_made_against_a_label_still_opens() {
    let dir = labelled(r#""use":"enc","alg":"RSA1_5""#);
    dir.write("sig", dir.rsakit("sign -k key -m m").bytes());
    dir.rsakit("verify -k jwk -m m -s sig").bytes();
    for flags in ["", "--jwe", "--hash sha512"] {
        dir.write("sealed", dir.rsakit(&format!("encrypt -k key -m m {flags}")).bytes());
        let flags = flags.trim_start_matches("--jwe");
        assert_eq!(dir.rsakit(&format!("decrypt -k jwk sealed {flags}")).text(), "m");
    }
    refused(&dir, "encrypt -k jwk -m m", "add --padding pkcs1");
    dir.write("sealed", dir.rsakit("encrypt -k jwk -m m --padding pkcs1").bytes());
    assert!(dir.rsakit("decrypt -k jwk sealed").fails(1).contains("--padding pkcs1"));
    assert_eq!(dir.rsakit("decrypt -k jwk sealed --padding pkcs1").text(), "m");
    refused(&dir, "decrypt -k jwk sealed --padding pkcs1 -o sealed --force", "destroy an input");

    let dir = labelled(r#""alg":"RS384""#);
    dir.write("sig", dir.rsakit("sign -k key -m m").bytes());
    dir.rsakit("verify -k jwk -m m -s sig").fails(1);
    dir.rsakit("verify -k jwk -m m -s sig --padding pss").bytes();
}

#[test]
fn sha1_signs_and_verifies_only_when_it_is_asked_for() {
    let dir = labelled(r#""alg":"RS1""#);
    refused(&dir, "certificate -k jwk a.test", "SHA-1");
    refused(&dir, "sign -k jwk -m m -o sig", "--hash sha1");
    dir.rsakit("sign -k jwk -m m -o sig --hash sha1").bytes();
    refused(&dir, "verify -k jwk -m m -s sig", "--hash sha1");
    dir.rsakit("verify -k jwk -m m -s sig --hash sha1").bytes();
}

#[test]
fn a_jwe_takes_no_padding_flags() {
    let dir = Scratch::with_key("key");
    dir.rsakit("encrypt -k key -m m --jwe -o token").bytes();
    for flags in ["--label 00", "--padding pkcs1", "--mgf1-hash sha1"] {
        refused(&dir, &format!("decrypt -k key token -o out {flags}"), "leave out");
    }
}

#[test]
fn a_refusal_for_a_label_has_a_remedy_that_fits() {
    for (labels, command, hint) in [
        (r#""use":"enc""#, "sign", "hint: use a key"),
        (r#""key_ops":["verify"]"#, "sign", "hint: use a key"),
        (r#""alg":"RS256""#, "encrypt", "hint: use a key"),
        (r#""alg":"RS256""#, "sign --padding pss", "hint: leave out"),
        (r#""alg":"RSA-OAEP""#, "encrypt --jwe", "RSA-OAEP-256"),
    ] {
        refused(&labelled(labels), &format!("{command} -k jwk -m m"), hint);
    }
}
