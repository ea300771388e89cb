//! Putting a set of files in place: all of them, or none.
//!
//! Each new file is first written and synced under a hidden name in its target's folder. Each old
//! file is given a second, hidden name, from which it can be restored. Only then do the renames
//! start, and a failure at any step undoes them all. Locks keep other runs out, from the check that
//! no input has changed until after the last rename.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempPath;

use super::target::Target;
use super::{ledger, links, lock, stream};
use crate::failure::{Failure, Outcome, warn};
use crate::interrupt;
use crate::system::{self, Access};

impl Target {
    /// Adds `bytes` to a stream or a device, or else makes them the whole of the file.
    pub fn write(&self, bytes: &[u8], access: Access) -> Outcome {
        if self.is_special() {
            return stream::write(self, bytes, access);
        }
        write_all(&[(self, bytes, access)])
    }
}

/// Writes every one of these ordinary files. They are renamed into place in the order given.
pub fn write_all(files: &[(&Target, &[u8], Access)]) -> Outcome {
    let _held = interrupt::hold();
    let mut changes = Vec::new();
    for &(target, bytes, access) in files {
        changes.push(Change::stage(target, bytes, access)?);
    }
    let _locks = lock::take_all(changes.iter().map(|change| change.target))?;
    changes.iter().try_for_each(|change| ledger::check_unchanged(&change.target.path))?;
    // Count links only under the lock, or the hidden name that another run gave would be counted.
    changes.iter().try_for_each(|change| check_only_name(change.target))?;
    match apply(&mut changes) {
        Ok(()) => changes.into_iter().try_for_each(Change::finish),
        Err(failure) => Err(changes.into_iter().rev().fold(failure, |so_far, it| it.undo(so_far))),
    }
}

fn apply(changes: &mut [Change<'_>]) -> Outcome {
    for step in [Change::keep_old, Change::publish] {
        for change in &mut *changes {
            step(change).map_err(|error| change.target.failure(&error))?;
        }
    }
    let folders: BTreeMap<&Path, &Target> =
        changes.iter().map(|change| (links::folder(&change.target.path), change.target)).collect();
    folders.into_iter().try_for_each(|(folder, target)| {
        system::sync_folder(folder).map_err(|error| target.failure(&error))
    })
}

/// One file on its way into place. The hidden names are removed when it is dropped.
struct Change<'a> {
    target: &'a Target,
    new: Option<TempPath>,
    old: Option<TempPath>,
    /// Whether the old file has been moved away or the new one put in place, so that there is
    /// something to undo.
    is_touched: bool,
    /// What to tell the user once the file is in place.
    warning: Option<String>,
}

impl<'a> Change<'a> {
    fn stage(target: &'a Target, bytes: &[u8], access: Access) -> Outcome<Self> {
        let failure = |error| target.failure(&error);
        // On Unix, a file that will take over an old one's access is closed to others until then.
        let has_old = fs::exists(&target.path).map_err(failure)?;
        let at_first = if cfg!(unix) && has_old { Access::Owner } else { access };
        let created = target.beside(|path| system::create_new(path, at_first));
        let (mut file, new) = created.map_err(failure)?.into_parts();
        stream::guard_secret(&file, &target.name, access)?;
        let warning = if has_old { inherit(target, &file, access).map_err(failure)? } else { None };
        file.write_all(bytes).and_then(|()| system::sync(&file)).map_err(failure)?;
        Ok(Self { target, new: Some(new), old: None, is_touched: false, warning })
    }

    /// Gives the old file, if there is one, a second name from which it can be put back.
    fn keep_old(&mut self) -> io::Result<()> {
        let (target, path) = (self.target, &self.target.path);
        if !target.replace || !fs::exists(path)? {
            return Ok(());
        }
        // Try a hard link first. Not every file system has those, so next try a copy. If another
        // user's file cannot be read to copy it, rename it out of the way.
        let linked = target.beside(|spare| fs::hard_link(path, spare));
        let kept = linked.map(|link| link.into_temp_path()).or_else(|_| copy(target));
        self.old = Some(match kept {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                let spare = target.beside(|spare| system::create_new(spare, Access::Owner))?;
                let spare = spare.into_temp_path();
                fs::rename(path, &spare)?;
                self.is_touched = true;
                spare
            }
            kept => kept?,
        });
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        let Some(mut new) = self.new.take() else { return Ok(()) };
        let path = &self.target.path;
        if self.target.replace {
            system::replace(&new, path)?;
            new.disable_cleanup(true);
        } else {
            rename_exclusively(new, path)?;
        }
        self.is_touched = true;
        Ok(())
    }

    /// Removes the old file, which may hold a secret and so must not stay unnoticed.
    fn finish(self) -> Outcome {
        self.warning.iter().for_each(warn);
        let Some(old) = self.old else { return Ok(()) };
        let (name, spare) = (self.target.name.display(), old.display().to_string());
        old.close().map_err(|_| {
            let cause = format!("{name} was replaced, but the old file is still in {spare}");
            Failure::new(cause, "remove it yourself")
        })
    }

    /// Restores what was there before, and returns `failure`. If that fails too, the user is told
    /// where the old file is, or to remove the new one.
    fn undo(self, failure: Failure) -> Failure {
        let (name, path) = (self.target.name.display(), &self.target.path);
        if !self.is_touched {
            return failure;
        }
        let Some(mut old) = self.old else {
            return match fs::remove_file(path) {
                Ok(()) => failure,
                Err(_) => failure.with_hint(format!("remove the new {name}, then try again")),
            };
        };
        let relink = |_| fs::remove_file(path).and_then(|()| fs::hard_link(&old, path));
        if system::replace(&old, path).or_else(relink).is_ok() {
            return failure;
        }
        old.disable_cleanup(true);
        failure
            .add_hint(format!("the old {name} could not be put back, and is in {}", old.display()))
    }
}

/// Gives `new` as much of the old file's owner, group and mode as is safe and permitted. Returns a
/// warning if someone who could read the old file may be unable to read the new one.
fn inherit(target: &Target, new: &File, access: Access) -> io::Result<Option<String>> {
    // A secret keeps the old owner only if it replaces an input, as with `convert`. A new secret
    // must not be handed to whoever owned the previous file of that name.
    let keeps_owner = access == Access::Anyone || ledger::was_read(&target.path)?;
    system::inherit(&target.path, new, access, keeps_owner)?;
    system::lost_access(&target.name, &target.path, new, access)
}

/// Refuses to rewrite an input in place if another hard link would keep it as it was: a key without
/// its new passphrase, a message in the clear, or a set with a key that was taken out.
fn check_only_name(target: &Target) -> Outcome {
    let is_input = ledger::was_read(&target.path).map_err(|error| target.failure(&error))?;
    if is_input && system::has_other_names(&target.path) {
        return Err(Failure::new(
            format!(
                "{} has another hard link, which would keep the old contents",
                target.name.display()
            ),
            "remove the other link, which `find FOLDER -samefile FILE` finds, or write to a new file",
        ));
    }
    Ok(())
}

/// Renames `new` to `path`, and fails if something is already there. It uses the safest method that
/// the file system offers: an exclusive rename, then a hard link, then a check and a plain rename.
fn rename_exclusively(new: TempPath, path: &Path) -> io::Result<()> {
    let mut new = match new.persist_noclobber(path) {
        Err(refusal) if system::is_not_offered(&refusal.error) => refusal.path,
        renamed => return renamed.map_err(|refusal| refusal.error),
    };
    match fs::hard_link(&new, path) {
        Err(error) if system::is_not_offered(&error) => {}
        linked => return linked,
    }
    // The check and the rename are not atomic. The lock keeps other runs of rsakit out, so only
    // some other program could create the file in between.
    if fs::symlink_metadata(path).is_ok() {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    fs::rename(&new, path).map(|()| new.disable_cleanup(true))
}

fn copy(target: &Target) -> io::Result<TempPath> {
    let mut old = File::open(&target.path)?;
    let (mut file, spare) =
        target.beside(|spare| system::create_new(spare, Access::Owner))?.into_parts();
    io::copy(&mut old, &mut file)?;
    // A file system without links may have no owners or modes either.
    let inherit = |keeps_owner| system::inherit(&target.path, &file, Access::Anyone, keeps_owner);
    let _ = inherit(true).or_else(|_| inherit(false));
    system::sync(&file)?;
    Ok(spare)
}
