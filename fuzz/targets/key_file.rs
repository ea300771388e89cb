//! What must hold for any bytes given as a key file.

use rsakit::format::{Encoder, Entry, Format, KeyFile};
use rsakit::{PrivateKey, PublicKey};

/// How the fixtures are protected. Any other setting may rightly take seconds to unlock.
const CHEAP: [&str; 4] = ["with 2048 iterations", "with 1 rounds", "MD5", "PPK 2"];

/// The bytes are refused with a remedy, or every valid key in them can be written and read back.
pub fn check(bytes: &[u8]) {
    match KeyFile::parse(bytes) {
        Ok(mut file) => {
            let _ = (file.main_entry(), file.private_entry());
            file.entries_mut().iter_mut().for_each(check_entry);
        }
        Err(error) => assert!(error.hint().is_some(), "{error}"),
    }
}

fn check_entry(entry: &mut Entry) {
    if entry.protection().is_some_and(|how| CHEAP.iter().any(|cheap| how.contains(cheap))) {
        let _ = entry.unlock(b"open sesame");
    }
    let shown = [entry.comment().map(String::from), entry.restriction()].into_iter().flatten();
    assert!(!shown.chain(entry.warnings()).any(|text| text.contains(char::is_control)));
    let (public, private) = (entry.public_key(), entry.private_key());
    for format in [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk] {
        let encoder = Encoder::new(format).source(entry).drop_restriction(true);
        if let Ok(key) = &public {
            let read = PublicKey::parse(&encoder.public_key(key).expect("a file")).expect("a key");
            assert_eq!((read.modulus(), read.exponent()), (key.modulus(), key.exponent()));
        }
        // OpenSSH's format refuses a third prime.
        if let Some((key, Ok(file))) =
            private.iter().map(|key| (key, encoder.private_key(key))).next()
        {
            assert_eq!(PrivateKey::parse(&file).expect("a key").primes(), key.primes());
        }
    }
}
