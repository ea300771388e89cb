//! Every text format, kept in every way: alone, and one way after another.

use super::*;

type Way = (&'static str, fn(&str) -> String);

fn json(text: &str) -> String {
    Value::from(text).to_string()
}

fn each_line(text: &str, before: &str, after: &str) -> String {
    text.lines().map(|line| format!("{before}{line}{after}\n")).collect()
}

fn wrap(text: &str, width: usize) -> String {
    let lines = text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap());
    lines.collect::<Vec<_>>().join("\n")
}

fn percent(text: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(escape).collect()
}

/// What editors do to a file.
const EDITS: [Way; 9] = [
    ("unchanged", |text| text.into()),
    ("CRLF", |text| text.replace('\n', "\r\n")),
    ("CR", |text| text.replace('\n', "\r")),
    ("BOM", |text| format!("\u{feff}{text}")),
    ("no final newline", |text| text.trim_end().into()),
    ("indented", |text| each_line(text, "  \t", "")),
    ("trailing spaces", |text| each_line(text, "", "  ")),
    ("double spaced", |text| each_line(text, "", "\n")),
    ("among prose", |text| format!("Hello,\n\nthe key {{as promised}}:\n{text}\nRegards\nIT\n")),
];

/// What carries a file's text somewhere else.
const CARRIERS: [Way; 18] = [
    ("escaped newlines", |text| text.replace('\n', "\\n")),
    ("newlines to spaces", |text| text.replace('\n', " ")),
    ("newlines gone", |text| text.replace('\n', "")),
    ("quoted", |text| format!("\"{text}\"")),
    ("variable", |text| format!("HOST=a\nexport KEY='{}'\nPORT=1\n", text.replace('\n', "\\n"))),
    ("JSON", |text| format!("{{\"type\": \"account\", \"private_key\": {}}}", json(text))),
    ("JSON twice", |text| json(&json(text))),
    ("JSON with escaped slashes", |text| json(text).replace('/', "\\/").replace('+', "\\u002B")),
    ("YAML block", |text| format!("tls:\n  key: |\n{}  port: 443\n", each_line(text, "    ", ""))),
    ("mail quote", |text| each_line(text, "> ", "")),
    ("XML", |text| format!("<key>{}</key>", text.replace('\n', "&#xA;").replace('"', "&quot;"))),
    ("URL", percent),
    ("no-break spaces", |text| text.replace(' ', "\u{a0}")),
    ("hex", |text| text.bytes().map(|byte| format!("{byte:02x}")).collect()),
    ("base64", |text| BASE64_STANDARD.encode(text)),
    ("wrapped base64", |text| wrap(&BASE64_STANDARD.encode(text), 76)),
    ("base64url", |text| BASE64_URL_SAFE_NO_PAD.encode(text)),
    ("Kubernetes", |text| {
        format!("data:\n  tls.key: {}\nkind: Secret\n", BASE64_STANDARD.encode(text))
    }),
];

fn text_files() -> impl Iterator<Item = (String, String)> {
    let files = files("foreign/same").into_iter();
    files.filter_map(|(name, bytes)| Some((name, String::from_utf8(bytes).ok()?)))
}

/// Collects the files that do not give the key, so that one run shows a whole kind of fault.
#[derive(Default)]
struct Misses(Vec<String>);

impl Misses {
    fn expect(&mut self, original: &Entry, kept: impl AsRef<[u8]>, how: String) {
        let facts = |entry: &Entry| (entry.public_key(), entry.is_private(), entry.warnings());
        match open(kept) {
            Ok(entry) if facts(&entry) == facts(original) => {}
            Ok(entry) => self.0.push(format!("{how}: {entry:?} {:?}", entry.warnings())),
            Err(error) => self.0.push(format!("{how}: {error}")),
        }
    }

    #[track_caller]
    fn none(self) {
        assert!(self.0.is_empty(), "{} missed:\n{}", self.0.len(), self.0.join("\n"));
    }
}

#[test]
fn any_edit_and_then_any_carrier() {
    let mut misses = Misses::default();
    // These differ from others only in their cipher.
    let is_repeat = |name: &str| ["3des", "cbc", "gcm", "scrypt"].iter().any(|s| name.contains(s));
    for (name, text) in
        text_files().filter(|(name, _)| !is_repeat(name)).step_by(common::sweep(4, 1))
    {
        let original = open(&text).unwrap();
        for (edit, change) in EDITS {
            for (carrier, carry) in [EDITS[0]].into_iter().chain(CARRIERS) {
                misses.expect(
                    &original,
                    carry(&change(&text)),
                    format!("{name}, {edit}, {carrier}"),
                );
            }
        }
    }
    misses.none();
}

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    let mut misses = Misses::default();
    for (name, text) in text_files() {
        let original = open(&text).unwrap();
        for mark in ["", "\u{feff}"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let windows = format!("{mark}{}", text.replace('\n', "\r\n"));
                let bytes: Vec<u8> = windows.encode_utf16().flat_map(order).collect();
                misses.expect(&original, BASE64_STANDARD.encode(&bytes), format!("{name} base64"));
                misses.expect(&original, bytes, name.clone());
            }
        }
    }
    misses.none();
}

#[test]
fn rewrapped_or_without_armour() {
    let mut misses = Misses::default();
    let armoured = text_files().filter(|(_, t)| t.starts_with("-----") && !t.contains(':'));
    for (name, text) in armoured.step_by(common::sweep(4, 1)) {
        let (original, bytes) = (open(&text).unwrap(), unarmour(&text));
        let (begin, end) = (text.lines().next().unwrap(), text.lines().last().unwrap());
        let body = BASE64_STANDARD.encode(&bytes);
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let mut forms = vec![
            ("binary", bytes.clone()),
            ("binary and a newline", [&bytes[..], b"\n"].concat()),
            ("wrapped hex", format!("key:\n{}\nend", wrap(&hex, 60)).into()),
            ("spaced hex", wrap(&hex, 2).replace('\n', " ").into()),
            ("hex", hex.into()),
            ("a log", each_line(&text, "web_1  | 12:00 ", "").into()),
            ("a diff", each_line(&text, "+", "").into()),
            ("paragraphs", each_line(&text, "<p>", "</p>").into()),
            ("visible CRs", each_line(&text, "", "^M").into()),
            ("unpadded base64url", BASE64_URL_SAFE_NO_PAD.encode(&bytes).into()),
            ("bare, in base64 again", BASE64_STANDARD.encode(&body).into()),
            ("no END line", format!("{begin}\n{body}\n").into()),
            ("no BEGIN line", format!("{body}\n{end}\n").into()),
            ("armoured twice", format!("{begin}\n{text}{end}\n").into()),
            (
                "base64 inside armour",
                format!("{begin}\n{}\n{end}", BASE64_STANDARD.encode(&text)).into(),
            ),
            ("dashes merged", text.replace("--", "\u{2014}").into()),
            ("source code", each_line(&text, "\"", "\\n\" +").into()),
        ];
        for width in [16, 61, 76, 10_000] {
            forms.push(("rewrapped", format!("{begin}\n{}\n{end}\n", wrap(&body, width)).into()));
            forms.push(("bare", wrap(&body, width).into()));
            forms.push((
                "bare, spaced",
                format!("KEY={}", wrap(&body, width).replace('\n', " ")).into(),
            ));
        }
        for (form, kept) in forms {
            misses.expect(&original, kept, format!("{name}, {form}"));
        }
    }
    let line = same("openssh.pub");
    misses.expect(&open(&line).unwrap(), wrap(&line, 72), "a wrapped line".into());
    misses.none();
}

#[test]
fn all_the_formats_in_one_file_are_all_found() {
    let texts: Vec<_> = text_files().map(|(_, text)| text).collect();
    let blocks = "-----BEGIN DH PARAMETERS-----\nMAYCARcCAQU=\n-----END DH PARAMETERS-----\n";
    for (carrier, carry) in [EDITS[0]].into_iter().chain(CARRIERS) {
        let file = KeyFile::parse(carry(&texts.join(blocks)).as_bytes()).unwrap();
        assert_eq!((file.entries().len(), file.skipped()), (texts.len(), &[][..]), "{carrier}");
    }
}

#[test]
fn a_web_form_in_either_direction() {
    let mut misses = Misses::default();
    for (name, text) in text_files() {
        misses.expect(&open(&text).unwrap(), percent(&text).replace("%20", "+"), name);
    }
    for name in ["pkcs8.pem", "pkcs1.pem", "openssh"] {
        misses.expect(&open(same(name)).unwrap(), same(name).replace('+', " "), name.into());
    }
    misses.none();
}
