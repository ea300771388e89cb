//! A number is refused with a reason, or is within the limit and reads back from its own digits.
#![no_main]

#[allow(dead_code)]
#[path = "../../src/bin/rsakit/number.rs"]
mod number;

libfuzzer_sys::fuzz_target!(|text: &str| match number::integer(text) {
    Ok(n) => {
        assert!(n.bits() <= 65536);
        assert_eq!(number::integer(&format!("{n:#x}")), Ok(n));
    }
    Err(problem) => assert!(problem.contains("; ")),
});
