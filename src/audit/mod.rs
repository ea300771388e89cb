//! Findings about keys. Users know this layer as `key::audit`.

mod batch_gcd;
mod dh;
mod finding;
mod modulus;
mod private;
mod roca;
mod shared;
mod work;

use std::fmt;

pub use dh::{Group, GroupReport};
pub use finding::{Finding, Kind, Report, Severity};

use self::work::{Progress, Work};
use crate::Result;
use crate::key::stored::{Secrets, Stored, StoredFactor};
use crate::key::{PrivateKey, PublicKey};
use crate::lanes::Backend;
use crate::secret::secrecy::wiping_stack;

/// A set of keys to be checked for faults and weaknesses, each by itself and against the others. No
/// report contains a factor or any other secret.
#[derive(Default)]
#[must_use]
pub struct Audit<'a> {
    keys: Vec<Stored>,
    /// For each key, a fault that its file shows and its numbers do not.
    file_faults: Vec<Option<Finding>>,
    threads: Option<usize>,
    progress: Option<Box<Progress<'a>>>,
}

impl<'a> Audit<'a> {
    /// Starts an audit that has no keys yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Works on up to `threads` threads, but never on more than there are cores. 0 means one for
    /// each core. The default is 1, which does all the work on the calling thread.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Calls `report` with a rough fraction of the work that is done, from 0 to 1. Any of the
    /// threads may make the call.
    pub fn progress(mut self, report: impl Fn(f64) + Send + Sync + 'a) -> Self {
        self.progress = Some(Box::new(report));
        self
    }

    /// Adds a public key.
    pub fn add_public(&mut self, key: &PublicKey) {
        self.add_stored(stored(key, None), None);
    }

    /// Adds a private key. The time taken to test one of its primes p may reveal the power of two
    /// that divides p - 1.
    pub fn add_private(&mut self, key: &PrivateKey) {
        // A `PrivateKey` computes its own CRT values, so they need no check.
        let factors = key.factors.iter().map(|factor| StoredFactor {
            prime: factor.prime.clone(),
            exponent: None,
            coefficient: None,
        });
        let secrets = Secrets { d: key.d.clone(), factors: factors.collect() };
        self.add_stored(stored(&key.public, Some(secrets)), None);
    }

    pub(crate) fn add_stored(&mut self, key: Stored, file_fault: Option<Finding>) {
        self.keys.push(key);
        self.file_faults.push(file_fault);
    }

    /// Runs the checks. Returns a report for each key, in the order in which the keys were added.
    ///
    /// # Errors
    ///
    /// Only if the system fails, for example by giving no randomness. A bad key is not an error:
    /// its report says what is wrong.
    pub fn run(&self) -> Result<Vec<Report>> {
        let backend = Backend::current()?;
        let work = self.work();
        let batches: Vec<&[Stored]> = self.keys.chunks(backend.lanes()).collect();
        let own = work.map(batches.len(), 0.5, |i| {
            let mut all = modulus::check(batches[i], backend);
            for (key, findings) in batches[i].iter().zip(&mut all) {
                wiping_stack(|| private::check(key, backend, findings))?;
            }
            Ok(all)
        });
        let own = own.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
        let all = self.keys.iter().zip(own).zip(shared::check(&self.keys, &work, 0.5));
        let reports = all.zip(&self.file_faults).map(|(((key, own), shared), file_fault)| {
            Report::new(key, [&own[..], &shared, file_fault.as_slice()].concat())
        });
        Ok(reports.collect())
    }

    /// Checks Diffie-Hellman `groups` on this audit's threads, and returns a report for each.
    pub fn check_groups(&self, groups: &[Group]) -> Vec<GroupReport> {
        self.work().map(groups.len(), 1.0, |i| groups[i].check())
    }

    fn work(&self) -> Work<'_> {
        Work::new(self.threads.unwrap_or(1), self.progress.as_deref())
    }
}

fn stored(key: &PublicKey, secrets: Option<Secrets>) -> Stored {
    Stored { n: key.modulus().clone(), e: key.exponent().clone(), usage: key.usage, secrets }
}

impl fmt::Debug for Audit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audit").field("keys", &self.keys.len()).finish_non_exhaustive()
    }
}
