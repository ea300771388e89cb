//! A member or field with two values has two readings, and is refused in every format.

use rsakit::ErrorKind;
use rsakit::format::{Encoder, Format};
use rsakit::scheme::jwe;

use super::*;

#[track_caller]
fn refused(file: impl AsRef<[u8]>, field: &str) {
    let error = KeyFile::parse(file.as_ref()).unwrap_err();
    says(&error.to_string(), &format!("{field} twice"));
    assert_eq!(error.kind(), ErrorKind::Duplicate);
}

fn jwk_with(members: &str) -> String {
    jwk().to_string().replacen('{', &format!("{{{members},"), 1)
}

#[test]
fn a_set_with_two_lists_is_never_merged() {
    let [a, b] = ["a", "b"].map(|kid| jwk_with(&format!(r#""kid":"{kid}""#)));
    let set = format!(r#"{{"keys":[{a}],"keys":[{b}]}}"#);
    for file in [
        set.clone(),
        format!(r#"{{"keys": [{a}], "keys": []}}"#),
        format!(r#"{{"keys":[{a}],"note":"","keys":[{b}]}}"#),
        format!(r#"{{"keys":[{a}],"k\u0065ys":[{b}]}}"#),
        format!(r#"{{"jwks":{set}}}"#),
        Value::from(&*set).to_string(),
        BASE64_STANDARD.encode(&set),
    ] {
        refused(file, "\"keys\"");
    }
    let scratch = Scratch::new();
    scratch.write("set", &set);
    says(&scratch.rsakit("pubkey set --format jwks -o set --force").fails(2), "twice");
    assert_eq!(scratch.read("set"), set.as_bytes());
}

#[test]
fn a_jwk_with_a_member_twice_is_refused() {
    for (members, name) in [
        (r#""e":"Aw""#, "e"),
        (r#""d":null"#, "d"),
        (r#""\u006e":"DKE""#, "n"),
        (r#""kty":"EC""#, "kty"),
        (r#""use":"enc","use":"sig""#, "use"),
        (r#""kid":"a","kid":"b""#, "kid"),
        (r#""oth":[{"r":"Aw","r":"BQ"}]"#, "r"),
    ] {
        refused(jwk_with(members), &format!("{name:?}"));
    }
    assert_eq!(open(jwk_with(r#""kid":"a","kid":"a""#)).unwrap().key_id(), Some("a"));
}

#[test]
fn a_header_twice_is_refused() {
    let before = |file: &str, header: &str| {
        same(file).replacen(header, &format!("{header} other\n{header}"), 1)
    };
    for header in ["Encryption:", "Comment:", "Public-Lines:", "Argon2-Passes:", "Argon2-Salt:"] {
        refused(before("ppk3-argon2.ppk", header), header);
    }
    refused(before("rfc4716.pub", "Comment:"), "Comment:");
    let legacy = same("legacy-aes256.pem");
    let line = legacy.lines().find(|line| line.starts_with("DEK-Info:")).unwrap();
    let other = format!("{line}\nDEK-Info: DES-CBC,0000000000000000");
    assert!(KeyFile::parse(legacy.replace(line, &other).as_bytes()).is_err());
}

#[test]
fn an_element_or_a_named_number_twice_is_refused() {
    let written =
        |format| String::from_utf8(Encoder::new(format).private_key(&key()).unwrap().to_vec());
    refused(written(Format::Xml).unwrap().replace("<D>", "<P>AQAB</P><D>"), "<P>");
    refused(written(Format::Numbers).unwrap() + "modulus = 35", "n");
}

#[test]
fn a_bag_with_two_friendly_names_is_refused() {
    let oid = |end: &[u8]| der(6, &[b"\x2a\x86\x48\x86\xf7\x0d\x01", end]);
    let data =
        |bags: &[u8]| der(0x30, &[&oid(&[7, 1]), &der(0xa0, &[&der(4, &[&der(0x30, &[bags])])])]);
    let file = |names: &[u8]| {
        let name =
            |&letter: &u8| der(0x30, &[&oid(&[9, 20]), &der(0x31, &[&[0x1e, 2, 0, letter]])]);
        let names: Vec<u8> = names.iter().flat_map(name).collect();
        let key = der(0xa0, &[&unarmour(&same("pkcs8.pem"))]);
        let bag = der(0x30, &[&oid(&[12, 10, 1, 1]), &key, &der(0x31, &[&names])]);
        der(0x30, &[&[2, 1, 3], &data(&data(&bag))])
    };
    assert_eq!(open(file(b"a")).unwrap().comment(), Some("a"));
    refused(file(b"ab"), "a friendly name");
}

#[test]
fn a_jwe_with_a_member_twice_is_refused() {
    let token = jwe::encrypt(key().public_key(), b"m").unwrap();
    let header = r#" {"alg":"RSA1_5","alg":"RSA-OAEP-256","enc":"A256GCM"}"#;
    let token = BASE64_URL_SAFE_NO_PAD.encode(header) + &token[token.find('.').unwrap()..];
    assert_eq!(jwe::decrypt(&key(), token).unwrap_err().kind(), ErrorKind::Duplicate);
}
