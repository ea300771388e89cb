//! The ways to make a key other than the default: from a seed, and by FIPS 186-5's other methods.

pub(super) mod auxiliary;
#[cfg(feature = "internals")]
pub(crate) mod known_answers;
pub(super) mod method;
pub(super) mod pair;
pub(super) mod provable;
pub(super) mod seeded;
#[cfg(test)]
mod tests;
