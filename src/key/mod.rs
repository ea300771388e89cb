//! RSA keys: their types, generation, validation and the raw operation.

mod assemble;
#[cfg(feature = "audit")]
pub mod audit;
mod auxiliary;
mod builder;
pub(crate) mod generate;
mod import;
#[cfg(feature = "internals")]
pub(crate) mod known_answers;
mod method;
mod operation;
mod pair;
pub(crate) mod private;
mod provable;
pub(crate) mod public;
mod recover;
mod seeded;
#[cfg(feature = "formats")]
pub(crate) mod stored;
mod validate;

pub use crate::prime::search::seed::SeedHash;
pub use builder::Builder;
pub use method::Method;
pub use private::PrivateKey;
pub use public::PublicKey;
