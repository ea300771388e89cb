//! The formats that give each number a name, and so have no length or shape to show a mistake.

pub(super) mod jwk;
pub(crate) mod lines;
mod mistakes;
pub(super) mod xml;
