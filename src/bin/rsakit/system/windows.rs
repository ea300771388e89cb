//! Files on Windows: identities, access lists and device names.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::{self, Component, Path, Prefix};

use super::access::Access;
use super::win32;

/// The keys that end input at a console.
pub const END_OF_INPUT: &str = "Ctrl-Z and Enter";

/// A volume's serial number and a file's index on it.
pub type Identity = (u32, u64);

/// What tells an ordinary file from every other. Pipes and devices have none.
pub fn identity(file: &File) -> io::Result<Option<Identity>> {
    win32::volume_and_index(file)
}

/// The [`identity`] of what is at `path`, if anything is.
pub fn identity_at(path: &Path) -> io::Result<Option<Identity>> {
    // Opening a pipe, even to ask about it, would take its connection.
    if is_device_name(path) {
        return Ok(None);
    }
    match File::options().access_mode(0).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        file => identity(&file?),
    }
}

/// A standard stream as a file, past the standard library's buffer, which is never wiped. Bytes
/// pass unaltered: it is the C library, which is not used, that has a text mode.
pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn create_new(path: &Path, access: Access) -> io::Result<File> {
    match access {
        Access::Owner => win32::create_private(path),
        Access::Anyone => File::create_new(path),
    }
}

/// Whether a file that was made for its owner alone is known not to be, as on FAT.
pub fn is_exposed(file: &File) -> bool {
    // A network share does not say.
    win32::keeps_access_lists(file).is_ok_and(|keeps: bool| !keeps)
}

/// A file belongs to whoever wrote it: giving it away takes a privilege that is off by default.
pub fn copy_owner(_old: &Path, _new: &File) -> io::Result<bool> {
    Ok(true)
}

/// Windows documents no way to sync a folder.
pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

/// Whether `path` is `NUL`, `CON`, a named pipe or the like, all of which expand to `\\.\NAME`.
pub fn is_device_name(path: &Path) -> bool {
    let is_device = |prefix: Prefix<'_>| match prefix {
        Prefix::DeviceNS(name) => !name.as_encoded_bytes().ends_with(b":"),
        _ => false,
    };
    path::absolute(path).is_ok_and(|full| {
        matches!(full.components().next(), Some(Component::Prefix(it)) if is_device(it.kind()))
    })
}

/// Whether writing to it would overwrite something, as against passing it on.
pub fn holds_data(about: &Metadata) -> bool {
    about.is_file()
}

/// Opens a device or a named pipe, but not a disk or a file that is named like one.
pub fn open_device(path: &Path, _access: Access) -> io::Result<File> {
    let device = File::options().write(true).open(path)?;
    if identity(&device)?.is_some() {
        return Err(io::Error::other("it is a file, under the name of a device"));
    }
    Ok(device)
}

/// No path names an open stream.
pub fn check_descriptor(_path: &Path) -> io::Result<()> {
    Ok(())
}

/// Each user has a temporary folder of their own, and there are no sticky ones.
pub fn check_link(_link: &Metadata, _folder: &Metadata) -> io::Result<()> {
    Ok(())
}

/// See [`check_link`].
pub fn check_removal(_file: &Metadata, _folder: &Metadata) -> io::Result<()> {
    Ok(())
}
