//! The command, as a user runs it.
#![cfg(feature = "cli")]

mod cases;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod exposure;
mod faults;
mod files;
mod hints;
mod keygen;
mod lessons;
mod limits;
mod lists;
mod message_interop;
mod messages;
mod methods;
mod mistakes;
mod numbers;
mod races;
mod saved_messages;
mod stored_messages;
mod terminal;
mod text;
mod unfit_keys;
mod verdicts;
mod windows;
