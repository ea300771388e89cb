//! One file for each command: its arguments, and a `run` that carries it out.

pub mod keys;
pub mod messages;
pub mod numbers;
