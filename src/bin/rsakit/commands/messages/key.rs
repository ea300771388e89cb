//! The key that a command uses on a message. It must be able to protect, and be meant for the job.

use std::mem::discriminant;
use std::path::Path;

use rsakit::format::Entry;
use rsakit::scheme::Encryption;
use rsakit::{PrivateKey, PublicKey};

use super::algorithm::Algorithm;
use crate::failure::{Failure, Outcome};
use crate::keys::{self, Need};

/// The flags of a command that relies on its key to protect.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Use the key even if it has fewer than 1024 bits or a small factor, and so protects nothing
    #[arg(long)]
    allow_weak: bool,

    #[command(flatten)]
    pub keys: keys::Args,
}

impl Args {
    /// Loads the key at `path`, and refuses one that cannot protect.
    pub fn load<'a>(&self, path: &'a Path, need: Need) -> Outcome<Key<'a>> {
        let key = Key::load(&self.keys, path, need, None)?;
        if !self.allow_weak {
            let public = key.entry.public_key()?;
            public.check_strength().map_err(|error| {
                keys::about(path, error).with_hint(
                    "get a sound key of 2048 bits or more, or add --allow-weak to use this one",
                )
            })?;
            keys::warn_if_weak(public.bits());
        }
        Ok(key)
    }
}

/// A key with the labels that its file gives it. [`Args::load`] has ruled on its strength.
pub struct Key<'a> {
    entry: Entry,
    path: &'a Path,
}

impl<'a> Key<'a> {
    /// Loads the key at `path`, however weak it is. `if_public` is a further hint, for a failure
    /// with a file that has no private key.
    pub(super) fn load(
        keys: &keys::Args,
        path: &'a Path,
        need: Need,
        if_public: Option<&str>,
    ) -> Outcome<Self> {
        let mut file = keys.file(path)?;
        let hint = if_public.filter(|_| !file.entries().iter().any(Entry::is_private));
        let chosen = keys.choose(&mut file, path, need, 1);
        let index = chosen.map_err(|failure| hint.into_iter().fold(failure, Failure::add_hint))?;
        Ok(Self { entry: file.entries()[index].clone(), path })
    }

    pub fn public(&self) -> Outcome<PublicKey> {
        Ok(self.entry.public_key()?.allow_weak())
    }

    pub fn private(&self) -> Outcome<PrivateKey> {
        Ok(self.entry.private_key()?.allow_weak())
    }

    /// The padding that a JWK's `alg` names.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.entry.algorithm().and_then(Algorithm::named)
    }

    /// Refuses to sign or encrypt with `used` if a JWK's `use`, `key_ops` or `alg` forbids it.
    /// Verifying and decrypting need no such check, as what has been made must still open.
    pub fn check_labels(&self, used: Algorithm) -> Outcome {
        // A key that may decrypt may also encrypt.
        let (purpose, operations): (&str, &[&str]) = match used {
            Algorithm::Signing(_) => ("sig", &["sign"]),
            Algorithm::Encryption(_) => ("enc", &["encrypt", "wrapKey", "decrypt", "unwrapKey"]),
        };
        let allows = |listed: &&[String]| listed.iter().any(|it| operations.contains(&it.as_str()));
        let mut hint = "use a key that is meant for this, or correct that label in its file";
        let label = if let Some(other) = self.entry.key_use().filter(|&it| it != purpose) {
            format!("\"use\" is {other:?}")
        } else if let Some(listed) = self.entry.key_operations().filter(|it| !allows(it)) {
            format!("\"key_ops\" is {listed:?}")
        } else if let Some(name) = self.entry.algorithm().filter(|_| self.algorithm() != Some(used))
        {
            hint = match (self.algorithm(), used) {
                (Some(Algorithm::Encryption(Encryption::Pkcs1)), Algorithm::Encryption(_)) => {
                    "add --padding pkcs1, which is for old systems only, or use another key"
                }
                (Some(meant), _) if discriminant(&meant) == discriminant(&used) => {
                    "leave out the --padding, --hash, --mgf1-hash or --label that differs from it"
                }
                _ => hint,
            };
            format!("\"alg\" is {name:?}")
        } else {
            return Ok(());
        };
        let cause = format!("the key's {label}, so it may not {} in this way", operations[0]);
        Err(Failure::new(cause, hint).about_input(self.path))
    }
}
