//! The limit on a JWE's length, and the errors that its parts share.

use std::fmt::Display;

use crate::{Error, ErrorKind, Result};

/// The size of the longest message: 1 GiB. A whole message is held in memory, so that no part of it
/// is released before its tag has been checked.
pub const MAX_MESSAGE_BYTES: usize = 1 << 30;

pub(super) fn check_length(length: usize) -> Result<()> {
    if length > MAX_MESSAGE_BYTES { Err(too_long(length)) } else { Ok(()) }
}

pub(super) fn too_long(length: usize) -> Error {
    let cause = format!("the message is {length} bytes, past the limit of 1 GiB for JWE");
    Error::new(ErrorKind::LimitExceeded, cause).with_hint("split it, and encrypt each part")
}

pub(super) fn malformed(fault: impl Display) -> Error {
    Error::new(ErrorKind::Malformed, format!("this is not a valid JWE: {fault}"))
        .with_hint("check that it was copied whole, with nothing added")
}
