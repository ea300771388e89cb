//! What key files add to the types of earlier layers.

#[cfg(feature = "audit")]
mod audit;
mod shortcuts;
mod traits;
