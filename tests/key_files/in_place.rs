//! A key's own file is replaced only if nothing in it is lost.

use serde_json::json;

use super::*;

fn labelled() -> String {
    let mut jwk = jwk();
    jwk["x5c"] = json!([BASE64_STANDARD.encode(unarmour(&bundled("leaf.pem")))]);
    jwk.to_string()
}

#[test]
fn what_would_be_lost_is_named_and_the_file_kept() {
    let (scratch, pem) = (scratch(), same("pkcs8.pem"));
    let account = json!({"type": "account", "private_key": pem}).to_string();
    let cases: [(Vec<u8>, &str, &str); 13] = [
        (account.into(), "pkcs8", "beside the key"),
        (format!("# for the mail server\n{pem}").into(), "pkcs8", "beside the key"),
        (format!("{pem}ключ").into(), "pkcs8", "beside the key"),
        (
            BASE64_STANDARD.encode(format!("note\nmore words here\n{pem}")).into(),
            "pkcs8",
            "beside the key",
        ),
        ([unarmour(&pem), b"more".into()].concat(), "pkcs8", "beside the key"),
        ((pem.clone() + &bundled("leaf.pem")).into(), "pkcs8", "a certificate"),
        ((pem.clone() + &foreign("refused/p256.pem")).into(), "pkcs8", "other keys"),
        (labelled().into(), "pkcs8", "a certificate"),
        (scratch.read("empty.pfx"), "pkcs8", "a certificate"),
        (scratch.read("leaf.pem"), "pkcs8", "a certificate"),
        (scratch.read("request.pem"), "pkcs8", "beside the key"),
        (scratch.read("openssh"), "pkcs8", "comment"),
        (scratch.read("pss.pem"), "pkcs1", "restriction"),
    ];
    for (bytes, format, lost) in cases {
        scratch.write("key", &bytes);
        says(
            &scratch.rsakit(&format!("convert key --format {format} -o key --force")).fails(2),
            lost,
        );
        assert_eq!(scratch.read("key"), bytes);
    }
}

#[test]
fn a_file_that_loses_nothing_is_replaced() {
    let scratch = scratch();
    let cases: [(Vec<u8>, &str); 8] = [
        (format!("\u{feff}{}", same("pkcs1.pem").replace('\n', "\r\n")).into(), "pkcs8"),
        (same("pkcs8.pem").replace('\n', "\\n").into(), "pkcs8"),
        (unarmour(&same("pkcs8.pem")), "jwk"),
        (same("legacy-3des.pem").into(), "pkcs8 --passphrase-file pass --no-protect"),
        (labelled().into(), "jwk"),
        (scratch.read("ppk2.ppk"), "openssh"),
        (scratch.read("empty.pfx"), "pkcs12"),
        ((same("pkcs8.pem") + &bundled("leaf.pem")).into(), "pkcs12"),
    ];
    for (bytes, format) in cases {
        scratch.write("key", &bytes);
        scratch.rsakit(&format!("convert key --format {format} -o key --force")).bytes();
        assert_ne!(scratch.read("key"), bytes);
        assert_eq!(PrivateKey::parse(&scratch.read("key")), Ok(key()));
    }
}

#[test]
fn what_a_reader_passes_over_or_alters_keeps_the_file() {
    let (scratch, jwk) = (scratch(), same("private.jwk"));
    scratch.write("x", "x");
    let xml = scratch.rsakit("convert pkcs8.pem --format xml").text();
    let with_header = |name: &str| same(name).replacen("\n", "\nComment: mine\n", 1).into();
    let with_member = |member: &str| jwk.replacen('{', &format!("{{{member},"), 1);
    let ec_ca = bundled("ec-leaf.pem").replacen("\n", "\nComment: mine\n", 1);
    let cases: [(Vec<u8>, &str, &str); 14] = [
        (fault("with-certificate.ppk"), "ppk", "beside the key"),
        (fault("latin1_id_rsa"), "openssh", "beside the key"),
        (scratch.read("chain.p7b"), "certificates", "beside the key"),
        (
            format!("n = {}\ne = 65537 # usual", key().public_key().modulus()).into(),
            "numbers",
            "beside the key",
        ),
        (fault("m100.jwk"), "jwks", "limit of 100"),
        (same("ppk3.ppk").replace("test key", "test\tkey").into(), "ppk", "beside the key"),
        (
            same("ppk3.ppk").replace("Comment:", "Owner: me\nComment:").into(),
            "ppk",
            "beside the key",
        ),
        (
            with_header("legacy-3des.pem"),
            "pkcs8 --passphrase-file pass --no-protect",
            "beside the key",
        ),
        ((same("pkcs8.pem") + &bundled("leaf.pem") + &ec_ca).into(), "pkcs12", "beside the key"),
        (with_member(r#""note":1,"note":1"#).into(), "jwk", "beside the key"),
        (with_member(r#""note":[bare]"#).into(), "jwk", "its JWK's \"note\""),
        (jwk.replace("\"RSA\"", "\"RSA-HSM\"").into(), "jwk", "beside the key"),
        (xml.replace("<D>", "<D id=\"7\">").into(), "xml", "beside the key"),
        (xml.replace("<D>", "mine<D>").into(), "xml", "beside the key"),
    ];
    for (bytes, format, lost) in cases {
        scratch.write("key", &bytes);
        let run = scratch.rsakit(&format!("convert key --format {format} -o key --force"));
        assert!(
            run.status == Some(2) && run.stderr.contains(lost),
            "{format}, {lost}: {}",
            run.stderr
        );
        assert_eq!(scratch.read("key"), bytes);
    }
}

#[test]
fn what_the_flags_change_is_no_loss() {
    let scratch = scratch();
    scratch.rsakit("convert openssh --format openssh --comment new -o openssh --force").bytes();
    assert_eq!(open(scratch.read("openssh")).unwrap().comment(), Some("new"));
    for kid in ["a", "b"] {
        scratch
            .rsakit(&format!("convert private.jwk --format jwk --kid {kid} -o private.jwk --force"))
            .bytes();
        assert_eq!(open(scratch.read("private.jwk")).unwrap().key_id(), Some(kid));
    }
}

#[test]
fn whatever_we_write_is_rewritten_in_place_and_keeps_its_format() {
    let scratch = scratch();
    scratch.write("both", same("pkcs8.pem") + &bundled("leaf.pem") + &bundled("ca.pem"));
    let help = scratch.rsakit("convert --format none").fails(2);
    let formats = help.split_once("values: ").unwrap().1.split(']').next().unwrap().split(", ");
    let mut count = 0;
    for format in formats.chain(["pkcs8 --der", "pkcs1 --der"]) {
        let label = match format {
            "openssh" | "ppk" | "pkcs12" => "--comment Zoë@laptop-7",
            "jwk" | "jwks" => "--kid 7 --use sig",
            _ => "",
        };
        for command in ["convert", "pubkey"]
            .into_iter()
            .filter(|it| !["convert spki", "pubkey pkcs12"].contains(&&*format!("{it} {format}")))
        {
            scratch
                .rsakit(&format!("{command} both --format {format} {label} -o key --force"))
                .bytes();
            // Only these have random bytes of their own.
            let is_random = command == "convert" && ["openssh", "ppk", "pkcs12"].contains(&format);
            let state = || (inspect(&scratch, "key"), (!is_random).then(|| scratch.read("key")));
            let before = state();
            // Without the flag, `pubkey` is asked for a bare key, which would lose the certificate.
            let ways = if (command, format) == ("pubkey", "certificates") { 1 } else { 2 };
            for flags in &[&format!("--format {format}"), ""][..ways] {
                let run = scratch.rsakit(&format!("{command} key {flags} -o key --force"));
                assert_eq!(run.status, Some(0), "{command} {format}: {}", run.stderr);
                assert_eq!(state(), before, "{command} {format}");
            }
            count += 1;
        }
    }
    assert!(count >= 24);
}

#[test]
fn a_protected_key_keeps_its_format_under_a_new_passphrase() {
    let scratch = scratch();
    scratch.write("new", "another");
    let names = ["openssh-ctr", "ppk3-argon2.ppk", "pbkdf2-aes256.pem", "chain.pfx"];
    for name in names.into_iter().take(common::sweep(1, 4)) {
        let before = open(scratch.read(name)).unwrap();
        let flags = "--passphrase-file pass --new-passphrase-file new --force";
        scratch.rsakit(&format!("convert {name} {flags} -o {name}")).bytes();
        let mut file = KeyFile::parse(&scratch.read(name)).unwrap();
        file.unlock(b"another").unwrap();
        let after = file.main_entry().unwrap();
        assert!(after.protection().is_some());
        assert_eq!((after.format(), after.comment()), (before.format(), before.comment()));
    }
}

/// With no passphrase to be had, a run that got as far as needing one would fail for that.
#[test]
fn a_refusal_comes_before_a_passphrase_is_needed() {
    let (scratch, locked) = (scratch(), same("pbkdf2-aes256.pem"));
    for (text, command, words) in [
        (locked.clone(), "convert key", "--force"),
        (locked.clone(), "pubkey key --force", "lose the private key"),
        (format!("a note\n{locked}"), "convert key --force", "beside the key"),
        (
            same("legacy-3des.pem"),
            "convert key --force --new-passphrase-env UNSET",
            "--format pkcs8",
        ),
        (
            same("openssh"),
            "convert key --force --format pkcs8 --new-passphrase-env UNSET",
            "comment",
        ),
    ] {
        scratch.write("key", text);
        says(&scratch.rsakit(&format!("{command} --passphrase-env UNSET -o key")).fails(2), words);
    }
}

#[test]
fn der_stays_der_unless_pem_is_asked_for() {
    let scratch = scratch();
    for name in ["pkcs8.pem", "spki.pem", "pkcs1.pem", "certificate.pem"] {
        scratch.write("key", unarmour(&same(name)));
        scratch.rsakit("convert key -o key --force").bytes();
        assert_eq!(scratch.read("key"), unarmour(&same(name)));
    }
    scratch.write("key", unarmour(&same("pkcs1.pem")));
    scratch.rsakit("convert key --format pkcs8 -o key --force").bytes();
    assert_eq!(scratch.read("key"), unarmour(&same("pkcs8.pem")));
    scratch.rsakit("convert key --format pem -o key --force").bytes();
    assert_eq!(scratch.read("key"), scratch.read("pkcs8.pem"));
}

#[test]
fn an_encoding_that_is_only_read_is_not_changed_unasked() {
    let (scratch, pem) = (scratch(), same("pkcs8.pem"));
    let utf16 = format!("\u{feff}{pem}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [BASE64_STANDARD.encode(&pem), pem.replace('\n', "\\n"), same("ppk2.ppk")];
    let pfx = BASE64_STANDARD.encode(scratch.read("empty.pfx"));
    for bytes in texts.map(Vec::from).into_iter().chain([utf16, pfx.into()]) {
        scratch.write("key", &bytes);
        says(&scratch.rsakit("convert key -o key --force").fails(2), "cannot keep its encoding");
        assert_eq!(scratch.read("key"), bytes);
    }
}

#[test]
fn a_passphrase_stays_at_least_as_costly_to_guess() {
    let scratch = scratch();
    let cases = [
        ("bcrypt", "bcrypt with 25 rounds"),
        ("pbkdf2.pem", "PBKDF2-HMAC-SHA-256 with 600001 iterations"),
        ("sha512.pem", "PBKDF2-HMAC-SHA-512 with 600000 iterations"),
        ("scrypt.pem", "scrypt with N = 16384, r = 8, p = 1"),
        ("argon2.ppk", "Argon2id with 8192 KiB and 25 passes"),
        ("pbkdf2.pfx", "PBKDF2-HMAC-SHA-256 with 300001 iterations"),
    ];
    for (name, cost) in cases.into_iter().take(common::sweep(1, cases.len())) {
        scratch.write("key", std::fs::read(fixtures("foreign/costly").join(name)).unwrap());
        scratch.rsakit("convert key --passphrase-file pass -o key --force").bytes();
        says(
            KeyFile::parse(&scratch.read("key")).unwrap().entries()[0].protection().unwrap(),
            cost,
        );
    }
}

#[test]
fn an_ssh_line_takes_a_new_comment_unless_more_would_go() {
    let (scratch, line) = (scratch(), same("openssh.pub"));
    let rename = || scratch.rsakit("convert key --format openssh --comment new -o key --force");
    for text in [
        line.clone(),
        format!("\u{feff}{}", line.replace('\n', "\r\n")),
        line.replace(" test key", ""),
    ] {
        scratch.write("key", text);
        rename().bytes();
        assert_eq!(scratch.read("key"), line.replace("test key", "new").as_bytes());
    }
    let options = r#"command="echo \"a b\"",no-pty "#;
    scratch.write("key", format!("{options}{line}"));
    scratch.rsakit("convert key --comment new -o key --force").bytes();
    assert_eq!(
        scratch.read("key"),
        format!("{options}{}", line.replace("test key", "new")).as_bytes()
    );
    let around = ["* ", "host ", "# a note\n"].map(|start| format!("{start}{line}"));
    let twice = line.clone() + &line.replace("test key", "again");
    for text in
        around.into_iter().chain([twice, format!("{line}test key\n"), format!("{line}#{line}")])
    {
        scratch.write("key", &text);
        says(&rename().fails(2), "lose");
    }
}

#[test]
fn the_flags_excuse_no_loss_of_another_member() {
    let scratch = scratch();
    let member = |kid, purpose| json!({"kty": "RSA", "kid": kid, "use": purpose, "n": jwk()["n"], "e": "AQAB"});
    scratch.write("set", json!({"keys": [member("s", "sig"), member("e", "enc")]}).to_string());
    let command = "convert set --format jwk --select s --kid s --use sig -o set --force";
    says(&scratch.rsakit(command).fails(2), "another entry for the same key");
}

#[test]
fn a_pfx_is_renewed() {
    let scratch = scratch();
    scratch.write("both", same("pkcs8.pem") + &bundled("leaf.pem") + &bundled("ca.pem"));
    scratch.rsakit("convert both --format pkcs12 --legacy --comment site -o pfx").bytes();
    let renew = |new| {
        scratch.rsakit(&format!("convert pfx --certificate {new} --no-protect -o pfx --force"))
    };
    says(&renew("ca.pem").fails(2), "none of the certificates");
    // The old issuer stays for as long as the new certificate is one of its own.
    for (new, chain) in [
        ("leaf.pem", bundled("leaf.pem") + &bundled("ca.pem")),
        ("certificate.pem", same("certificate.pem")),
    ] {
        renew(new).bytes();
        assert_eq!(scratch.rsakit("pubkey pfx --format certificates").text(), chain);
        let shown = inspect(&scratch, "pfx").remove(0);
        assert_eq!(shown["comment"], "site");
        says(shown["protection"].as_str().unwrap(), "3DES");
    }

    // A certificate that is no part of the old chain was not asked to go.
    scratch.write("pfx", same("pkcs8.pem") + &bundled("leaf.pem") + &bundled("ec-leaf.pem"));
    says(&renew("certificate.pem --format pkcs12").fails(2), "lose a certificate");
}

#[test]
fn an_issuer_keeps_its_friendly_name() {
    let scratch = scratch();
    scratch.write("x", "x");
    scratch.write("pfx", fault("caname.p12"));
    let names = || {
        Vec::from_iter(
            inspect(&scratch, "pfx --passphrase-file x").iter().map(|it| it["comment"].clone()),
        )
    };
    let before = names();
    assert!(before.last().unwrap().is_string());
    scratch.rsakit("convert pfx --passphrase-file x -o pfx --force").bytes();
    assert_eq!(names(), before);
}

#[test]
fn the_new_bytes_are_read_back() {
    let (pem, encoder) = (same("pkcs8.pem"), rsakit::format::Encoder::new(Default::default()));
    let old = KeyFile::parse(pem.as_bytes()).unwrap();
    let loss = |new: &[u8]| encoder.check_replacement(&old, new);
    assert_eq!(loss(pem.as_bytes()), Ok(()));
    says(&loss(same("spki.pem").as_bytes()).unwrap_err().to_string(), "the private key");
    assert!(loss(&fault("k.pem")).is_err() && loss(&pem.as_bytes()[..900]).is_err());
    let mut wrong = jwk();
    wrong["d"] = wrong["p"].clone();
    assert!(loss(wrong.to_string().as_bytes()).is_err());
}

/// The least that passes for the certificate of a CA, with a key of another kind.
fn tiny_authority(serial: u32) -> Vec<u8> {
    let ed25519 = b"\x30\x07\x30\x05\x06\x03\x2b\x65\x70";
    let is_ca = b"\xa3\x10\x30\x0e\x30\x0c\x06\x03\x55\x1d\x13\x04\x05\x30\x03\x01\x01\xff";
    let start = [&b"\xa0\x03\x02\x01\x02\x02\x04"[..], &serial.to_be_bytes(), &b"\x30\0".repeat(4)];
    der(0x30, &[&der(0x30, &[&start.concat(), ed25519, is_ca]), b"\x30\0", &der(3, &[&[0; 150]])])
}

/// To compare each with every other would take 3 billion steps.
#[test]
#[ignore = "slow"]
fn a_file_of_80_000_certificates_is_replaced() {
    let scratch = Scratch::new();
    let others = (0..80_000).map(|serial| {
        let body = BASE64_STANDARD.encode(tiny_authority(serial));
        format!("-----BEGIN CERTIFICATE-----\n{body}\n-----END CERTIFICATE-----\n")
    });
    scratch.write("all", bundled("leaf.pem") + &others.collect::<String>());
    scratch.rsakit("pubkey all --format certificates -o all --force").bytes();
    let file = KeyFile::parse(&scratch.read("all")).unwrap();
    assert_eq!((file.entries().len(), file.skipped().len()), (1, 80_000));
}
