//! Whether `F.pub` is the public half of `F`, for each such pair among the files that are checked.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rsakit::format::{Entry, Format};

use super::pair::public_path;

/// What one file holds.
struct Contents {
    /// The fingerprint of each key. It is `None` if any key is invalid, which `check` reports
    /// separately.
    keys: Option<HashSet<String>>,
    /// Whether the file has no private key, certificate or request. Those are the things that may
    /// rightly have a `.pub` beside them.
    is_public: bool,
}

/// The contents of every file that was read, including files with no RSA key.
#[derive(Default)]
pub struct Halves(HashMap<PathBuf, Contents>);

impl Halves {
    pub fn add(&mut self, path: &Path, entries: &[Entry]) {
        let keys = entries.iter().map(|it| Some(it.public_key().ok()?.ssh_fingerprint())).collect();
        let is_public = |it: &Entry| {
            !it.is_private() && !matches!(it.format(), Format::Certificate | Format::Request)
        };
        self.0.insert(path.into(), Contents { keys, is_public: entries.iter().all(is_public) });
    }

    /// What is wrong with each faulty pair, keyed by the path of the file that the fault is to be
    /// reported on.
    pub fn faults(&self) -> HashMap<PathBuf, String> {
        self.0.iter().filter_map(|(path, contents)| self.fault(path, contents)).collect()
    }

    fn fault(&self, path: &Path, contents: &Contents) -> Option<(PathBuf, String)> {
        let (beside, name) = (public_path(path), path.display());
        let (own, public) = (contents.keys.as_ref()?, self.0.get(&beside)?.keys.as_ref()?);
        let fault = if public.is_empty() {
            let fault = format!("{name}.pub holds no RSA key; write it again with rsakit pubkey");
            return (!contents.is_public).then(|| (path.into(), fault));
        } else if contents.is_public {
            let what = if own.is_empty() { "RSA" } else { "private" };
            format!("this public key is there, but {name} holds no {what} key; restore that file")
        } else if own.is_disjoint(public) {
            format!("this is not the public half of {name}; see which of the two is wrong")
        } else {
            return None;
        };
        Some((beside, fault))
    }
}
