//! A number is refused with a reason, or is within the limit, reads back from its own digits, and
//! keeps its value inside a larger formula.
#![no_main]

#[allow(dead_code)]
#[path = "../../src/bin/rsakit/number/mod.rs"]
mod number;

/// The part of the command's failures that its reader of numbers uses.
mod failure {
    pub type Outcome<T = ()> = Result<T, Failure>;

    #[derive(Debug, PartialEq)]
    pub struct Failure {
        pub cause: String,
        pub hint: String,
    }

    impl Failure {
        pub fn new(cause: impl Into<String>, hint: impl Into<String>) -> Self {
            Self { cause: cause.into(), hint: hint.into() }
        }
    }

    impl std::fmt::Display for Failure {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "{}; {}", self.cause, self.hint)
        }
    }
}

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
