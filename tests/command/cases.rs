//! Samples of messages, ciphertexts, signatures and lists, made by other programs.

use std::path::Path;
use std::process::Command;

use crate::common::{RSAKIT, run};

const DECRYPT: &str = "decrypt -k key.pem";
const VERIFY: &str = "verify -k key.pub.pem --padding pkcs1 message.txt -s";
const MESSAGE: &str = "hello, world\n";

/// The command before the file's name, the file, and then the exit status, the output, and words
/// on standard error.
const ROWS: [(&str, &str, i32, &str, &str); 25] = [
    ("prime test <", "spaces.txt", 2, "", "write '1000003'"),
    ("prime test <", "commas.txt", 2, "", "may group digits or separate"),
    ("prime test <", "rounded.txt", 2, "", "looks rounded"),
    ("prime test <", "expression.txt", 2, "", "the space before"),
    ("prime test <", "header.csv", 0, "97: prime\n101: prime\n", ""),
    ("prime test <", "quoted.csv", 0, "97: prime\n1000003: prime\n", ""),
    ("prime test <", "point-zero.csv", 0, "97: prime\n101: prime\n", ""),
    ("prime test <", "trailing-comma.csv", 0, "97: prime\n101: prime\n", ""),
    (DECRYPT, "a128cbc.jwe", 0, MESSAGE, ""),
    (DECRYPT, "a256cbc.jwe", 0, MESSAGE, ""),
    (DECRYPT, "blocks.b64", 2, "", "3 blocks joined"),
    (DECRYPT, "blocks-lines.b64", 2, "", "3 blocks joined"),
    (DECRYPT, "plus-to-space.b64", 0, MESSAGE, ""),
    (DECRYPT, "percent.b64", 0, MESSAGE, ""),
    (DECRYPT, "json-escaped.b64", 0, MESSAGE, ""),
    (DECRYPT, "bytes-literal.txt", 0, MESSAGE, ""),
    (DECRYPT, "powershell.bin", 2, "", "UTF-16"),
    ("decrypt -k key.pem --padding pkcs1", "password-data.json", 0, MESSAGE, ""),
    ("decrypt -k key.pub.pem", "private-encrypted.bin", 2, "", "sign and verify"),
    ("verify -k key.pub.pem --padding pkcs1 -s pkcs1.sig", "message.sha256", 1, "", "--digest"),
    (VERIFY, "no-digestinfo.sig", 1, "", "no hash"),
    (VERIFY, "md5.sig", 1, "", "MD5"),
    (VERIFY, "reversed.sig", 1, "", "damaged"),
    (VERIFY, "sshsig.sig", 2, "", "ssh-keygen -Y verify"),
    (VERIFY, "rs256.jwt", 2, "", "JWT"),
];

#[test]
fn each_sample_gets_its_right_result() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases");
    let read = |name: &str| std::fs::read(cases.join(name)).unwrap();
    let rsakit = |line: &str| {
        let (arguments, input) =
            line.split_once(" < ").map_or((line, Vec::new()), |(start, file)| (start, read(file)));
        run(Command::new(RSAKIT).current_dir(&cases).args(arguments.split(' ')), &input)
    };
    for (command, file, status, output, words) in ROWS {
        let run = rsakit(&format!("{command} {file}"));
        let found = (run.status, &*String::from_utf8_lossy(&run.stdout), run.stderr.is_empty());
        assert_eq!(found, (Some(status), output, words.is_empty()), "{file}: {}", run.stderr);
        assert!(run.stderr.contains(words), "{file}: {}", run.stderr);
    }
    let digest: String = read("message.sha256").iter().map(|byte| format!("{byte:02x}")).collect();
    let flags = format!("-k key.pem --padding pkcs1 --digest {digest}");
    assert_eq!(rsakit(&format!("sign {flags} --binary")).bytes(), read("pkcs1.sig"));
    rsakit(&format!("verify {flags} -s pkcs1.sig")).bytes();
}
