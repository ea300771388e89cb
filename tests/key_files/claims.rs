//! What `inspect` shows of a certificate.

use serde_json::json;

use super::*;

/// What is shown of an unsigned certificate with these dates and alternative names.
fn shown(dates: [&str; 2], names: &[(u8, &[u8])]) -> (String, Value) {
    let sequence = |parts: &[&[u8]]| der(0x30, parts);
    let name = |letter: u8| {
        [b"\x30\x0c\x31\x0a\x30\x08\x06\x03\x55\x04\x03\x0c\x01", &[letter][..]].concat()
    };
    let [start, end] =
        dates.map(|date| der(if date.len() < 15 { 0x17 } else { 0x18 }, &[date.as_bytes()]));
    let names: Vec<u8> = names.iter().flat_map(|(tag, bytes)| der(*tag, &[bytes])).collect();
    let extension =
        sequence(&[b"\x06\x03\x55\x1d\x11\x01\x01\xff", &der(4, &[&sequence(&[&names])])]);
    let body = sequence(&[
        b"\xa0\x03\x02\x01\x02\x02\x01\x01\x30\x00",
        &name(b'i'),
        &sequence(&[&start, &end]),
        &name(b's'),
        &unarmour(&same("spki.pem")),
        &der(0xa3, &[&sequence(&[&extension])]),
    ]);
    let scratch = Scratch::new();
    scratch.write("crt", sequence(&[&body, b"\x30\x00\x03\x01\x00"]));
    let (table, object) =
        (scratch.rsakit("inspect crt").text(), inspect(&scratch, "crt").remove(0));
    says(&table, FINGERPRINT);
    says(&table, "subject:         CN=s\nissuer:          CN=i\n");
    assert_eq!([&object["subject"], &object["issuer"]], ["CN=s", "CN=i"]);
    (table, object)
}

#[test]
fn the_dates_are_shown_with_whether_they_have_passed() {
    let (table, object) = shown(["500101000000Z", "000229120000Z"], &[]);
    says(&table, "1950-01-01T00:00:00Z\nnot after:       2000-02-29T12:00:00Z (expired)\n");
    assert_eq!(object["not_before"], "1950-01-01T00:00:00Z");
    assert_eq!(object["not_after"], "2000-02-29T12:00:00Z");
    let (table, _) = shown(["90000101000000Z", "99991231235959Z"], &[]);
    says(&table, "9000-01-01T00:00:00Z (not valid yet)\nnot after:       9999-12-31T23:59:59Z\n");
}

#[test]
fn an_odd_date_stops_nothing() {
    for odd in [
        "",
        "Z",
        "010229000000Z",
        "011301000000Z",
        "0101010000Z",
        "01010100é00Z",
        "20010101000000+0100",
    ] {
        let (table, object) = shown([odd, "491231235959Z"], &[]);
        says(&table, "not before:      cannot be read\n");
        assert_eq!(object["not_before"], Value::Null);
        assert_eq!(object["not_after"], "2049-12-31T23:59:59Z");
    }
}

#[test]
fn a_name_cannot_drive_the_terminal_or_pass_for_others() {
    let names: [(u8, &[u8]); 6] = [
        (0x82, b"a.example\0\x1b[2J\n\xc2\x9b"),
        (0x82, b"b.example, c.example"),
        (0xa0, b""),
        (0x87, &[1, 2, 3]),
        (0x87, &[192, 0, 2, 1]),
        (0x86, b"spiffe://d"),
    ];
    let (table, object) = shown(["", ""], &names);
    says(
        &table,
        r#" "a.example\0\u{1b}[2J\n\u{9b}", "b.example, c.example", 192.0.2.1, spiffe://d"#,
    );
    let all = ["a.example\0\x1b[2J\n\u{9b}", "b.example, c.example", "192.0.2.1", "spiffe://d"];
    assert_eq!(object["names"], json!(all));
}

#[test]
fn a_bare_key_has_none_of_it() {
    let object = inspect(&scratch(), "spki.pem").remove(0);
    for member in ["subject", "issuer", "names", "not_before", "not_after"] {
        assert_eq!(object.get(member), Some(&Value::Null));
    }
}
