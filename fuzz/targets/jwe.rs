//! A JWE is refused with a remedy, or holds a message that was really sent.
#![no_main]

use std::sync::LazyLock;

use rsakit::PrivateKey;
use rsakit::scheme::jwe;

static KEY: LazyLock<PrivateKey> = LazyLock::new(|| {
    PrivateKey::parse(include_bytes!("../../tests/fixtures/stored/key.pem")).expect("a key")
});

libfuzzer_sys::fuzz_target!(|token: &[u8]| match jwe::decrypt(&KEY, token) {
    Ok(message) => assert_eq!(*message, b"hello"),
    Err(error) => assert!(error.hint().is_some(), "{error}"),
});
