//! The formats that name their numbers, and numbers that were meant as something else.

use rsakit::PublicKey;
use rsakit::format::{Encoder, Format};
use serde_json::json;

use super::*;

#[track_caller]
fn refused(file: impl AsRef<[u8]>, words: &str) {
    says(&open(file).unwrap_err().to_string(), words);
}

#[test]
fn a_jwk_of_misspelt_numbers_is_refused_by_name() {
    let n = key().public_key().modulus().clone();
    let encoded = |bytes: &[u8]| Value::from(BASE64_URL_SAFE_NO_PAD.encode(bytes));
    for (wrong, words) in [
        (json!(format!("{n:x}")), "in hex"),
        (json!(format!("0x{n:X}")), "in hex"),
        (json!(n.to_string()), "hex or decimal"),
        (json!({"type": "Buffer", "data": n.to_bytes_be()}), "not a number"),
        (encoded(&unarmour(&same("spki.pem"))), "a whole DER key"),
        (encoded(&unarmour(&same("pkcs1-public.pem"))), "a whole DER key"),
        (encoded(&unarmour(&same("certificate.pem"))), "a whole DER key"),
        (encoded(same("spki.pem").as_bytes()), "a whole PEM key"),
        (encoded(n.to_string().as_bytes()), "digits"),
        (json!(same("openssh.pub").split(' ').nth(1)), "SSH key"),
    ] {
        refused(json!({"n": wrong, "e": "AQAB"}).to_string(), words);
    }
    for (wrong, words) in [("NjU1Mzc", "digits as text"), ("010001", "hex"), ("QVFBQg", "text")] {
        refused(json!({"n": jwk()["n"], "e": wrong}).to_string(), words);
    }
    // 51 is the digit 3 too.
    assert!(open(json!({"n": jwk()["n"], "e": "Mw"}).to_string()).is_ok());
}

#[test]
fn any_set_of_numbers_that_fixes_the_key_is_read() {
    let all = numbers(&key());
    let [n, e, d, p, q] = &all[..] else { panic!("two primes") };
    for file in [
        format!("n = {n}\ne = {e}\nd = {d}\n"),
        format!("# mine\r\nP={p:#x}\r\nQ={q:#X}\r\nE={e:#x}\r\nc = 5\r\n"),
        format!("modulus: {n}\npublic_exponent: {e}\nq: '{q}'"),
        format!("p = {p}L; q = {q}n, e := {e};"),
    ] {
        let wide: Vec<u8> =
            format!("\u{feff}{file}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [file.as_bytes(), &wide] {
            assert_eq!(numbers(&PrivateKey::parse(bytes).unwrap()), all, "{file}");
        }
    }
    assert_eq!(format!("n={n}\ne={e}").parse(), Ok(PublicKey::from(key())));
    assert_eq!("p = 61\nq = 53\nr = 59\ne = 17".parse::<PrivateKey>().unwrap().primes().len(), 3);

    let digits = n.to_string();
    for (file, words) in [
        (format!("n = {}\n{}\ne = 3", &digits[..301], &digits[301..]), "line 2 has digits"),
        (format!("n = {n}\ne = 65,537"), "line 2 has digits"),
        (format!("n = {n:x}\ne = 3"), "its n is not in decimal"),
        (format!("n = {n:#x}\ne = 10001"), "without 0x"),
        (format!("n = {n}\ne = 2**16+1"), "its e is not"),
        (format!("n = {n}\nn = {p}\ne = 3"), "n twice"),
        (format!("n = {n}"), "no exponent"),
        (format!("n = {n}\np = {}\ne = {e}", p + 2u8), "does not divide"),
        (format!("n = {}\np = {p}\nq = {q}\ne = {e}", n + 2u8), "not the product"),
        (format!("n = {}\ne = 3", "7".repeat(5001)), "5000 digits"),
        ("for each of these\nn = 5\ne = 3".into(), "no key in a format"),
    ] {
        refused(file, words);
    }
}

#[test]
fn xml_is_read_however_it_is_laid_out_and_expands_nothing() {
    let xml = Encoder::new(Format::Xml).private_key(&key()).unwrap();
    let xml = str::from_utf8(&xml).unwrap();
    for file in [
        format!("<?xml version=\"1.0\"?>\r\n{}", xml.replace("><", ">\r\n  <")),
        xml.replace("</", "\n</ds:").replace("><", "><ds:").replace("<ds:/", "</"),
        xml.replace("<RSAKeyValue>", "<RSAParameters xmlns=\"a\"><!-- <P>AA==</P> -->")
            .replace("KeyValue", "Parameters"),
        xml.replace('<', "&lt;").replace('>', "&gt;"),
        xml.replace('+', "&#43;"),
        xml.replace("AQAB", " <![CDATA[AQAB]]>\n"),
        json!({"key": xml}).to_string(),
    ] {
        let found = open(&file).unwrap_or_else(|error| panic!("{file}: {error}"));
        assert_eq!(numbers(&found.private_key().unwrap()), numbers(&key()));
    }
    refused(
        format!("<!DOCTYPE a [<!ENTITY e \"AQAB\">]>{}", xml.replace("AQAB", "&e;")),
        "not a number",
    );
    refused(xml.replace("<D>", "<P>AQAB</P><D>"), "<P> twice");
    refused(xml.replace("AQAB", "AQ<b/>AB"), "not closed");
    refused(xml.replace("AQAB", "AQA"), "not a number");
    refused(xml.replace("AQAB", "<![CDATA[AQAB]]>AQAB"), "CDATA");
    refused(xml.replace("AQAB", "65537"), "hex or decimal");
    refused(&xml[..900], "cut short");
}

#[test]
fn keys_and_formats_pass_through_strings() {
    for format in [Format::Pkcs8, Format::JwkSet, Format::Ppk, Format::Numbers, Format::Request] {
        assert_eq!((format.name().parse(), format.to_string().parse()), (Ok(format), Ok(format)));
    }
    says("pgp".parse::<Format>().unwrap_err().hint().unwrap(), "pkcs12");
    assert_eq!(same("ppk3.ppk").parse(), Ok(key()));
}

#[test]
#[cfg(feature = "serde")]
fn keys_pass_through_serde() {
    let pair = (key(), PublicKey::from(key()));
    let value = serde_json::to_value(&pair).unwrap();
    assert_eq!(value, json!([same("pkcs8.pem"), same("spki.pem")]));
    assert_eq!(serde_json::from_str::<(PrivateKey, PublicKey)>(&value.to_string()).unwrap(), pair);
    let error = serde_json::from_value::<PrivateKey>(value[1].clone()).unwrap_err();
    says(&error.to_string(), "a private one is needed");
}

#[test]
fn other_slips_are_mended_or_named() {
    for name in ["pkcs8.pem", "spki.pem", "openssh", "certificate.pem"] {
        for mark in ["/n", "n", "/r/n"] {
            assert_eq!(
                open(same(name).replace('\n', mark)).unwrap().public_key(),
                Ok(key().into())
            );
        }
    }
    for name in ["ppk3.ppk", "ppk3-argon2.ppk"] {
        let fold = |line: &str| {
            format!("{}\n{}\n", &line[..line.len().min(60)], &line[line.len().min(60)..])
        };
        let entry = open(same(name).lines().map(fold).collect::<String>()).unwrap();
        assert_eq!((entry.private_key(), entry.warnings()), (Ok(key()), vec![]));
    }
    let zone: String = same("spki.pem")
        .lines()
        .filter(|line| !line.starts_with('-'))
        .map(|line| format!("\"{line}\" ; part\n"))
        .collect();
    assert!(open(format!("a IN TXT ( \"v=DKIM1; p=\"\n{zone})")).is_ok());
    refused(same("spki.pem").replace('+', " "), "each + in it became a space");
    refused(format!("Modulus={:X}\n", key().public_key().modulus()), "0x hex");

    let [n, d] = [0, 2].map(|i| der(2, &[&[0], &numbers(&key())[i].to_bytes_be()]));
    let zero = &[2, 1, 0][..];
    assert_eq!(PrivateKey::parse(&der(0x30, &[zero, &n, zero, &d, &zero.repeat(5)])), Ok(key()));
    refused(der(0x30, &[zero, &n, zero, &[2, 1, 5], &zero.repeat(5)]), "only n and d");
}
