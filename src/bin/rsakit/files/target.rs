//! A place that may be written, checked before the work starts.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{ledger, links};
use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::system::{self, Access};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An ordinary file, which is replaced whole.
    File,
    /// A device or a named pipe.
    Device,
    /// A stream that the process was started with.
    Descriptor(u32),
}

/// A file or a stream that may be written.
pub struct Target {
    /// The path as the user gave it, for messages.
    pub(super) name: PathBuf,
    /// The path with symbolic links followed, so that the file is replaced and not a link to it.
    pub(super) path: PathBuf,
    pub(super) replace: bool,
    pub(super) kind: Kind,
    /// A device or a stream, once it has been opened.
    pub(super) stream: OnceCell<File>,
}

impl Target {
    /// Standard output, wherever that leads.
    pub fn standard() -> Self {
        let (name, kind) = ("standard output".into(), Kind::Descriptor(links::STDOUT));
        Self { name, path: PathBuf::new(), replace: false, kind, stream: OnceCell::new() }
    }

    /// Checks that `name` can be written. It fails if the folder is missing, or if a file exists
    /// there and `replace` is not set. Even with `replace`, the [`ledger`] refuses to overwrite an
    /// input, whether that is opened before this call or after it.
    pub fn new(name: &Path, replace: bool) -> Outcome<Self> {
        let failure = |error: io::Error| Failure::io("write", name, &error);
        let target =
            |path, kind| Self { name: name.into(), path, replace, kind, stream: OnceCell::new() };
        if system::is_device_name(name) {
            return Ok(target(name.into(), Kind::Device));
        }
        let end = links::follow(name).map_err(failure)?;
        let found = match fs::metadata(name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found.map_err(failure)?),
        };
        if found.as_ref().is_some_and(fs::Metadata::is_dir)
            || end.path.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Err(failure(io::ErrorKind::IsADirectory.into()));
        }
        if found.is_some() {
            ledger::writing(name)?;
        }
        if let Some(number) = end.descriptor {
            system::check_descriptor(&end.path).map_err(failure)?;
            return Ok(target(end.path, Kind::Descriptor(number)));
        }
        let is_taken = found.as_ref().map_or(end.path != name, system::holds_data);
        if is_taken && !replace {
            return Err(in_the_way(name));
        }
        if found.as_ref().is_some_and(|about| !about.is_file()) {
            return Ok(target(name.into(), Kind::Device));
        }
        let folder = links::folder(&end.path).canonicalize().map_err(failure)?;
        if let Some(old) = &found {
            let about = fs::metadata(&folder).map_err(failure)?;
            system::check_removal(old, &about).map_err(failure)?;
        }
        let file = end.path.file_name().ok_or_else(|| failure(io::ErrorKind::NotFound.into()))?;
        Ok(target(folder.join(file), Kind::File))
    }

    /// Whether it is standard output, and that is a terminal.
    pub fn is_terminal(&self) -> bool {
        self.is_standard() && io::stdout().is_terminal()
    }

    /// Whether this is standard output.
    pub fn is_standard(&self) -> bool {
        self.kind == Kind::Descriptor(links::STDOUT)
    }

    /// Whether it is a stream or a device, where each write adds to the one before.
    pub fn is_special(&self) -> bool {
        self.kind != Kind::File
    }

    /// Whether the two targets are the same path once symbolic links are followed.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.path == other.path
    }

    /// Checks that files can be created in the folder, so that a refusal comes before the long
    /// work.
    pub fn probe(&self) -> Outcome {
        if self.is_special() {
            return Ok(());
        }
        let _held = interrupt::hold();
        let made = self.beside(|path| system::create_new(path, Access::Owner));
        made.and_then(NamedTempFile::close).map_err(|error| self.failure(&error))
    }

    /// Calls `make` to create a file under a new hidden name in the target's folder.
    pub(super) fn beside<T>(
        &self,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<NamedTempFile<T>> {
        tempfile::Builder::new().prefix(".rsakit-").make_in(links::folder(&self.path), make)
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::AlreadyExists => in_the_way(&self.name),
            io::ErrorKind::BrokenPipe if self.is_special() => Failure::closed_pipe(),
            io::ErrorKind::ResourceBusy if !self.is_special() => Failure::new(
                format!(
                    "cannot replace {}: it is a mount point, or is in use",
                    self.name.display()
                ),
                "mount its folder and not the file itself, or choose another name",
            ),
            _ => Failure::io("write", &self.name, error),
        }
    }
}

fn in_the_way(path: &Path) -> Failure {
    Failure::new(
        format!("{} already exists", path.display()),
        "choose another name, or add --force to replace it",
    )
}
