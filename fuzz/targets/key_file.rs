//! What must hold for any bytes given as a key file.

use rsakit::PrivateKey;
use rsakit::format::{Encoder, Entry, Format, KeyFile};

/// How the fixtures are protected. Any other setting may rightly take seconds to unlock.
const CHEAP: [&str; 4] = ["with 2048 iterations", "with 1 rounds", "round of MD5", "PPK 2"];

/// The bytes are refused with a remedy, or every valid key in them can be written and read back.
pub fn check(bytes: &[u8]) {
    match KeyFile::parse(bytes) {
        Ok(mut file) => {
            // From the end, as a PKCS#12 file makes way for all that it holds.
            for i in (0..file.entries().len()).rev() {
                let how = file.entries()[i].protection().unwrap_or_default();
                if CHEAP.iter().any(|cheap| how.contains(cheap)) {
                    let _ = file.unlock_entry(i, b"open sesame");
                }
            }
            let _ = (file.main_entry(), file.private_entry(), file.subject_entries());
            let _ = (file.select("1"), file.mismatches());
            file.entries().iter().for_each(check_entry);
        }
        Err(error) => assert!(error.hint().is_some(), "{error}"),
    }
}

fn check_entry(entry: &Entry) {
    let shown = [entry.comment().map(String::from), entry.restriction(), entry.subject()]
        .into_iter()
        .flatten();
    assert!(!shown.chain(entry.warnings()).any(|text| text.contains(char::is_control)));
    let (public, private) = (entry.public_key(), entry.private_key());
    use Format::{Jwk, JwkSet, OpenSsh, Pkcs1, Pkcs8, Ppk, Xml};
    for format in [Pkcs8, Pkcs1, OpenSsh, Jwk, JwkSet, Ppk, Xml] {
        let encoder = Encoder::new(format).source(entry).drop_restriction(true);
        if let Ok(key) = &public {
            // The line may be revoked, or have a comment that looks like a damaged key.
            let file = KeyFile::parse(&encoder.public_key(key).expect("a file"));
            match file.and_then(|file| file.entries()[0].public_key()) {
                Ok(read) => assert_eq!(read, *key),
                // A made-up modulus may be text, or a safe prime, which some readers refuse.
                Err(error) => assert!(error.to_string().contains("not a usable key"), "{error}"),
            }
        }
        // Some formats refuse a third prime.
        if let Some((key, Ok(file))) =
            private.iter().map(|key| (key, encoder.private_key(key))).next()
        {
            assert_eq!(PrivateKey::parse(&file).expect("a key").primes(), key.primes());
        }
    }
}
