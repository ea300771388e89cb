//! Where passphrases and seeds come from, and protection through `convert`.

use super::*;

#[test]
fn a_passphrase_file_gives_its_first_line_however_it_was_saved() {
    let scratch = scratch();
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        "\u{feff}open sesame\r\nmore".encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let plain = ["open sesame\n", "open sesame\r\nmore\r\n", "\u{feff}open sesame"].map(Vec::from);
    for file in plain.into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        let run = scratch.run(common::RSAKIT, "pubkey legacy-3des.pem --passphrase-file -", &file);
        assert_eq!(run.text(), same("spki.pem"));
    }
    let mut command = scratch.command(common::RSAKIT);
    command.args(["pubkey", "legacy-3des.pem", "--passphrase-env", "P"]);
    says(&common::run(&mut command, b"").fails(2), "not set");
    assert_eq!(common::run(command.env("P", "open sesame"), b"").text(), same("spki.pem"));
}

#[test]
fn a_wrong_passphrase_is_not_shown_but_what_is_odd_about_it_is() {
    let scratch = scratch();
    for (file, hint) in [
        (&b"open barley"[..], "typing errors"),
        (b"\nopen sesame", "is empty"),
        (b"open sesame \r\n", "white space"),
        (b"open s\xe9same", "UTF-8"),
    ] {
        scratch.write("wrong", file);
        let error = scratch.rsakit("sign -m m -k openssh-ctr --passphrase-file wrong").fails(2);
        says(&error, "the passphrase is wrong");
        says(&error, hint);
        assert!(!error.contains("open "));
    }
}

#[test]
fn a_passphrase_is_needed_only_for_what_it_hides() {
    let scratch = scratch();
    for name in ["openssh-ctr", "ppk3-argon2.ppk"] {
        assert_eq!(scratch.rsakit(&format!("pubkey {name}")).text(), same("spki.pem"));
        says(&scratch.rsakit(&format!("convert {name}")).fails(2), "--passphrase-file");
    }
    says(&scratch.rsakit("pubkey pbkdf2-aes256.pem").fails(2), "needs its passphrase");
}

#[test]
fn convert_keeps_protection_unless_told_otherwise() {
    let scratch = scratch();
    let convert = |flags: &str| {
        scratch.rsakit(&format!("convert ppk2-aes.ppk --passphrase-file pass {flags}"))
    };
    for format in ["pkcs8", "openssh"] {
        assert!(
            open(convert(&format!("--format {format}")).bytes()).unwrap().protection().is_some()
        );
    }
    for format in ["pkcs1", "jwk"] {
        says(&convert(&format!("--format {format}")).fails(2), "--no-protect");
    }
    assert_eq!(convert("--format pkcs1 --no-protect").text(), same("pkcs1.pem"));

    scratch.write("new", "another\n");
    let changed = convert("--new-passphrase-file new").bytes();
    assert_eq!(PrivateKey::parse_with_passphrase(&changed, b"another"), Ok(key()));
}

#[test]
fn a_new_passphrase_that_would_not_protect_or_not_open_is_refused() {
    let scratch = scratch();
    let keygen = |passphrase: &str, flags: &str| {
        scratch.write("new", passphrase);
        scratch.rsakit(&format!("keygen -b 2048 -o made --new-passphrase-file new {flags}"))
    };
    says(&keygen("\n", "").fails(2), "empty");
    says(&keygen("a\0b\0", "").fails(2), "not text");
    says(&keygen(&"a".repeat(1024), "").fails(2), "1023 bytes");
    says(&keygen("fine", "--format jwk").fails(2), "--format pkcs8, openssh");
    says(&scratch.rsakit("keygen --protect -o made").fails(2), "no terminal");
    says(&scratch.rsakit("convert spki.pem --new-passphrase-file pass").fails(2), "public key");
    says(&keygen("spaced \r\n", "").fails(2), "starts or ends with white space");
    assert!(!scratch.path("made").exists());
}

#[test]
fn keygen_says_that_a_key_is_protected_unless_it_is_quiet() {
    let scratch = scratch();
    let said = |flags: &str| {
        let run = scratch.rsakit(&format!("keygen -b 512 --allow-weak --force {flags}"));
        assert_eq!(run.status, Some(0), "{}", run.stderr);
        run.stderr
    };
    for place in ["-o k", "--out-dir d"] {
        says(&said(&format!("{place} --new-passphrase-file pass")), "is protected");
        assert!(!said(place).contains("protect"));
    }
    for place in ["-o k", "--out-dir d", "--count 2 --format jwks -o set"] {
        assert_eq!(said(&format!("--quiet {place}")), "");
    }
    says(&scratch.rsakit("keygen -q -o k").fails(2), "already exists");
}

#[test]
fn a_seed_file_is_hex_with_any_white_space() {
    let (scratch, seed) = (Scratch::new(), include_str!("../fixtures/stored/keys/seed.hex"));
    let keygen = |seed: &[u8], flags: &str| {
        scratch.run(common::RSAKIT, &format!("keygen --seed-file - {flags}"), seed)
    };
    let windows = format!("\u{feff} {}\r\n\t{}\r\n", &seed[..7], seed[7..].to_uppercase());
    for file in [windows.encode_utf16().flat_map(u16::to_le_bytes).collect(), windows.into_bytes()]
    {
        let expected = include_str!("../fixtures/stored/keys/pkcs8.pem");
        assert_eq!(keygen(&file, "-b 2048").text(), expected);
    }
    for (seed, flags, words) in [
        ("", "", "empty"),
        (&seed[..30], "", "at least 16"),
        (&seed[..33], "", "odd number"),
        ("correct horse battery staple, twice over", "", "not a hex digit"),
        ("0d1c6ee8-a8d4-11f1-8c3e-0242ac120002", "", "hyphen"),
        ("2001:0db8:85a3:0000:0000:8a2e:0370:7334", "", "colon"),
        (seed, "-b 2056", "multiple of 16"),
        (seed, "-b 1024 --allow-weak", "1024 bits"),
        (seed, "-e 65539", "65537"),
        (seed, "--count 2", "one key"),
    ] {
        says(&keygen(seed.as_bytes(), flags).fails(2), words);
    }
}
