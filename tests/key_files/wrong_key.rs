//! A key is used only if the file and the flags can mean no other.

use rsakit::{ErrorKind, PublicKey};
use serde_json::json;

use super::*;

const OTHER_LINE: &str = include_str!("../fixtures/stored/keys/openssh.pub");

/// Each command that takes one public key from the file `key`.
const USES: [&str; 6] = [
    "encrypt -m hi -k key",
    "verify -m hi -s signature -k key",
    "match key spki.pem",
    "convert key --format openssh",
    "pubkey key",
    "pubkey key --format jwks",
];

fn with_signature() -> Scratch {
    let scratch = scratch();
    scratch.rsakit("sign -k pkcs8.pem -m hi -o signature").bytes();
    scratch
}

fn commented(mark: &str, name: &str) -> String {
    same(name).lines().map(|line| format!("{mark}{line}\n")).collect()
}

#[test]
fn a_commented_key_gives_way_to_a_live_one_and_is_not_lost() {
    let (scratch, live) = (scratch(), include_str!("../fixtures/stored/keys/pkcs8.pem.pub"));
    let set = scratch.rsakit("pubkey other --format jwks").text();
    for old in
        [commented("# ", "pkcs8.pem"), commented("//", "spki.pem"), format!("<!--{}-->", jwk())]
    {
        for text in [format!("{old}{live}"), format!("{live}{old}")] {
            scratch.write("key", text);
            assert_eq!(scratch.rsakit("pubkey key").text(), live);
            assert_eq!(scratch.rsakit("pubkey key --format jwks").text(), set);
            says(&scratch.rsakit("convert key --format pem -o key --force").fails(2), "would lose");
        }
    }
}

#[test]
fn a_revoked_or_commented_line_is_listed_but_never_used() {
    let (scratch, line) = (with_signature(), same("openssh.pub"));
    let xml = scratch.rsakit("pubkey spki.pem --format xml").text();
    for (text, words) in [
        (format!("# {line}"), "commented out"),
        (format!("// {line}"), "commented out"),
        (format!("; {line}"), "commented out"),
        (format!("\u{feff}#no-pty {line}"), "commented out"),
        (format!("#{line}{}", foreign("refused/ed25519.pub")), "commented out"),
        (commented("# ", "spki.pem"), "commented out"),
        (commented("// ", "pkcs8.pem"), "commented out"),
        (commented(";", "certificate.pem"), "commented out"),
        (format!("# {}", jwk()), "commented out"),
        (format!("<!-- old\n{xml}\n-->"), "commented out"),
        (format!("@revoked * {line}"), "@revoked"),
        (format!("host {line}@revoked * {line}"), "@revoked"),
    ] {
        scratch.write("key", &text);
        for command in USES {
            for flags in ["", "--select 1"] {
                let error = scratch.rsakit(&format!("{command} {flags}")).fails(2);
                assert!(error.contains(words) || error.contains("Ed25519"), "{command}: {error}");
            }
        }
        assert_eq!(text.parse::<PublicKey>().unwrap_err().kind(), ErrorKind::Restricted);
        let shown = inspect(&scratch, "key").pop().unwrap();
        says(shown["restriction"].as_str().unwrap(), words);
        assert_eq!(inspect(&scratch, "key --select 1").len(), 1);
        let run = scratch.rsakit("check key");
        says(&(run.stderr + str::from_utf8(&run.stdout).unwrap()), words);
    }
    let live = format!("# {OTHER_LINE}{line}").parse::<PublicKey>();
    assert_eq!(live.unwrap().ssh_fingerprint(), FINGERPRINT);
}

#[test]
fn a_certificate_never_stands_in_for_a_locked_key() {
    let scratch = with_signature();
    let stranger = scratch.rsakit("certificate -k other stranger.example").text();
    let both = same("pbkdf2-aes256.pem") + &stranger;
    assert_eq!(both.parse::<PublicKey>().unwrap_err().kind(), ErrorKind::PassphraseRequired);
    scratch.write("key", both);
    for command in USES {
        let error = scratch.rsakit(command).fails(2);
        says(&error, "--passphrase-file");
        says(&error, "--select");
    }
    assert_eq!(scratch.rsakit("pubkey key --passphrase-file pass").text(), same("spki.pem"));
    scratch.rsakit("match key other --select 2").bytes();
    assert_eq!(inspect(&scratch, "key")[0]["subject"], "CN=stranger.example");
}

#[test]
fn no_key_stands_in_for_one_that_was_skipped() {
    let scratch = with_signature();
    let cut = |text: &str| format!("{}\n", &text[..text.len() / 2]);
    let other = String::from_utf8(scratch.read("other")).unwrap();
    for (skipped, whole) in [
        (cut(&other), "pkcs8.pem"),
        (cut(&other), "spki.pem"),
        (other.split_once('\n').unwrap().1[65..].into(), "pkcs8.pem"),
        (cut(include_str!("../fixtures/stored/keys/pkcs8.pem.pub")), "spki.pem"),
        (cut(OTHER_LINE), "openssh.pub"),
        (foreign("refused/pbkdf2-camellia.pem"), "certificate.pem"),
        (foreign("refused/p256.pem"), "certificate.pem"),
    ] {
        let text = skipped + &same(whole);
        assert!(
            text.parse::<PublicKey>().is_err() && text.parse::<PrivateKey>().is_err(),
            "{text}"
        );
        scratch.write("key", text);
        for command in USES {
            says(&scratch.rsakit(command).fails(2), "--select");
            scratch.rsakit(&format!("{command} --select {FINGERPRINT}")).bytes();
        }
        let is_damaged = KeyFile::parse(&scratch.read("key")).unwrap().unreadable() > 0;
        let run = scratch.rsakit("pubkey key --select 1");
        assert_eq!(run.stderr.contains("a number is no position"), is_damaged);
    }
    // A damaged certificate is no rival of a private key, nor is a remark of a live line.
    assert_eq!((same("pkcs8.pem") + &cut(&bundled("ca.pem"))).parse(), Ok(key()));
    let sample = format!("# {}{}", cut(OTHER_LINE), same("openssh.pub"));
    assert_eq!(sample.parse::<PublicKey>().unwrap().ssh_fingerprint(), FINGERPRINT);
}

#[test]
fn in_a_set_with_kids_a_number_is_only_a_kid() {
    let scratch = scratch();
    let mut member = jwk();
    member["kid"] = "a".into();
    scratch.write("set", json!({"keys": [member]}).to_string());
    for command in ["sign -m m -k set", "match set spki.pem", "pubkey set other --format jwks"] {
        says(&scratch.rsakit(&format!("{command} --select 1")).fails(2), "a number is no position");
        scratch.rsakit(&format!("{command} --select a")).bytes();
    }
    assert!(KeyFile::parse(&scratch.read("set")).unwrap().select("1").is_err());
}

#[test]
fn without_takes_no_position_and_not_the_key_being_added() {
    let scratch = scratch();
    scratch.rsakit("pubkey spki.pem --format jwks --kid a -o own").bytes();
    scratch.rsakit("pubkey own other --format jwks --kid b -o set").bytes();
    scratch.write("bare", [scratch.read("spki.pem"), OTHER_LINE.into()].concat());
    let before = scratch.read("set");
    let rotate =
        |words: &str| scratch.rsakit(&format!("pubkey {words} --format jwks -o set --force"));
    for words in ["set --without 1", "bare --without 1"] {
        says(&rotate(words).fails(2), "fits no key");
    }
    for new in ["spki.pem", "pkcs8.pem", "openssh.pub", "own"] {
        says(&rotate(&format!("set {new} --without a")).fails(2), "being added");
        says(&rotate(&format!("{new} set --without {FINGERPRINT}")).fails(2), "being added");
    }
    assert_eq!(scratch.read("set"), before);

    scratch.write("chain", bundled("leaf.pem") + &bundled("ca.pem"));
    says(&rotate("chain --without CN=leaf").fails(2), "issuer would take its place");
}
