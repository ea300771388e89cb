//! One file for each command: its arguments, and a `run` that carries it out.

pub mod certificates;
pub mod completions;
pub mod keys;
pub mod man;
pub mod messages;
pub mod numbers;
