//! Files on Windows: identities, access lists and device names.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::{self, Component, Path, Prefix};
use std::thread;
use std::time::Duration;

use winapi_util::file::{information, typ};
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, ERROR_SHARING_VIOLATION,
};
use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_DELETE_ON_CLOSE;

use super::access::Access;
use super::win32;

/// The keys that end input at a console.
pub const END_OF_INPUT: &str = "Ctrl-Z and Enter";

/// A volume's serial number and a file's index on it.
pub type Identity = (u64, u64);

/// What tells an ordinary file from every other. Pipes and devices have none.
pub fn identity(file: &File) -> io::Result<Option<Identity>> {
    let about = typ(file).is_ok_and(|it| it.is_disk()).then(|| information(file)).transpose()?;
    Ok(about.map(|it| (it.volume_serial_number(), it.file_index())))
}

/// The [`identity`] of what is at `path`, if anything is.
pub fn identity_at(path: &Path) -> io::Result<Option<Identity>> {
    // Opening a named pipe, even just to ask about it, would use up its connection.
    if is_device_name(path) {
        return Ok(None);
    }
    match File::options().access_mode(0).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        file => identity(&file?),
    }
}

/// A standard stream as a `File`. This bypasses the standard library's buffer, which is never
/// wiped. Bytes pass unaltered, because text mode is a feature of the C library, which is not used.
pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn create_new(path: &Path, access: Access) -> io::Result<File> {
    match access {
        Access::Owner => win32::create_private(path),
        Access::Anyone => File::create_new(path),
    }
}

/// Refuses an ordinary file that is known to be open to other users, as on FAT.
pub fn make_private(file: &File) -> io::Result<()> {
    // If the query fails, as it does on a network share, the file is not known to be exposed.
    let is_exposed = matches!(identity(file), Ok(Some(_)))
        && matches!(win32::keeps_access_lists(file), Ok(false));
    if is_exposed { Err(io::Error::other("other users can read it")) } else { Ok(()) }
}

/// Whether the file at `path` has a second hard link.
pub fn has_other_names(path: &Path) -> bool {
    let about = File::options().access_mode(0).open(path).and_then(information);
    about.is_ok_and(|about| about.number_of_links() > 1)
}

/// Does nothing, because Windows writes a dump only if it has been set up to.
pub fn forbid_core_dumps() {}

/// Does nothing. A public file inherits its access list from its folder. A file belongs to whoever
/// wrote it, and changing its owner takes a privilege that is off by default.
pub fn inherit(_old: &Path, _new: &File, _: Access, _keeps_owner: bool) -> io::Result<()> {
    Ok(())
}

/// Never warns, because the old and new access lists are not compared.
pub fn lost_access(_: &Path, _: &Path, _: &File, _: Access) -> io::Result<Option<String>> {
    Ok(None)
}

/// Renames `new` over whatever is at `path`. Some file systems refuse while that is open, and
/// another run or a virus scanner may have it open for a moment, so this tries for two seconds.
pub fn replace(new: &Path, path: &Path) -> io::Result<()> {
    for _ in 0..200 {
        match fs::rename(new, path) {
            Err(error) if is_in_use(&error) => thread::sleep(Duration::from_millis(10)),
            renamed => return renamed,
        }
    }
    fs::rename(new, path)
}

/// Whether the file is in use. "Access denied" counts, since Windows gives that for a file that is
/// about to be deleted.
fn is_in_use(error: &io::Error) -> bool {
    is_one_of(error, [ERROR_SHARING_VIOLATION, ERROR_ACCESS_DENIED])
}

/// Flushes `file` to the disk, if its file system supports that.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

/// Whether a call failed because the file system does not support it.
pub fn is_not_offered(error: &io::Error) -> bool {
    is_one_of(error, [ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED])
}

fn is_one_of(error: &io::Error, codes: [u32; 2]) -> bool {
    error.raw_os_error().is_some_and(|code| codes.contains(&(code as u32)))
}

/// Always false: on Windows, a shell's `>>` seeks to the end and does not set an append mode.
pub fn appends(_stream: &File) -> bool {
    false
}

/// A file that nobody else can open, and that is removed when it is closed.
pub type Lock = File;

/// Locks the file at `path`, creating it if need be. An error of `WouldBlock` means try again.
pub fn try_lock(path: &Path) -> io::Result<Lock> {
    let mut options = File::options();
    options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    options
        .open(path)
        .map_err(|error| if is_in_use(&error) { ErrorKind::WouldBlock.into() } else { error })
}

/// Does nothing, because Windows documents no way to sync a folder.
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

/// Whether this is a file, where a write overwrites data, and not a pipe or a console.
pub fn holds_data(about: &Metadata) -> bool {
    about.is_file()
}

/// Opens a device or a named pipe. It refuses a disk, or an ordinary file that has a device's name.
pub fn open_device(path: &Path, _access: Access) -> io::Result<File> {
    let device = File::options().write(true).open(path)?;
    if identity(&device)?.is_some() {
        return Err(io::Error::other("it is a file, under the name of a device"));
    }
    Ok(device)
}

/// Nothing to check, because on Windows no path names an open stream.
pub fn check_descriptor(_path: &Path) -> io::Result<()> {
    Ok(())
}

/// Nothing to check: Windows has no sticky folders, and each user has their own temporary folder.
pub fn check_link(_link: &Metadata, _folder: &Metadata) -> io::Result<()> {
    Ok(())
}

/// Refuses a read-only file. Windows would refuse to replace it anyway, but only after the work was
/// done.
pub fn check_removal(file: &Metadata, _folder: &Metadata) -> io::Result<()> {
    if file.permissions().readonly() {
        let reason = "it is read-only, which `attrib -r` undoes";
        return Err(io::Error::new(ErrorKind::PermissionDenied, reason));
    }
    Ok(())
}
