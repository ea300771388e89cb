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
        (scratch.read("request.pem"), "pkcs8", "request"),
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
        (fault("with-certificate.ppk"), "ppk", "the OpenSSH certificate"),
        (fault("latin1_id_rsa"), "openssh", "exact bytes of the key's comment"),
        (fault("caname.p12"), "pkcs12 --passphrase-file x --no-protect", "the name or comment"),
        (
            fault("caname.p12"),
            "pkcs12 --passphrase-file x --no-protect --comment new",
            "the name or comment",
        ),
        (fault("m100.jwk"), "jwks", "limit of 100"),
        (same("ppk3.ppk").replace("test key", "test\tkey").into(), "ppk", "exact bytes"),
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
        (jwk.replace("\"RSA\"", "\"RSA-HSM\"").into(), "jwk", "\"kty\""),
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
        let der = if format.ends_with("--der") { "--der" } else { "" };
        for command in
            ["convert", "pubkey"].into_iter().take(if format == "pkcs12" { 1 } else { 2 })
        {
            scratch
                .rsakit(&format!("{command} both --format {format} {label} -o key --force"))
                .bytes();
            // Only these have random bytes of their own.
            let is_random = command == "convert" && ["openssh", "ppk", "pkcs12"].contains(&format);
            let state = || (inspect(&scratch, "key"), (!is_random).then(|| scratch.read("key")));
            let before = state();
            for flags in [&format!("--format {format}"), der] {
                let run = scratch.rsakit(&format!("{command} key {flags} -o key --force"));
                assert_eq!(run.status, Some(0), "{command} {format}: {}", run.stderr);
                assert_eq!(state(), before, "{command} {format}");
            }
            count += 1;
        }
    }
    assert_eq!(count, 25);
}

#[test]
fn a_protected_key_keeps_its_format_under_a_new_passphrase() {
    let scratch = scratch();
    scratch.write("new", "another");
    let names = ["openssh-ctr", "ppk2-aes.ppk", "pbkdf2-aes256.pem", "chain.pfx"];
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
        (locked.clone() + &bundled("leaf.pem"), "convert key --force", "lose a certificate"),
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
fn der_that_becomes_pem_is_pointed_out() {
    let scratch = scratch();
    for name in ["pkcs8.pem", "spki.pem", "pkcs1.pem"] {
        scratch.write("key", unarmour(&same(name)));
        assert!(!scratch.rsakit("convert key --der -o key --force").stderr.contains("DER"));
        says(&scratch.rsakit("convert key -o key --force").stderr, "--der");
        assert_eq!(scratch.read("key"), same(name).as_bytes());
        assert_eq!(scratch.rsakit("convert key -o key --force").stderr, "");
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
    let around =
        ["no-pty ", "# ", "* ", "host ", "# a note\n"].map(|start| format!("{start}{line}"));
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
    scratch.rsakit("convert both --format pkcs12 --no-protect --comment site -o pfx").bytes();
    let renew = |new| {
        scratch.rsakit(&format!("convert pfx --certificate {new} --no-protect -o pfx --force"))
    };
    says(&renew("ca.pem").fails(2), "none of the certificates");
    says(&renew("certificate.pem").stderr, "issuers, and now has none");
    assert_eq!(scratch.rsakit("pubkey pfx --format certificates").text(), same("certificate.pem"));
    assert_eq!(inspect(&scratch, "pfx")[0]["comment"], "site");

    // A certificate that is no part of the old chain was not asked to go.
    scratch.write("pfx", same("pkcs8.pem") + &bundled("leaf.pem") + &bundled("ec-leaf.pem"));
    says(&renew("certificate.pem --format pkcs12").fails(2), "lose a certificate");
}

#[test]
fn the_new_bytes_are_read_back() {
    use rsakit::for_command::first_loss;
    let (pem, encoder) = (same("pkcs8.pem"), rsakit::format::Encoder::new(Default::default()));
    let old = KeyFile::parse(pem.as_bytes()).unwrap();
    let loss = |new: &[u8]| first_loss(&old, &Default::default(), &encoder, new);
    assert_eq!(loss(pem.as_bytes()), Ok(None));
    assert_eq!(loss(same("spki.pem").as_bytes()), Ok(Some("the private key".into())));
    assert!(loss(&fault("k.pem")).unwrap().is_some());
    assert!(loss(&pem.as_bytes()[..900]).is_err());
    let mut wrong = jwk();
    wrong["d"] = wrong["p"].clone();
    assert!(loss(wrong.to_string().as_bytes()).is_err());
}

/// The least that passes for the certificate of a CA, with a key of another kind.
fn tiny_authority(serial: u32) -> Vec<u8> {
    let ed25519 = b"\x30\x07\x30\x05\x06\x03\x2b\x65\x70";
    let is_ca = b"\xa3\x10\x30\x0e\x30\x0c\x06\x03\x55\x1d\x13\x04\x05\x30\x03\x01\x01\xff";
    let start = [&b"\xa0\x03\x02\x01\x02\x02\x04"[..], &serial.to_be_bytes(), &b"\x30\0".repeat(4)];
    der(0x30, &[&der(0x30, &[&start.concat(), ed25519, is_ca]), b"\x30\0\x03\0"])
}

/// To compare each with every other would take 3 billion steps.
#[test]
#[ignore = "slow"]
fn a_file_of_80_000_certificates_is_replaced() {
    let scratch = Scratch::new();
    let others = (0..80_000).flat_map(tiny_authority);
    scratch.write(
        "all",
        unarmour(&bundled("leaf.pem")).into_iter().chain(others).collect::<Vec<u8>>(),
    );
    scratch.rsakit("pubkey all --format certificates -o all --force").bytes();
    let text = String::from_utf8(scratch.read("all")).unwrap();
    assert_eq!(text.matches("BEGIN").count(), 80_001);
}
