//! Methods and traits for reading and writing files, on types that other modules define, such as
//! `PrivateKey::parse`. They are here because those modules must not depend on `format`.

#[cfg(feature = "audit")]
mod audit;
mod dh;
#[cfg(feature = "serde")]
mod serde;
mod shortcuts;
mod traits;
