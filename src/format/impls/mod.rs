//! The methods and traits that read and write files, for the types of earlier layers.

#[cfg(feature = "audit")]
mod audit;
mod dh;
#[cfg(feature = "serde")]
mod serde;
mod shortcuts;
mod traits;
