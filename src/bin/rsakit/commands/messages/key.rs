//! The key that a command uses on a message, with a warning if a JWK is meant for something else.

use std::path::Path;

use rsakit::format::Entry;

use super::algorithm::Algorithm;
use super::diagnosis::signature_note;
use crate::failure::Outcome;
use crate::keys::{self, Need, warn_about};

/// What a command does with its key.
#[derive(Clone, Copy)]
pub enum Operation {
    Encrypt,
    Decrypt,
    Sign,
    Verify,
}

impl Operation {
    /// The values of a JWK's `key_ops` that allow this operation, starting with its own name. A key
    /// that may decrypt may also encrypt, and one that may sign may also verify.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Encrypt => &["encrypt", "wrapKey", "decrypt", "unwrapKey"],
            Self::Decrypt => &["decrypt", "unwrapKey"],
            Self::Sign => &["sign"],
            Self::Verify => &["verify", "sign"],
        }
    }
}

pub struct Key<'a> {
    pub entry: Entry,
    path: &'a Path,
    operation: Operation,
}

impl<'a> Key<'a> {
    /// Loads as much of the key at `path` as `operation` needs, with a warning if it is weak.
    pub fn load(keys: &keys::Args, path: &'a Path, operation: Operation) -> Outcome<Self> {
        let need = match operation {
            Operation::Encrypt | Operation::Verify => Need::Public,
            Operation::Decrypt | Operation::Sign => Need::Private,
        };
        let keys = keys.loader();
        let mut file = keys.file(path)?;
        let is_backwards = matches!(operation, Operation::Decrypt)
            && !file.entries().iter().any(Entry::is_private);
        let (index, _) = keys.choose(&mut file, path, need, 1).map_err(|failure| {
            if is_backwards { failure.add_hint(signature_note()) } else { failure }
        })?;
        let entry = file.entries()[index].clone();
        keys::warn_if_weak(entry.public_key()?.bits());
        Ok(Self { entry, path, operation })
    }

    /// Warns if the key's JWK says that it is not meant for `used`, the padding that the flags
    /// chose.
    pub fn check(&self, used: Algorithm) {
        self.compare(used, |meant| format!("to follow it, use {}", meant.flags()));
    }

    /// Like [`check`](Self::check), but for a JWE. No flag changes a JWE's padding, so the remedy
    /// differs.
    pub fn check_jwe(&self, used: Algorithm) {
        self.compare(used, |meant| match self.operation {
            Operation::Encrypt => format!("to follow it, use {} and not --jwe", meant.flags()),
            _ => "the sender chose that".into(),
        });
    }

    fn compare(&self, used: Algorithm, remedy: impl Fn(Algorithm) -> String) {
        let (entry, names) = (&self.entry, self.operation.names());
        let unsuited = |member: &str, value: &str| {
            let verb = names[0];
            let warning =
                format!("the key's \"{member}\" is {value}, so it is not meant to {verb}");
            warn_about(self.path, warning);
        };
        let wanted = if used.is_signing() { "sig" } else { "enc" };
        let allows = |listed: &&[String]| listed.iter().any(|it| names.contains(&it.as_str()));
        if let Some(other) = entry.key_use().filter(|&purpose| purpose != wanted) {
            return unsuited("use", &format!("{other:?}"));
        }
        if let Some(listed) = entry.key_operations().filter(|listed| !allows(listed)) {
            return unsuited("key_ops", &format!("{listed:?}"));
        }
        let Some(name) = entry.algorithm() else { return };
        match Algorithm::named(name) {
            Some(meant) if meant == used => {}
            Some(meant) if meant.is_signing() == used.is_signing() => warn_about(
                self.path,
                format_args!(
                    "the key's \"alg\" is {name:?}, but this is {used}; {}",
                    remedy(meant)
                ),
            ),
            _ => unsuited("alg", &format!("{name:?}")),
        }
    }
}
