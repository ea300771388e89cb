//! What version 0.1.0 wrote must open for ever. Add to these fixtures, and never remake them.

use crate::common::{RSAKIT, Scratch};
use base64::prelude::{BASE64_STANDARD, Engine};

const MESSAGE: &str = "stored data opens for ever";

fn with_key() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("key", include_bytes!("../fixtures/stored/key.pem"));
    scratch
}

#[test]
fn every_stored_ciphertext_opens_and_every_signature_verifies() {
    let scratch = with_key();
    scratch.write("message", MESSAGE);
    let rows: Vec<_> = include_str!("../fixtures/stored/messages.tsv").lines().collect();
    assert_eq!(rows.len(), 20);
    for (command, stored) in rows.into_iter().map(|row| row.split_once('\t').unwrap()) {
        let run =
            |rest| scratch.run(RSAKIT, &format!("{command} -k key {rest}"), stored.as_bytes());
        if command.starts_with("decrypt") {
            assert_eq!(run("").text(), MESSAGE, "{command}");
        } else {
            run("-s - message").bytes();
        }
    }
}

/// Two versions that differed here would together show which ciphertexts have bad padding.
/// The key has 266 bytes, a size at which the mask for the substitute's length is easily wrong.
#[test]
fn the_substitutes_for_bad_padding_stay_the_same() {
    let scratch = with_key();
    let opened = (0x81..=0x88)
        .map(|byte| scratch.run(RSAKIT, "decrypt -k key --padding pkcs1", &[byte; 266]).bytes())
        .map(|substitute| BASE64_STANDARD.encode(substitute));
    assert!(opened.eq(include_str!("../fixtures/stored/substitutes.txt").lines()));
}
