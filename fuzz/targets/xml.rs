//! The XML reader: the input is the rest of an `RSAKeyValue`.
#![no_main]

mod key_file;

libfuzzer_sys::fuzz_target!(|rest: &[u8]| key_file::check(&[b"<RSAKeyValue>", rest].concat()));
