//! Key files.

mod pem;
mod text;
