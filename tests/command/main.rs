//! The command, as a user runs it.
#![cfg(feature = "cli")]

mod check;
#[path = "../common/mod.rs"]
mod common;
mod keygen;
mod limits;
mod message_interop;
mod messages;
mod mistakes;
mod numbers;
mod stored_messages;
