//! PKCS#12, PKCS#7 and the older kinds of protection.

use aes_gcm::{AeadInOut, KeyInit};
use rsakit::ErrorKind;
use rsakit::format::Format;

use super::*;

fn bundle(name: &str) -> Vec<u8> {
    std::fs::read(fixtures("foreign/bundles").join(name)).unwrap()
}

/// The content of the value that starts `bytes`, and what follows it.
fn split(bytes: &[u8]) -> (&[u8], &[u8]) {
    let digits = if bytes[1] < 0x80 { 0 } else { usize::from(bytes[1] & 0x7f) };
    let length = bytes[2..2 + digits].iter().fold(0, |n, &byte| n << 8 | usize::from(byte));
    bytes[2 + digits..].split_at(if digits == 0 { bytes[1].into() } else { length })
}

/// As streaming writers have it: indefinite lengths, and long strings in pieces.
fn as_ber(mut bytes: &[u8], depth: usize) -> Vec<u8> {
    let mut ber = Vec::new();
    while let Some(&tag) = bytes.first() {
        let (content, rest) = split(bytes);
        let inside = match tag {
            0x30 | 0xa0 if depth > 0 => as_ber(content, depth - 1),
            4 if content.len() > 100 => content.chunks(100).flat_map(|it| der(4, &[it])).collect(),
            _ => Vec::new(),
        };
        let whole = &bytes[..bytes.len() - rest.len()];
        ber.extend(if inside.is_empty() {
            whole.into()
        } else {
            [&[tag | 0x20, 0x80], &inside[..], &[0, 0]].concat()
        });
        bytes = rest;
    }
    ber
}

#[test]
fn pkcs12_opens_as_each_tool_writes_it() {
    for (name, passphrase, entries) in [
        ("bundle.p12", "open sesame", 2),
        ("chain.pfx", "open sesame", 4),
        ("rc2.pfx", "open sesame", 2),
        ("no-mac.pfx", "open sesame", 2),
        ("only-mac.pfx", "open sesame", 2),
        ("unicode.pfx", "pä€🔑", 2),
        ("empty.pfx", "", 2),
    ] {
        let (der, ber) = (bundle(name), as_ber(&bundle(name), 3));
        let [text, ber_text] =
            [&der, &ber].map(|it| format!("pfx: {}\nnext: 1", BASE64_STANDARD.encode(it)));
        for bytes in [der, ber, text.into(), ber_text.into()] {
            let mut file = KeyFile::parse(&bytes).unwrap();
            assert_eq!(file.unlock(b"wrong").unwrap_err().kind(), ErrorKind::WrongPassphrase);
            file.unlock(passphrase.as_bytes()).unwrap();
            let entry = file.main_entry().unwrap();
            assert_eq!(numbers(&entry.private_key().unwrap()), numbers(&key()), "{name}");
            assert_eq!((entry.format(), file.entries().len()), (Format::Pkcs12, entries));
            assert_eq!(entry.comment(), (name != "bundle.p12").then_some("site"));
            assert_eq!(PrivateKey::parse(&bytes).is_ok(), passphrase.is_empty());
        }
    }
    for name in ["empty.pfx", "null.pfx"] {
        let run = scratch().rsakit(&format!("convert {name}"));
        says(&run.stderr, "passphrase is empty");
        assert_eq!(run.text(), same("pkcs8.pem"));
    }
}

#[test]
fn a_java_store_of_two_keys_needs_a_choice() {
    let (scratch, command) =
        (scratch(), "convert two-keys.pfx --passphrase-file pass --no-protect");
    says(&scratch.rsakit(command).fails(2), "\"other\"");
    for which in ["site", "CN=leaf"] {
        assert_eq!(
            scratch.rsakit(&format!("{command} --select {which}")).text(),
            same("pkcs8.pem")
        );
    }
}

#[test]
fn no_changed_byte_gets_past_the_mac() {
    let (original, mut dice) = (bundle("only-mac.pfx"), Dice::new(5));
    for _ in 0..200 {
        let mut bytes = original.clone();
        // The MAC's own settings are at the end, and the file's header at the start.
        bytes[30 + dice.below(original.len() - 160)] ^= 1 << dice.below(8);
        assert!(open(&bytes).is_err());
    }
    for tenths in 1..10 {
        says(
            &open(&original[..original.len() * tenths / 10]).unwrap_err().to_string(),
            "cut short",
        );
    }
}

/// A PKCS#12 file of these bags, with no MAC.
fn pfx(bags: &[u8]) -> Vec<u8> {
    let data = |content: &[u8]| {
        let oid = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01";
        der(0x30, &[oid, &der(0xa0, &[&der(4, &[&der(0x30, &[content])])])])
    };
    der(0x30, &[&[2, 1, 3], &data(&data(bags))])
}

fn bag(kind: u8, value: &[u8]) -> Vec<u8> {
    der(0x30, &[b"\x06\x0b\x2a\x86\x48\x86\xf7\x0d\x01\x0c\x0a\x01", &[kind], &der(0xa0, &[value])])
}

/// Protected PKCS#8 under PBKDF2 with SHA-1, the salt `salt`, and this cipher.
fn pbes2(iterations: u32, cipher: &[u8], sealed: &[u8]) -> Vec<u8> {
    let oid = |last: u8| [&b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x05"[..], &[last]].concat();
    let cost = der(0x30, &[&der(4, &[b"salt"]), &der(2, &[&iterations.to_be_bytes()])]);
    let steps = der(0x30, &[&der(0x30, &[&oid(12), &cost]), cipher]);
    der(0x30, &[&der(0x30, &[&oid(13), &steps]), &der(4, &[sealed])])
}

fn gcm(tag_length: &[u8]) -> Vec<u8> {
    let oid = b"\x06\x09\x60\x86\x48\x01\x65\x03\x04\x01\x06";
    der(0x30, &[oid, &der(0x30, &[&der(4, &[&[7; 12]]), tag_length])])
}

#[test]
fn pkcs12_is_taken_up_to_its_limits_and_no_further() {
    let mut bags = bag(1, &unarmour(&same("pkcs8.pem")));
    for _ in 1..8 {
        bags = bag(6, &der(0x30, &[&bags]));
    }
    assert_eq!(PrivateKey::parse(&pfx(&bags)), Ok(key()));
    says(&open(pfx(&bag(6, &der(0x30, &[&bags])))).unwrap_err().to_string(), "8 levels");

    let costly = |iterations| bag(2, &pbes2(iterations, &gcm(&[]), &[0; 32]));
    assert!(KeyFile::parse(&pfx(&costly(5_000_000).repeat(2))).is_ok());
    let error = KeyFile::parse(&pfx(&costly(5_000_001).repeat(2))).unwrap_err();
    says(&error.to_string(), "10 million iterations");
}

#[test]
fn gcm_has_the_tag_length_that_its_file_states() {
    let secret = pbkdf2::pbkdf2_hmac_array::<sha1::Sha1, 16>(PASSPHRASE, b"salt", 1);
    let plain = unarmour(&same("pkcs8.pem"));
    let (cipher, mut sealed) = (aes_gcm::Aes128Gcm::new(&secret.into()), plain.clone());
    let tag = cipher.encrypt_inout_detached(&[7; 12].into(), &[], (&mut sealed[..]).into());
    sealed.extend(tag.unwrap());
    for (stated, length) in [(&[][..], 12), (&[2, 1, 13], 13), (&[2, 1, 16], 16)] {
        for actual in 12..=16 {
            let file = pbes2(1, &gcm(stated), &sealed[..plain.len() + actual]);
            assert_eq!(open(file).is_ok(), actual == length);
        }
    }
    for stated in [4, 17] {
        assert_eq!(
            open(pbes2(1, &gcm(&[2, 1, stated]), &sealed)).unwrap_err().kind(),
            ErrorKind::Malformed
        );
    }
}

#[test]
fn the_padding_of_an_openssh_key_is_checked() {
    let encoder = rsakit::format::Encoder::new(Format::OpenSsh);
    let padded =
        ["a", "ab"].map(|comment| encoder.clone().comment(comment).private_key(&key()).unwrap());
    let padded = padded.map(|file| unarmour(str::from_utf8(&file).unwrap()));
    let mut bytes = padded.into_iter().find(|bytes| bytes.last() < Some(&8)).unwrap();
    *bytes.last_mut().unwrap() += 1;
    says(&open(bytes).unwrap_err().to_string(), "padding");
}

#[test]
fn pkcs7_gives_its_leaf() {
    let chain = bundle("chain.p7b");
    let armoured = |label| {
        format!(
            "-----BEGIN {label}-----\n{}\n-----END {label}-----\n",
            BASE64_STANDARD.encode(&chain)
        )
    };
    for file in [
        as_ber(&chain, 4),
        armoured("PKCS7").into(),
        armoured("CERTIFICATE").into(),
        chain.clone(),
        bundle("bundle.p7b"),
    ] {
        let entry = open(file).unwrap();
        assert_eq!((entry.public_key().unwrap(), entry.warnings()), (key().into(), vec![]));
    }
}

#[test]
fn weak_protection_is_read_with_a_warning() {
    let files = files("foreign/weak");
    assert_eq!(files.len(), 8);
    for (name, bytes) in files {
        let entry = open(&bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(numbers(&entry.private_key().unwrap()), numbers(&key()));
        says(&entry.warnings()[0], "protection is weak");
        let error = PrivateKey::parse_with_passphrase(&bytes, b"wrong").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongPassphrase, "{name}");
    }
}

#[test]
fn a_private_key_that_cannot_be_read_does_not_come_out_public() {
    let scratch = scratch();
    scratch.write("store", fault("java-two-passwords.p12"));
    let run = |command: &str, passphrase: &str| {
        scratch.write("pass", passphrase);
        scratch.rsakit(&format!("{command} --passphrase-file pass"))
    };
    let convert = "convert store --no-protect";
    says(&run(convert, "store123").fails(2), "the private key has a passphrase of its own");
    says(&run(convert, "secret123").fails(2), "the passphrase is wrong");
    says(&run(convert, "neither").fails(2), "the passphrase is wrong");
    run("pubkey store --select CN=leaf --format certificates -o own.crt", "store123").bytes();
    says(&run("match store own.crt", "store123").fails(2), "a passphrase of its own");

    scratch.write("cut", bundled("leaf.pem") + &same("pkcs8.pem")[..900]);
    says(&scratch.rsakit("convert cut").fails(2), "cut short");
    assert_eq!(scratch.rsakit("convert cut --select CN=leaf").text(), bundled("leaf.pem"));
}
