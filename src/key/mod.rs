//! RSA keys: their types, generation, validation and the raw operation.

pub(crate) mod assemble;
#[cfg(feature = "audit")]
pub mod audit;
mod builder;
pub(crate) mod generate;
mod import;
pub(crate) mod methods;
pub(crate) mod operation;
pub(crate) mod private;
pub(crate) mod public;
mod recover;
#[cfg(feature = "formats")]
pub(crate) mod stored;
#[cfg(test)]
mod tests;
mod validate;

pub use crate::search::seed::SeedHash;
pub use builder::Builder;
pub use methods::method::Method;
pub use private::PrivateKey;
pub use public::PublicKey;
