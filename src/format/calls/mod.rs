//! What key files add to the types of earlier layers.

#[cfg(feature = "audit")]
mod audit;
#[cfg(feature = "serde")]
mod serde;
mod shortcuts;
mod traits;
