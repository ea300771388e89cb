//! The reader of named numbers: the input is the lines after the exponent.
#![no_main]

mod key_file;

libfuzzer_sys::fuzz_target!(|rest: &[u8]| key_file::check(&[b"e = 65537\n", rest].concat()));
