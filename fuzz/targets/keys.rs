//! The detection and reading of every key format.
#![no_main]

mod key_file;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| key_file::check(bytes));
