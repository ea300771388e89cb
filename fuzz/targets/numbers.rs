//! A number is refused with a reason, or is within the limit, reads back from its own digits, and
//! keeps its value inside a larger formula.
#![no_main]

#[allow(dead_code)]
#[path = "../../src/bin/rsakit/number/mod.rs"]
mod number;

libfuzzer_sys::fuzz_target!(|text: &str| match number::integer(text) {
    Ok(n) => {
        assert!(n.bits() <= 65536);
        match number::integer(&format!("1-({text})*2^2")) {
            Ok(larger) => assert_eq!(larger, 1 - &n * 4),
            Err(problem) => assert!(problem.cause.contains("past the limit")),
        }
        assert_eq!(number::integer(&format!("{n:#x}")), Ok(n));
    }
    Err(problem) => assert!(!problem.cause.is_empty() && !problem.hint.is_empty()),
});
