//! `--legacy`: 3DES and SHA-1, for programs that refuse AES.

use rsakit::format::{Encoder, Format};

use super::*;

const PROTECTION: &str = "3DES-CBC, PKCS#12's function on SHA-1";

#[test]
fn both_commands_write_it() {
    let scratch = scratch();
    for command in
        ["keygen -b 512 --allow-weak --new-passphrase-file pass", "convert other --format pkcs12"]
    {
        let run = scratch.rsakit(&format!("{command} --legacy"));
        let (bytes, is_pkcs12) = (run.bytes(), command.contains("pkcs12"));
        let mut file = KeyFile::parse(&bytes).unwrap();
        file.unlock(if is_pkcs12 { b"" } else { PASSPHRASE }).unwrap();
        says(file.main_entry().unwrap().protection().unwrap(), PROTECTION);
        let sha1 = [6, 5, 0x2b, 14, 3, 2, 26];
        assert_eq!(bytes.windows(7).any(|window| window == sha1), is_pkcs12);
    }
}

#[test]
fn it_is_refused_where_it_would_do_nothing() {
    let scratch = scratch();
    for (command, words) in [
        ("keygen", "would have none"),
        ("keygen --format openssh --protect", "--format pkcs8 or pkcs12"),
        ("convert other", "would have none"),
        ("convert spki.pem", "would have none"),
        ("convert other --no-protect", "would have none"),
        ("convert other --format ppk --protect", "--format pkcs8 or pkcs12"),
    ] {
        says(&scratch.rsakit(&format!("{command} --legacy -o out")).fails(2), words);
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn no_byte_of_a_salt_is_fixed() {
    let (key, certificate) = (key(), scratch().rsakit("certificate -k pkcs8.pem a").bytes());
    let certificates = KeyFile::parse(&certificate).unwrap();
    let encoder = Encoder::new(Format::Pkcs12).certificates(&certificates).legacy_protection(true);
    // A salt is a string of 16 bytes, before the 2048 iterations of the empty passphrase.
    let is_salt = |bytes: &&[u8]| bytes.starts_with(&[4, 16]) && bytes.ends_with(&[2, 2, 8, 0]);
    let salts = |_| {
        let file = encoder.private_key(&key).unwrap();
        Vec::from_iter(file.windows(22).filter(is_salt).flat_map(|bytes| bytes[2..18].to_vec()))
    };
    let files: Vec<_> = (0..10).map(salts).collect();
    assert_eq!(files[0].len(), 3 * 16);
    assert!((0..3 * 16).all(|at| files.iter().any(|salts| salts[at] != files[0][at])));
    assert_eq!(std::collections::HashSet::<&[u8]>::from_iter(files[0].chunks(16)).len(), 3);
}

#[test]
fn the_stored_files_open() {
    let (files, expected) = (files("stored/legacy"), open(scratch().read("other")).unwrap());
    assert_eq!(files.len(), 2);
    for (name, bytes) in files {
        let entry = open(bytes).unwrap();
        says(entry.protection().unwrap(), PROTECTION);
        assert!(entry.private_key().unwrap() == expected.private_key().unwrap(), "{name}");
    }
}

#[test]
#[ignore = "needs openssl, keytool and a JDK"]
fn openssl_and_java_open_it() {
    let scratch = scratch();
    scratch.write("OpenKey.java", include_str!("../peers/OpenKey.java"));
    scratch.write("wide", "pässword 🔑\n");
    let output = shell(
        &scratch,
        "rsakit convert other --der --legacy --new-passphrase-file pass -o key.p8
        java OpenKey.java key.p8 'open sesame' | cmp - <(rsakit convert other --der)
        rsakit convert other --legacy --new-passphrase-file wide | openssl pkey -passin file:wide | cmp - other
        rsakit certificate -k other example.com -o site.crt
        rsakit convert key.p8 --passphrase-file pass --format pkcs12 --certificate site.crt --legacy -o site.pfx
        openssl pkcs12 -in site.pfx -passin file:pass -noenc -info 2>info | openssl pkey | cmp - other
        cat info; keytool -list -keystore site.pfx -storepass:file pass",
    );
    assert_eq!(output.matches("pbeWithSHA1And3-KeyTripleDES-CBC, Iteration 300000").count(), 2);
    says(&output, "MAC: sha1, Iteration 300000");
    says(&output, "PrivateKeyEntry");
}
