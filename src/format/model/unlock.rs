//! Entries under a passphrase, and opening them.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::entry::{Entry, Found, Seal, mark_all};
use crate::Result;
use crate::format::Format;
use crate::format::fault::damaged;
use crate::format::protection::lock::Lock;
use crate::key::stored::Stored;
use crate::secret::secrecy::wiping_stack;

impl Entry {
    /// A protected key, with its public half if the format leaves that in the clear. `read` is as
    /// for [`Lock::open`].
    pub(in crate::format) fn locked(
        format: Format,
        public: Option<Stored>,
        lock: Lock,
        read: impl Fn(&[u8], &[u8]) -> Result<Option<Self>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        let mut entry = Self::new(format, public);
        entry.note_protection(&lock);
        let (identity, cost) = (Sha256::digest(&lock.sealed).into(), lock.kdf.cost());
        let open = move |passphrase: &[u8]| Ok(vec![Ok(lock.open(passphrase, &read)?)]);
        Self { seal: Some(Box::new(Seal { open: Arc::new(open), identity, cost })), ..entry }
    }

    /// One locked entry for a whole PKCS#12 file, `bytes`. Unlocking replaces it with what `open`
    /// returns.
    pub(in crate::format) fn sealed(
        format: Format,
        protection: String,
        bytes: &[u8],
        cost: u64,
        open: impl Fn(&[u8]) -> Result<Vec<Found>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        let seal = Seal { open: Arc::new(open), identity: Sha256::digest(bytes).into(), cost };
        Self { protection: Some(protection), seal: Some(Box::new(seal)), ..Self::new(format, None) }
    }

    pub(in crate::format) fn note_protection(&mut self, lock: &Lock) {
        (self.protection, self.kdf) = (Some(lock.to_string()), Some(lock.kdf));
        self.notes.warnings.extend(lock.weakness());
    }

    /// The work of trying a passphrase, in iterations of a hash or roughly so.
    pub(in crate::format) fn cost(&self) -> u64 {
        self.seal.as_ref().map_or(0, |seal| seal.cost)
    }

    /// Decrypts the entry, and returns what is to replace it: the same key unlocked, or everything
    /// in a PKCS#12 file.
    pub(in crate::format) fn opened(&self, passphrase: &[u8]) -> Result<Vec<Found>> {
        let Some(seal) = &self.seal else { return Ok(vec![Ok(self.clone())]) };
        let mut all = wiping_stack(|| (seal.open)(passphrase))?;
        for found in &mut all {
            match found {
                Ok(entry) if self.format == Format::Pkcs12 => entry.line = self.line,
                Ok(entry) => {
                    let private = std::mem::replace(entry, self.clone());
                    entry.fill(private)?;
                }
                Err(skipped) => skipped.line = self.line,
            }
        }
        mark_all(&mut all, self.notes.is_partial);
        for key in all.iter_mut().flatten().filter(|it| it.is_private() && passphrase.is_empty()) {
            key.notes.warnings.push("the key's passphrase is empty, and protects nothing".into());
        }
        Ok(all)
    }

    /// Unlocks this entry by taking the numbers and the comment from `private`, its decrypted part.
    pub(in crate::format) fn fill(&mut self, private: Self) -> Result<()> {
        if self.stored().is_some() && !self.is_same_key(&private) {
            return Err(damaged("its public and private parts are of different keys"));
        }
        self.notes.comment = private.notes.comment.or(self.notes.comment.take());
        self.notes.is_partial |= private.notes.is_partial;
        (self.numbers, self.seal) = (private.numbers, None);
        self.fingerprints.take();
        Ok(())
    }
}
