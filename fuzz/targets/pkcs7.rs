//! The PKCS#7 reader: the input is the content of a SignedData of indefinite length.
#![no_main]

mod key_file;

const START: &[u8] = b"\x30\x80\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";

libfuzzer_sys::fuzz_target!(|rest: &[u8]| key_file::check(&[START, rest, &[0, 0]].concat()));
