//! Auditing a key as its file holds it.

use crate::Result;
use crate::audit::{Audit, Finding, Kind};
use crate::format::Entry;
use crate::format::fault::passphrase_required;

impl Audit<'_> {
    /// Adds a key with its numbers exactly as they are in its file, even if they do not make a
    /// valid key. If the key is locked, only its public half is checked.
    ///
    /// # Errors
    ///
    /// If the key is locked, and its format hides the public half too.
    pub fn add_entry(&mut self, entry: &Entry) -> Result<()> {
        let stored = entry.stored().ok_or_else(passphrase_required)?.clone();
        let finding = entry.contradiction().map(|text| Finding::invalid(Kind::Certificate, text));
        self.add_stored(stored, finding);
        Ok(())
    }
}
