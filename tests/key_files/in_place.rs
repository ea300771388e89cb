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
