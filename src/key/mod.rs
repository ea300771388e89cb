//! RSA keys: their types, generation, validation and the raw operation.

mod assemble;
#[cfg(feature = "audit")]
pub mod audit;
mod builder;
pub(crate) mod generate;
mod import;
mod operation;
pub(crate) mod private;
pub(crate) mod public;
mod recover;
mod seeded;
#[cfg(feature = "formats")]
pub(crate) mod stored;
mod validate;

pub use builder::Builder;
pub use private::PrivateKey;
pub use public::PublicKey;
