//! The limits on how many things a file may hold. They apply while a list is read, so that a file
//! past them is refused before it has taken much memory.

use super::fault::past_limit;
use super::model::entry::Found;
use crate::Result;

/// More than the largest file holds of 2048-bit keys.
const MAX_KEYS: usize = 250_000;

/// The fewest bytes of a file that a real key takes. A certificate, a passphrase and each member of
/// a JWK add to that. Once read, each needs at most about ten times as much memory.
const KEY_BYTES: usize = 64;
const CERTIFICATE_BYTES: usize = 128;
const PROTECTION_BYTES: usize = 128;
const MEMBER_BYTES: usize = 16;

/// How far a file may fall short of those sizes in all. It allows for thousands of toy keys.
const SLACK_BYTES: usize = 1 << 20;

/// A running count of what has been found in a file, or in a container inside it.
#[derive(Default)]
pub(super) struct Tally {
    keys: usize,
    /// The fewest bytes that could hold it all, if it were real.
    least_bytes: usize,
}

impl Tally {
    /// Counts `found`, which ends `bytes_read` bytes into the file or container. It refuses too many
    /// keys, and a long list of things that are too small to be real.
    pub(super) fn add(&mut self, found: &Found, bytes_read: usize) -> Result<()> {
        self.keys += 1;
        self.least_bytes += least_bytes(found);
        if self.keys > MAX_KEYS {
            Err(past_limit(format_args!("{MAX_KEYS} keys"), "split it"))
        } else if self.least_bytes > bytes_read + SLACK_BYTES {
            let limit = "a few thousand keys or certificates that are too small to be real";
            Err(past_limit(limit, "check that this is the key's file"))
        } else {
            Ok(())
        }
    }
}

fn least_bytes(found: &Found) -> usize {
    let beside_key = match found {
        Ok(entry) => {
            entry.notes.certificates.len() * CERTIFICATE_BYTES
                + usize::from(entry.is_locked()) * PROTECTION_BYTES
                + entry.notes.labels.as_ref().map_or(0, |labels| labels.len() * MEMBER_BYTES)
        }
        Err(skipped) => usize::from(skipped.certificate.is_some()) * CERTIFICATE_BYTES,
    };
    KEY_BYTES + beside_key
}
