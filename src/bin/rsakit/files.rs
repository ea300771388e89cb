//! Writing files so that each appears whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Outcome};
use crate::interrupt;

/// Who may read a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Mode 0600, from the first byte.
    Owner,
    /// Whoever the umask allows.
    Anyone,
}

/// A file that may be written.
pub struct Target {
    /// As the user gave it, for messages.
    name: PathBuf,
    /// With symbolic links followed, so that a link stays one.
    path: PathBuf,
    replace: bool,
    /// A device or a pipe, which is written in place.
    special: bool,
}

impl Target {
    /// Fails if something is in the way, unless `replace` allows it, or if the folder is missing.
    pub fn new(name: &Path, replace: bool) -> Outcome<Self> {
        let failure = |error: io::Error| Failure::io("write", name, &error);
        let kind = match fs::metadata(name) {
            Ok(about) => Some(about.file_type()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(failure(error)),
        };
        if kind.is_some_and(|kind| kind.is_dir())
            || name.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Err(failure(io::ErrorKind::IsADirectory.into()));
        }
        let special = kind.is_some_and(|kind| !kind.is_file());
        if !special && !replace && name.symlink_metadata().is_ok() {
            return Err(in_the_way(name));
        }
        let path = name.canonicalize().ok().filter(|_| !special).unwrap_or_else(|| name.into());
        let target = Self { name: name.into(), path, replace, special };
        fs::metadata(target.folder()).map_err(failure)?;
        Ok(target)
    }

    pub fn is_special(&self) -> bool {
        self.special
    }

    /// Whether a link makes the two one file.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.path == other.path
    }

    /// Finds out now, and not after long work, whether the folder takes new files.
    pub fn probe(&self) -> Outcome {
        let _held = interrupt::hold();
        self.temporary(Access::Owner).map(drop).map_err(|error| self.failure(&error))
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn temporary(&self, access: Access) -> io::Result<NamedTempFile> {
        tempfile::Builder::new()
            .prefix(".rsakit-")
            .make_in(self.folder(), |path| create_new(path, access))
    }

    /// Puts the bytes safely on the disk, beside their destination.
    fn stage(&self, bytes: &[u8], access: Access) -> io::Result<NamedTempFile> {
        let mut staged = self.temporary(access)?;
        staged.as_file_mut().write_all(bytes)?;
        staged.as_file().sync_all()?;
        Ok(staged)
    }

    fn publish(&self, staged: NamedTempFile) -> io::Result<()> {
        let renamed = if self.replace {
            staged.persist(&self.path)
        } else {
            staged.persist_noclobber(&self.path)
        };
        renamed.map(drop).map_err(|failure| failure.error)
    }

    fn failure(&self, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::AlreadyExists => in_the_way(&self.name),
            io::ErrorKind::BrokenPipe => Failure::closed_pipe(),
            _ => Failure::io("write", &self.name, error),
        }
    }
}

/// Writes and syncs every file, and only then renames them into place, in the order given.
pub fn write_all(files: &[(&Target, &[u8], Access)]) -> Outcome {
    let (special, regular): (Vec<_>, Vec<_>) =
        files.iter().copied().partition(|(target, ..)| target.special);
    for (target, bytes, _) in special {
        let written = OpenOptions::new()
            .write(true)
            .open(&target.path)
            .and_then(|mut file| file.write_all(bytes));
        written.map_err(|error| target.failure(&error))?;
    }

    let _held = interrupt::hold();
    let mut staged = Vec::new();
    for &(target, bytes, access) in &regular {
        staged.push((target, target.stage(bytes, access).map_err(|error| target.failure(&error))?));
    }
    let mut created: Vec<&Path> = Vec::new();
    for (target, file) in staged {
        let is_new = target.path.symlink_metadata().is_err();
        if let Err(error) = target.publish(file) {
            // Leave no half of a new pair. The first failure is the one to report.
            created.iter().for_each(|path| drop(fs::remove_file(path)));
            return Err(target.failure(&error));
        }
        created.extend(is_new.then_some(target.path.as_path()));
    }
    // Not every system can sync a folder, and the files are whole either way.
    if let Some((target, ..)) = regular.first() {
        let _ = File::open(target.folder()).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

fn in_the_way(path: &Path) -> Failure {
    Failure::new(
        format!("{} already exists", path.display()),
        "choose another name, or add --force to replace it",
    )
}

#[cfg(unix)]
fn create_new(path: &Path, access: Access) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    let mode = if access == Access::Owner { 0o600 } else { 0o644 };
    OpenOptions::new().write(true).create_new(true).mode(mode).open(path)
}

/// Elsewhere a file takes its folder's permissions.
#[cfg(not(unix))]
fn create_new(path: &Path, _access: Access) -> io::Result<File> {
    File::create_new(path)
}
