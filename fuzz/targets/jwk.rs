//! The JWK reader: the input is the rest of an object that is known to be a JWK.
#![no_main]

mod key_file;

libfuzzer_sys::fuzz_target!(|members: &[u8]| {
    key_file::check(&[br#"{"kty":"RSA","#, members].concat());
});
