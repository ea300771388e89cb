//! The commands that use a key on a message.

pub mod algorithm;
mod armor;
pub mod decrypt;
pub mod encrypt;
pub mod key;
mod message;
mod saved;
mod settings;
pub mod sign;
mod signed;
mod stream;
pub mod verify;
