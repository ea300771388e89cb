//! Tells the binary forms of a key apart by their first bytes. Each form states its own length, so
//! several can follow one another, or stand in base64 with no END line.

use super::model::entry::Found;
use super::{asn1, foreign, ssh};
use crate::Result;

/// How many bytes [`Structure::of`] needs.
pub(super) const SIGNATURE_BYTES: usize = 24;

/// A binary form that a key may have.
#[derive(Clone, Copy)]
pub(super) enum Structure {
    Der,
    SshPublic,
    SshPrivate,
    Foreign,
}

impl Structure {
    /// The structure that begins with `start`, if any does.
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        if foreign::in_binary(start).is_some() {
            Some(Self::Foreign)
        } else if start.starts_with(ssh::private::MAGIC) {
            Some(Self::SshPrivate)
        } else if ssh::public::starts(start) {
            Some(Self::SshPublic)
        } else {
            asn1::starts(start).then_some(Self::Der)
        }
    }

    /// The structure's length in bytes, as far as `start` shows it. If `start` is not the whole
    /// structure, call this again with that many bytes, as they may show a greater length.
    pub(super) fn length(self, start: &[u8]) -> usize {
        match self {
            Self::Der => asn1::length(start),
            Self::SshPublic => ssh::public::length(start),
            Self::SshPrivate => ssh::private::length(start),
            Self::Foreign => start.len(),
        }
    }

    /// Reads the keys in `bytes`. The list is empty for DER that holds something other than keys.
    pub(super) fn read(self, bytes: &[u8]) -> Result<Vec<Found>> {
        match self {
            Self::Der => asn1::read(bytes),
            Self::SshPublic => Ok(vec![Ok(ssh::public::read(bytes)?)]),
            Self::SshPrivate => Ok(vec![Ok(ssh::private::read(bytes)?)]),
            Self::Foreign => foreign::in_binary(bytes).map_or(Ok(Vec::new()), Err),
        }
    }
}
