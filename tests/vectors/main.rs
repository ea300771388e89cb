//! Published answers.

#[path = "../common/mod.rs"]
mod common;
mod core;
mod methods;
mod schemes;
