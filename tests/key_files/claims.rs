//! What `inspect` shows of a certificate.

use serde_json::json;

use super::*;

/// A certificate with a signature of no bytes, whose fields may be anything.
pub(super) struct Unsigned {
    pub(super) serial: Vec<u8>,
    pub(super) subject: Vec<u8>,
    pub(super) dates: [&'static str; 2],
    pub(super) key: Vec<u8>,
    /// The tag and the content of each alternative name.
    pub(super) names: Vec<(u8, Vec<u8>)>,
    /// How many times it has the extension for those names.
    pub(super) lists: usize,
    pub(super) signs_certificates: bool,
}

const CN: &[u8] = b"\x55\x04\x03";

/// A value in strict DER.
fn strict(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let digits = content.len().to_be_bytes();
    let digits = &digits[content.len().leading_zeros() as usize / 8..];
    match content.len() {
        short @ ..0x80 => [&[tag, short as u8], &content[..]].concat(),
        _ => [&[tag, 0x80 + digits.len() as u8], digits, &content].concat(),
    }
}

impl Default for Unsigned {
    fn default() -> Self {
        Self {
            serial: vec![1],
            subject: Self::name(&[(CN, 0x0c, b"s")]),
            dates: ["000101000000Z", "99991231235959Z"],
            key: unarmour(&same("spki.pem")),
            names: Vec::new(),
            lists: 1,
            signs_certificates: false,
        }
    }
}

impl Unsigned {
    /// A name from the identifier, the tag and the value of each part.
    pub(super) fn name(parts: &[(&[u8], u8, &[u8])]) -> Vec<u8> {
        let part = |&(oid, tag, value): &(&[u8], u8, &[u8])| {
            strict(0x31, &[&strict(0x30, &[&strict(6, &[oid]), &strict(tag, &[value])])])
        };
        strict(0x30, &[&parts.iter().flat_map(part).collect::<Vec<_>>()])
    }

    pub(super) fn der(&self) -> Vec<u8> {
        let sequence = |parts: &[&[u8]]| strict(0x30, parts);
        let date =
            |date: &str| strict(if date.len() < 15 { 0x17 } else { 0x18 }, &[date.as_bytes()]);
        let names =
            Vec::from_iter(self.names.iter().flat_map(|(tag, bytes)| strict(*tag, &[bytes])));
        let names = strict(4, &[&sequence(&[&names])]);
        let mut extensions =
            sequence(&[b"\x06\x03\x55\x1d\x11\x01\x01\xff", &names]).repeat(self.lists);
        if self.signs_certificates {
            extensions.extend(b"\x30\x0b\x06\x03\x55\x1d\x0f\x04\x04\x03\x02\x02\x04");
        }
        let algorithm = b"\x30\x0b\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0b";
        let body = sequence(&[
            b"\xa0\x03\x02\x01\x02",
            &strict(2, &[&self.serial]),
            algorithm,
            &Self::name(&[(CN, 0x0c, b"i")]),
            &sequence(&[&date(self.dates[0]), &date(self.dates[1])]),
            &self.subject,
            &self.key,
            &strict(0xa3, &[&sequence(&[&extensions])]),
        ]);
        sequence(&[&body, algorithm, b"\x03\x01\x00"])
    }
}

/// What is shown of a certificate with these dates and alternative names.
fn shown(dates: [&'static str; 2], names: &[(u8, &[u8])]) -> (String, Value) {
    let (scratch, names) =
        (Scratch::new(), names.iter().map(|&(tag, it)| (tag, it.into())).collect());
    scratch.write("crt", Unsigned { dates, names, ..Unsigned::default() }.der());
    let (table, object) =
        (scratch.rsakit("inspect crt").text(), inspect(&scratch, "crt").remove(0));
    assert_eq!(object["fingerprints"]["ssh"], FINGERPRINT);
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
fn a_subject_cannot_pass_for_another_and_is_read_back() {
    let scratch = scratch();
    let subject_of = |parts: &[(&[u8], u8, &[u8])]| {
        scratch
            .write("crt", Unsigned { subject: Unsigned::name(parts), ..Unsigned::default() }.der());
        inspect(&scratch, "crt")[0]["subject"].as_str().unwrap().to_owned()
    };
    let cases: [(&[u8], u8, &[u8], &str); 15] = [
        (CN, 0x1e, b"\0M\0\xfc\0l\0l\0e\0r", "CN=Müller"),
        (CN, 0x14, b"M\xfcller", "CN=Müller"),
        (CN, 0x13, b"*.example.com", "CN=*.example.com"),
        (CN, 0x0c, "O'Néill भारत".as_bytes(), "CN=O'Néill भारत"),
        (CN, 0x0c, "bank.example\u{202e}".as_bytes(), r"CN=bank.example\e2\80\ae"),
        (CN, 0x0c, "a\u{200b}\u{a0}\u{fe0f}\n".as_bytes(), r"CN=a\e2\80\8b\c2\a0\ef\b8\8f\0a"),
        (CN, 0x0c, b"a ", r"CN=a\20"),
        (CN, 0x0c, b" ", r"CN=\20"),
        (CN, 0x0c, b"a\\", r"CN=a\\"),
        (CN, 0x0c, b"a,O=b", r"CN=a\,O=b"),
        (CN, 0x0c, b"a/O=b", r"CN=a\2fO=b"),
        (CN, 0x02, b"\x07", "2.5.4.3=#020107"),
        (b"\x55\x04\x61", 0x0c, b"X", "organizationIdentifier=X"),
        (b"\x55\x04\x0f", 0x0c, b"X", "BUSINESSCATEGORY=X"),
        (b"\x2a\x03\x04", 0x0c, b"#X", r"1.2.3.4=\#X"),
    ];
    for (oid, tag, value, expected) in cases {
        assert_eq!(subject_of(&[(oid, tag, value)]), expected);
        let mut request = scratch.command(common::RSAKIT);
        request.args(["request", "-k", "other", "--subject", expected]);
        scratch.write("csr", common::run(&mut request, b"").text());
        assert_eq!(inspect(&scratch, "csr")[0]["subject"], expected);
    }

    let (ok, uuid) =
        ((&b"\x55\x04\x0a"[..], 0x0c, &b"ok"[..]), [&[0x69][..], &[0x81; 18], &[1]].concat());
    assert_eq!(subject_of(&[ok, (CN, 0x1c, b"\0\0\0x")]), "2.5.4.3=#1c0400000078,O=ok");
    assert_eq!(subject_of(&[ok, (CN, 0x0c, b"\xff")]), "2.5.4.3=#0c01ff,O=ok");
    assert_eq!(
        subject_of(&[(&uuid, 0x0c, b"a"), ok]),
        format!("O=ok,#061469{}010c0161", "81".repeat(18))
    );
}

#[test]
fn the_serial_number_and_the_thumbprints_replace_the_fingerprints_of_the_key() {
    let scratch = scratch();
    scratch.write("crt", include_bytes!("../fixtures/stored/certificates/site.crt"));
    // As `openssl x509 -serial -fingerprint` gives them.
    let (serial, sha1) =
        ("5986b4d061aec6aa81bf03ea83ad17a0", "2a58fe0f5d31c2d5584cc4d0524334fcaee20937");
    let sha256 = "02665434e685a5e00bad76fefdcd718ef0078df9cfd09b7656242c423373f344";
    let object = inspect(&scratch, "crt").remove(0);
    assert_eq!(object["serial"], serial);
    assert_eq!(object["thumbprints"], json!({"sha1": sha1, "sha256": sha256}));
    let [table, of_key] = ["inspect crt", "inspect other"].map(|line| scratch.rsakit(line).text());
    [serial, sha1, sha256, "SPKI SHA-256"].iter().for_each(|words| says(&table, words));
    for row in ["SSH", "JWK", "GitHub", "EC2"] {
        assert!(!table.contains(row) && of_key.contains(row));
    }
    for (serial, shown) in [(vec![0], "00"), (vec![0, 0x80], "80"), (vec![1; 30], &"01".repeat(30))]
    {
        scratch.write("crt", Unsigned { serial, ..Unsigned::default() }.der());
        assert_eq!(inspect(&scratch, "crt")[0]["serial"], shown);
    }
}

#[test]
fn the_library_gives_each_date_in_seconds() {
    let dates = ["500101000000Z", "24000301000001Z"];
    let file = KeyFile::parse(&Unsigned { dates, ..Unsigned::default() }.der()).unwrap();
    let certificate = file.entries()[0].certificates().next().unwrap();
    let span = [certificate.not_before(), certificate.not_after()];
    assert_eq!(span.map(|date| date.unwrap().unix_time()), [-631_152_000, 13_574_649_601]);
}

#[test]
fn a_certificate_of_over_a_mebibyte_is_refused() {
    let parse = |count| {
        KeyFile::parse(
            &Unsigned { names: vec![(0x82, Vec::new()); count], ..Unsigned::default() }.der(),
        )
    };
    assert!(parse(500_000).is_ok());
    assert_eq!(parse(530_000).unwrap_err().kind(), rsakit::ErrorKind::LimitExceeded);
}

#[test]
fn a_bare_key_has_none_of_it() {
    let object = inspect(&scratch(), "spki.pem").remove(0);
    for member in ["subject", "issuer", "names", "not_before", "not_after", "serial", "thumbprints"]
    {
        assert_eq!(object.get(member), Some(&Value::Null));
    }
}
