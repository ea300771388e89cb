//! `pubkey`, `convert`, `inspect` and `match`.

use rsakit::format::{Encoder, Format};

use super::*;

#[test]
fn convert_and_pubkey_write_the_bytes_that_other_tools_do() {
    let scratch = scratch();
    for (command, expected) in [
        ("convert ppk3.ppk --format pkcs8", "pkcs8.pem"),
        ("convert private.jwk --format pkcs1", "pkcs1.pem"),
        ("convert rfc4716.pub --format openssh", "openssh.pub"),
        ("convert openssh.pub --format spki", "spki.pem"),
        ("pubkey openssh --format openssh", "openssh.pub"),
        ("pubkey certificate.pem", "spki.pem"),
        ("pubkey request.pem --format pkcs1", "pkcs1-public.pem"),
    ] {
        let run = scratch.rsakit(command);
        assert_eq!(run.stderr, "", "{command}");
        assert_eq!(run.text(), same(expected), "{command}");
    }
    assert_eq!(scratch.rsakit("convert openssh --der").bytes(), unarmour(&same("pkcs8.pem")));
    let written = scratch.rsakit("convert pkcs1.pem --format jwk").bytes();
    assert_eq!(serde_json::from_slice::<Value>(&written).unwrap(), jwk());
}

#[test]
fn a_certificate_stays_one_unless_a_format_is_named() {
    let scratch = scratch();
    scratch.rsakit("convert certificate.pem --der -o site.cer").bytes();
    assert_eq!(scratch.read("site.cer"), unarmour(&same("certificate.pem")));
    assert_eq!(scratch.rsakit("convert site.cer").text(), same("certificate.pem"));
    assert_eq!(scratch.rsakit("convert site.cer --format pem").text(), same("certificate.pem"));
    let chain = ["leaf.pem", "ca.pem", "root.pem"].map(bundled).concat();
    assert_eq!(scratch.rsakit("convert chain.p7b").text(), chain);
    for name in ["site.cer", "request.pem", "openssh-cert.pub"] {
        assert_eq!(
            scratch.rsakit(&format!("convert {name} --format spki")).text(),
            same("spki.pem")
        );
    }
    // These two are only read, so they cannot stay what they are.
    for name in ["request.pem", "openssh-cert.pub"] {
        says(&scratch.rsakit(&format!("convert {name}")).fails(2), "--format spki");
    }
    says(&scratch.rsakit("pubkey site.cer -o copy.crt").fails(2), "--format certificates");
}

#[test]
fn format_takes_the_name_that_inspect_prints_and_keygen_lists_what_it_writes() {
    let scratch = scratch();
    for name in ["certificate.pem", "pkcs1.pem", "spki.pem", "openssh.pub", "ppk3.ppk"] {
        let format = inspect(&scratch, name)[0]["format"].as_str().unwrap().to_uppercase();
        assert_eq!(scratch.rsakit(&format!("convert {name} --format {format}")).text(), same(name));
    }
    let error = scratch.rsakit("keygen --format none").fails(2);
    let listed = error.split_once("values: ").unwrap().1.split(']').next().unwrap();
    assert_eq!(listed.split(", ").count(), 9);
    for format in listed.split(", ") {
        scratch.rsakit(&format!("keygen -b 512 --allow-weak --format {format}")).bytes();
    }
    assert!(!scratch.rsakit("keygen --help").text().contains("- pkcs12:"));
}

#[test]
fn no_key_is_lost_to_an_output_file() {
    let scratch = scratch();
    says(&scratch.rsakit("convert pkcs1.pem -o other").fails(2), "--force");
    says(&scratch.rsakit("pubkey pkcs1.pem -o pkcs1.pem --force").fails(2), "destroy");
    scratch.write("bundle", same("pkcs1.pem") + &same("certificate.pem"));
    says(&scratch.rsakit("convert bundle -o bundle --force").fails(2), "destroy");

    scratch.write("seed.pub", "07".repeat(16));
    for command in [
        "sign -k other spki.pem -o spki.pem",
        "convert legacy-3des.pem --passphrase-file pass -o pass",
        "keygen --new-passphrase-file pass -o pass",
        "keygen --seed-file seed.pub -o seed",
    ] {
        says(&scratch.rsakit(&format!("{command} --force")).fails(2), "destroy");
    }

    says(&scratch.rsakit("convert rfc4716.pub -o rfc4716.pub --force").fails(2), "another name");
    scratch.rsakit("convert pkcs1.pem --format pkcs8 -o pkcs1.pem --force").bytes();
    assert_eq!(scratch.read("pkcs1.pem"), scratch.read("pkcs8.pem"));
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        assert_eq!(scratch.path("pkcs1.pem").metadata().unwrap().mode() & 0o777, 0o600);
    }
}

#[test]
fn a_restriction_is_kept_or_its_loss_is_told() {
    let scratch = scratch();
    let mut labelled = jwk();
    (labelled["kid"], labelled["key_ops"]) = ("one".into(), ["sign"].into());
    scratch.write("labelled", labelled.to_string());
    scratch.write("limited", format!("from=\"10.0.0.1\" {}", same("openssh.pub")));
    for (command, lost) in [
        ("convert pss.pem --format pkcs1", "RSA-PSS"),
        ("pubkey pss-sha384.pem --format jwk", "SHA-384"),
        ("convert labelled --format pkcs8", "key_ops = sign"),
        ("convert limited --format pkcs8", "authorized_keys"),
    ] {
        let run = scratch.rsakit(command);
        says(&run.stderr, "warning: the key's restriction");
        says(&run.stderr, lost);
        run.bytes();
    }
    for (command, kept) in [
        ("pubkey pss.pem", "RSA-PSS signatures"),
        ("convert labelled --format jwk", "JWK key_ops = sign"),
        ("pubkey labelled --format jwk", "JWK key_ops = verify"),
    ] {
        let run = scratch.rsakit(command);
        assert_eq!(run.stderr, "");
        assert_eq!(open(run.bytes()).unwrap().restriction().unwrap(), kept);
    }
}

#[test]
fn an_ssh_line_keeps_its_options() {
    let (scratch, line) = (scratch(), same("openssh.pub"));
    for options in [
        r#"command="echo \"a  b\" 100%25",no-pty"#,
        r#"environment="A=b""#,
        "@cert-authority *.example.com",
    ] {
        scratch.write("key", format!("# a remark\n{options} {line}"));
        for command in ["convert key --format openssh", "pubkey key --format ppk"] {
            assert_eq!(scratch.rsakit(command).text(), format!("{options} {line}"));
        }
    }
    // What is not plainly a field of options is neither copied nor dropped.
    for before in ["KEY=restrict", "no-pty and more", "new-option,no-pty"] {
        scratch.write("key", format!("{before} {line}"));
        says(&scratch.rsakit("convert key --format openssh").fails(2), "seems to have options");
    }
}

#[test]
fn inspect_shows_secrets_only_when_asked() {
    let scratch = scratch();
    let [n, _, d, p, q] = &numbers(&key()).iter().map(BigUint::to_string).collect::<Vec<_>>()[..]
    else {
        panic!("two primes")
    };
    let table = scratch.rsakit("inspect legacy-aes256.pem --passphrase-file pass").text();
    for words in ["PKCS#1", "2048 bits", "65537", "AES-256-CBC", FINGERPRINT] {
        says(&table, words);
    }
    let object = inspect(&scratch, "pkcs8.pem").remove(0);
    let facts = serde_json::json!([2048, true, "pkcs8", n, "65537"]);
    assert_eq!(
        Value::from(["bits", "private", "format", "n", "e"].map(|k| object[k].clone())),
        facts
    );
    let shown = inspect(&scratch, "pkcs8.pem --show-secrets").remove(0);
    for (name, secret) in [("d", d), ("p", p), ("q", q)] {
        assert!(!table.contains(secret) && !object.to_string().contains(secret));
        assert_eq!(shown[name], *secret);
        says(&scratch.rsakit("inspect pkcs8.pem --show-secrets").text(), secret);
    }
}

#[test]
fn match_answers_by_its_exit_status() {
    let scratch = scratch();
    let all = "certificate.pem request.pem openssh-cert.pub openssh-ctr private.jwk";
    says(&scratch.rsakit(&format!("match {all}")).text(), FINGERPRINT);
    let mut other_exponent = serde_json::json!({"kty": "RSA", "e": "Aw"});
    other_exponent["n"] = jwk()["n"].clone();
    scratch.write("exponent", other_exponent.to_string());
    for name in ["other", "exponent"] {
        let run = scratch.rsakit(&format!("match {all} {name}"));
        assert!(run.status == Some(1) && run.stdout.starts_with(b"different keys"));
    }
    says(&scratch.rsakit("match certificate.pem p256.pem").fails(2), "p256.pem");
    says(&scratch.rsakit("sign -m m -k certificate.pem").fails(2), "a private one is needed");
}

const UNSAFE: [&str; 7] = ["\n", "\r", "\x1b", "\x7f", "\u{9b}", "\u{2028}", "\u{202e}"];

#[test]
fn a_comment_from_a_flag_must_be_plain_text() {
    let scratch = scratch();
    let pubkey = |comment: &str| {
        let arguments = ["pubkey", "pkcs8.pem", "--format", "openssh", "--comment", comment];
        common::run(scratch.command(common::RSAKIT).args(arguments), b"")
    };
    for code in UNSAFE {
        says(&pubkey(&format!("a{code}b")).fails(2), "control code");
    }
    for comment in ["Zoë's \"laptop\" 100%25", "DOMAIN\\nick@host", "a -- b"] {
        assert_eq!(open(pubkey(comment).bytes()).unwrap().comment(), Some(comment));
    }
    says(&scratch.rsakit("pubkey pkcs8.pem --comment a").fails(2), "--format openssh");
}

#[test]
fn a_comment_from_a_file_stays_one_line_of_text() {
    let scratch = scratch();
    let hostile = UNSAFE.map(|code| format!("x{code}")).concat() + "x";
    let room = "#".repeat(hostile.len());
    let file = Encoder::new(Format::OpenSsh).comment(&room).private_key(&key()).unwrap();
    let mut openssh = unarmour(str::from_utf8(&file).unwrap());
    let at = openssh.windows(room.len()).position(|found| found == room.as_bytes()).unwrap();
    openssh[at..at + room.len()].copy_from_slice(hostile.as_bytes());
    let mut jwk = jwk();
    (jwk["kid"], jwk["use"]) = (hostile.as_str().into(), hostile.as_str().into());
    let texts = ["openssh.pub", "rfc4716.pub", "ppk3.ppk"]
        .map(|name| same(name).replace("test key", &hostile[4..]).into_bytes());

    for file in texts.into_iter().chain([openssh, jwk.to_string().into()]) {
        scratch.write("key", file);
        for command in ["pubkey key --format openssh", "inspect key --json", "inspect key"] {
            let run = scratch.rsakit(command);
            let (warnings, output) = (run.stderr.clone(), run.text());
            assert!(command == "inspect key" || output.lines().count() == 1, "{output}");
            let shown = output + &warnings;
            says(&shown, "x x x x x x");
            assert!(!UNSAFE[1..].iter().any(|code| shown.contains(code)), "{shown:?}");
        }
    }
}

#[test]
fn a_private_key_run_into_a_public_line_is_not_its_comment() {
    for name in ["pkcs8.pem", "ppk3.ppk", "private.jwk"] {
        let text = (same("openssh.pub") + &same(name)).replace('\n', " ");
        let file = KeyFile::parse(text.as_bytes()).unwrap();
        assert_eq!(file.entries()[0].comment(), Some("test key"), "{name}");
    }
}

#[test]
fn a_secret_in_place_of_a_file_name_is_not_repeated() {
    let scratch = scratch();
    let run =
        |arguments: &[&str]| common::run(scratch.command(common::RSAKIT).args(arguments), b"");
    let pem = same("pkcs8.pem");
    for key in [&pem, &pem[..900], &BASE64_STANDARD.encode(&pem), &same("private.jwk")] {
        let joined = format!("--key={key}");
        for arguments in [&["sign", "-k", key][..], &["sign", &joined], &["inspect", key]] {
            let error = run(arguments).fails(2);
            assert!(error.contains("holds the key itself") && error.len() < 200, "{error}");
        }
    }
    says(&run(&["keygen", "--seed-file", &"07".repeat(16)]).fails(2), "holds the seed itself");
    says(&run(&["encrypt", "-k", "other", "-m", &pem]).fails(2), "--jwe");
}

#[test]
#[cfg(unix)]
fn standard_input_serves_one_input_under_any_name() {
    let scratch = scratch();
    for (command, input) in
        [("sign -k /dev/stdin", "pkcs8.pem"), ("sign -k openssh-ctr --passphrase-file -", "pass")]
    {
        says(&scratch.run(common::RSAKIT, command, &scratch.read(input)).fails(2), "two inputs");
    }
}

#[test]
fn a_passphrase_that_would_protect_nothing_is_refused() {
    let scratch = scratch();
    for flags in ["", "--format pkcs12", "--format jwks"] {
        let error = scratch
            .rsakit(&format!("convert pkcs1.pem --passphrase-file pass {flags} -o out"))
            .fails(2);
        says(&error, "--new-passphrase-env");
        says(&error, "--no-protect");
    }
    assert!(!scratch.path("out").exists());
    let run = scratch.rsakit("convert pkcs1.pem --passphrase-file pass --no-protect");
    assert_eq!(run.text(), same("pkcs8.pem"));
}
