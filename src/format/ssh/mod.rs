//! The SSH formats, which share one encoding of strings and integers.

pub(super) mod ppk;
pub(super) mod private;
pub(super) mod public;
mod wire;
