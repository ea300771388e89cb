//! Runs the examples of the library's manual, with the crates that they hand keys to.
#![doc = include_str!("../../docs/library.md")]
