//! The reader of Diffie-Hellman parameters, and the check of those that are small enough.
#![no_main]

use rsakit::key::audit::{Audit, Group};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match Group::parse_all(bytes) {
    Ok(groups) if bytes.len() <= 200 => {
        // None of this size is strong.
        assert!(Audit::new().check_groups(&groups).iter().all(|it| !it.findings.is_empty()));
    }
    Ok(_) => {}
    Err(error) => assert!(error.hint().is_some(), "{error}"),
});
