//! The library, as a program calls it.

mod import;
mod jwe;
mod keygen;
mod layers;
mod numbers;
mod schemes;
