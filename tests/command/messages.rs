//! `encrypt`, `decrypt`, `sign` and `verify`, as a user meets them.

use crate::common::{RSAKIT, Scratch, sealed_hello};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};

#[track_caller]
fn says(text: String, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{text}");
}

/// The ways in which one line of text gets kept.
fn keepings(line: &str) -> Vec<Vec<u8>> {
    let rows: Vec<_> = line.as_bytes().chunks(64).map(|row| str::from_utf8(row).unwrap()).collect();
    let windows = format!("\u{feff}{}\r\n", rows.join("\r\n"));
    let texts = [
        line.into(),
        format!("\n  {}\n\n", rows.join("\n  ")),
        format!("\"{}\\n\"\n", rows.join("\\n").replace('/', "\\/")),
        rows.join("\u{a0}"),
        windows.clone(),
    ];
    let utf16 = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|unit| windows.encode_utf16().flat_map(unit).collect());
    texts.into_iter().map(String::into_bytes).chain(utf16).collect()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn forms(block: &[u8]) -> Vec<Vec<u8>> {
    let base64 = BASE64_STANDARD.encode(block);
    let pairs: Vec<_> = block.iter().map(|byte| format!("{byte:02X}")).collect();
    let lines = [base64.clone(), BASE64_URL_SAFE_NO_PAD.encode(block), hex(block), pairs.join(":")];
    let others = [
        format!("0x{}", hex(block)),
        format!("RSA-SHA2-256(a (1).txt)= {}\n", hex(block)),
        format!("-----BEGIN SIGNATURE-----\n{base64}\n-----END SIGNATURE-----\n"),
    ];
    let mut forms = vec![block.to_vec(), [block, b"\r\n"].concat()];
    forms.extend(lines.iter().flat_map(|line| keepings(line)));
    forms.extend(others.map(String::into_bytes));
    forms
}

#[test]
fn each_setting_makes_a_round_trip() {
    let scratch = Scratch::with_key("key");
    let message = b"\0\xff\r\nbytes\n";
    for flags in ["", "--padding pkcs1", "--hash SHA-512 --mgf1-hash sha1 --label 00ff"] {
        let sealed = scratch.run(RSAKIT, &format!("encrypt -k key.pub {flags}"), message).bytes();
        assert_eq!(sealed.len(), 345);
        assert_eq!(
            scratch.run(RSAKIT, &format!("decrypt -k key {flags}"), &sealed).bytes(),
            message
        );
    }
    scratch.write("message", [7; 300_000]);
    for flags in ["", "--padding PKCS1", "--hash sha2-384"] {
        scratch.rsakit(&format!("sign -k key message -o sig --force {flags}")).bytes();
        let verify = format!("verify -k key.pub -s sig {flags}");
        assert_eq!(scratch.run(RSAKIT, &verify, &[7; 300_000]).text(), "the signature is good\n");
        says(scratch.run(RSAKIT, &verify, &[7; 299_999]).fails(1), &["another message"]);
    }
}

#[test]
fn a_file_is_encrypted_and_decrypted_in_place() {
    let scratch = Scratch::with_key("key");
    scratch.write("m", "hello");
    for flags in ["", "--jwe"] {
        scratch.rsakit(&format!("encrypt -k key m -o m --force {flags}")).bytes();
        assert!(scratch.read("m").len() > 340);
        scratch.rsakit("decrypt -k key m -o m --force").bytes();
        assert_eq!((scratch.read("m"), scratch.list(".").len()), (b"hello".into(), 3));
    }
}

#[test]
fn a_block_reads_the_same_in_every_form() {
    let scratch = Scratch::with_key("key");
    for form in forms(&BASE64_STANDARD.decode(sealed_hello('b')).unwrap()) {
        assert_eq!(scratch.run(RSAKIT, "decrypt -k key", &form).text(), "hello");
    }
    for form in forms(&scratch.rsakit("sign -k key -m -hello --padding pkcs1 --binary").bytes()) {
        scratch.run(RSAKIT, "verify -k key -s - -m -hello --padding pkcs1", &form).bytes();
    }
}

#[test]
fn a_jwe_reads_the_same_however_it_was_kept() {
    let scratch = Scratch::with_key("key");
    for length in [0, 500_000] {
        let message: Vec<u8> = (0..length).map(|i| i as u8).collect();
        let token = scratch.run(RSAKIT, "encrypt -k key.pub --jwe", &message).text();
        for form in keepings(token.trim()) {
            assert!(scratch.run(RSAKIT, "decrypt -k key", &form).bytes() == message);
        }
        let cut = scratch.run(RSAKIT, "decrypt -k key", &token.as_bytes()[..token.len() / 2]);
        says(cut.fails(2), &["not a valid JWE", "copied whole"]);
    }
}

#[test]
fn a_wrong_length_gets_both_lengths() {
    let scratch = Scratch::with_key("key");
    let cases = [
        (vec![0x80; 255], ["255 bytes", "256", "leading zero"]),
        (BASE64_STANDARD.encode([0x80; 255]).into(), ["255 bytes", "256", "leading zero"]),
        (BASE64_STANDARD.encode([0x80; 384]).into(), ["384 bytes", "256", "another key"]),
        // As long as a raw block, and yet text.
        (hex(&[0x80; 128]).into(), ["128 bytes", "256", "1024 bits"]),
        (hex(&[8; 256])[1..].into(), ["511 characters", "512", "leading zero"]),
        (vec![b'z'; 341], ["341 characters", "342", "copied whole"]),
        (vec![], ["standard input", "is empty", "hint"]),
        (b"Dear Bob, hello!".into(), ["standard input", "base64 or hex", "right file"]),
        (vec![0; 1 << 20], ["256 KiB or more", "256 bytes", "hint"]),
    ];
    for (input, words) in cases {
        for command in
            ["decrypt -k key", "decrypt -k key --padding pkcs1", "verify -k key -s - -m m"]
        {
            says(scratch.run(RSAKIT, command, &input).fails(2), &words);
        }
    }
}

#[test]
fn a_failed_decryption_says_one_thing_and_writes_nothing() {
    let scratch = Scratch::with_key("key");
    scratch.write("other", include_bytes!("../fixtures/foreign/same/pkcs8.pem"));
    scratch.rsakit("encrypt -k key -m m -o sealed").bytes();
    scratch.rsakit("encrypt -k key -m m -o token --jwe").bytes();
    scratch.write("high", [0xff; 256]);
    let before = scratch.list(".");
    let fails = |flags: &str| scratch.rsakit(&format!("decrypt -o out {flags}")).fails(1);
    let message = fails("-k other sealed");
    for flags in ["-k key high", "-k key sealed --hash sha1", "-k key sealed --label 00"] {
        assert_eq!(fails(flags), message);
    }
    says(message, &["error: decryption failed\n", "--hash", "--padding"]);
    says(fails("-k other token"), &["error: decryption failed\n"]);
    assert_eq!(scratch.list("."), before);
}

#[test]
fn bad_pkcs1_padding_gives_steady_noise_as_the_help_says() {
    let scratch = Scratch::with_key("key");
    let open = || scratch.run(RSAKIT, "decrypt -k key --padding pkcs1", &[1; 256]);
    assert_eq!(open().stderr, "");
    assert_eq!(open().bytes(), open().bytes());
    says(scratch.rsakit("decrypt --help").text(), &["noise"]);
}

#[test]
fn a_long_message_is_told_the_capacity() {
    let scratch = Scratch::with_key("key");
    for length in [191, 1 << 20] {
        scratch.write("long", vec![0; length]);
        assert_eq!(
            scratch.rsakit("encrypt -k key long").fails(2),
            format!(
                "error: the message is {length} bytes, but this 2048-bit key holds at most 190 with \
                OAEP and SHA-256\nhint: add --jwe to encrypt data of any usual size\n"
            )
        );
    }
    std::fs::File::create(scratch.path("huge")).unwrap().set_len((1 << 30) + 1).unwrap();
    says(scratch.rsakit("encrypt -k key --jwe huge").fails(2), &["1 GiB"]);
}

#[cfg(unix)]
#[test]
fn endless_input_meets_a_limit() {
    let scratch = Scratch::with_key("key");
    let endless = scratch.rsakit("encrypt -k key --padding pkcs1 /dev/zero");
    says(endless.fails(2), &["more than", "at most 245", "--jwe"]);
    says(scratch.rsakit("decrypt -k key /dev/zero").fails(2), &["256 KiB"]);
    says(scratch.rsakit("verify -k key -m m -s /dev/zero").fails(2), &["256 KiB"]);
}

#[cfg(unix)]
#[test]
fn a_decrypted_file_is_its_owner_s_alone() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::with_key("key");
    scratch.rsakit("encrypt -k key -m m -o sealed").bytes();
    scratch.rsakit("decrypt -k key sealed -o out").bytes();
    assert_eq!(scratch.path("out").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_bad_signature_is_told_its_likely_cause() {
    let scratch = Scratch::with_key("key");
    scratch.rsakit("sign -k key -m m -o sig --padding pkcs1 --hash sha512").bytes();
    says(scratch.rsakit("verify -k key -m m -s sig").fails(1), &["--padding pkcs1 --hash sha512"]);
    says(scratch.run(RSAKIT, "verify -k key -m m -s -", &[0; 256]).fails(1), &["another key"]);
}

#[test]
fn the_help_and_an_unknown_hash_list_the_hashes() {
    let (scratch, names) = (Scratch::new(), "sha1, sha224, sha256, sha384, sha512");
    says(scratch.rsakit("sign -k key --hash md5").fails(2), &[names]);
    let help = scratch.rsakit("sign --help").text();
    says(help.split_whitespace().collect::<Vec<_>>().join(" "), &[names]);
}

#[test]
fn flags_that_cannot_be_honoured_are_refused() {
    let scratch = Scratch::with_key("key");
    let cases = [
        ("encrypt -k key -m m --padding pkcs1 --label 00", "no label"),
        ("decrypt -k key --padding pkcs1 --hash sha1", "no hash"),
        ("encrypt -k key -m m --jwe --hash sha1", "--jwe always"),
        ("encrypt -k key -m m --label abc", "not hex"),
        ("verify -k key -s -", "standard input"),
        ("sign -k -", "standard input"),
        ("sign -k key.pub -m m", "private"),
        ("sign -k key -m m -o key --force", "destroy an input"),
        ("sign -k key missing", "cannot read missing"),
    ];
    for (command, words) in cases {
        says(scratch.rsakit(command).fails(2), &[words, "hint: "]);
    }
}
