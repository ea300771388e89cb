//! Telling the binary structures apart by their first bytes. Each states its own length.

use super::fault::Foreign;
use super::{Entry, asn1, ssh};
use crate::Result;

/// How many bytes [`Structure::of`] needs.
pub(super) const SIGNATURE_BYTES: usize = 24;

#[derive(Clone, Copy)]
pub(super) enum Structure {
    Der,
    SshPublic,
    SshPrivate,
    Foreign(Foreign),
}

impl Structure {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0xfe, 0xed, 0xfe, 0xed, ..] | [0xce, 0xce, 0xce, 0xce, 0, ..] => {
                Self::Foreign(Foreign::JavaKeyStore)
            }
            [6 | 7, 2, 0, 0, _, _, _, _, b'R', b'S', b'A', ..]
            | [b'R', b'S', b'A', b'1'..=b'3', _, _, 0, 0, ..]
            | [0x1e, 0xf1, 0xb5, 0xb0, ..] => Self::Foreign(Foreign::Microsoft),
            [0x3f, 0x6f, 0xf9, 0xeb, ..] => Self::Foreign(Foreign::SshCom),
            _ if start.starts_with(b"SSH PRIVATE KEY FILE") => Self::Foreign(Foreign::Ssh1),
            _ if start.starts_with(ssh::private::MAGIC) => Self::SshPrivate,
            _ if ssh::public::starts(start) => Self::SshPublic,
            _ if asn1::starts(start) => Self::Der,
            _ => return None,
        })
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

    /// The key in `bytes`, or `None` for DER that is something other than a key.
    pub(super) fn read(self, bytes: &[u8]) -> Option<Result<Entry>> {
        match self {
            Self::Der => asn1::read(bytes).transpose(),
            Self::SshPublic => Some(ssh::public::read(bytes)),
            Self::SshPrivate => Some(ssh::private::read(bytes)),
            Self::Foreign(foreign) => Some(Err(foreign.into())),
        }
    }
}
