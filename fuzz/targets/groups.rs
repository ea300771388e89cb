//! The reader of Diffie-Hellman parameters, and the check of those that are small enough.
#![no_main]

use rsakit::for_command::{Group, read_groups};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match read_groups(bytes) {
    Ok(found) if bytes.len() <= 200 => {
        let groups: Vec<Group> = found.into_iter().map(|(_, group)| group).collect();
        // None of this size is strong.
        assert!(Group::check_all(&groups, drop).iter().all(|report| report.summary.is_none()));
    }
    Ok(_) => {}
    Err(error) => assert!(error.hint().is_some(), "{error}"),
});
