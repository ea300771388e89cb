//! Telling the binary structures apart by their first bytes. Each states its own length.

use super::foreign::Foreign;
use super::model::entry::Found;
use super::{asn1, ssh};
use crate::Result;

/// How many bytes [`Structure::of`] needs.
pub(super) const SIGNATURE_BYTES: usize = 24;

#[derive(Clone, Copy)]
pub(super) enum Structure {
    Der,
    SshPublic,
    SshPrivate,
    Foreign(&'static Foreign),
}

impl Structure {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        if let Some(foreign) = Foreign::starting(start) {
            Some(Self::Foreign(foreign))
        } else if start.starts_with(ssh::private::MAGIC) {
            Some(Self::SshPrivate)
        } else if ssh::public::starts(start) {
            Some(Self::SshPublic)
        } else {
            asn1::starts(start).then_some(Self::Der)
        }
    }

    /// The structure's length as far as `start` tells it. More bytes may make it longer.
    pub(super) fn length(self, start: &[u8]) -> usize {
        match self {
            Self::Der => asn1::length(start),
            Self::SshPublic => ssh::public::length(start),
            Self::SshPrivate => ssh::private::length(start),
            Self::Foreign(_) => start.len(),
        }
    }

    /// The keys in `bytes`, which are none for DER that is something else.
    pub(super) fn read(self, bytes: &[u8]) -> Result<Vec<Found>> {
        match self {
            Self::Der => asn1::read(bytes),
            Self::SshPublic => Ok(vec![Ok(ssh::public::read(bytes)?)]),
            Self::SshPrivate => Ok(vec![Ok(ssh::private::read(bytes)?)]),
            Self::Foreign(foreign) => Err(foreign.error()),
        }
    }
}
