//! Files on Windows: identities, access lists and device names.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::{self, Component, Path, Prefix};
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, ERROR_SHARING_VIOLATION,
};
use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_DELETE_ON_CLOSE;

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

/// Whether `file` is an ordinary file that is known to be open to other users, as on FAT.
pub fn is_exposed(file: &File) -> bool {
    // A network share does not say.
    matches!(identity(file), Ok(Some(_))) && matches!(win32::keeps_access_lists(file), Ok(false))
}

/// The standard library does not count a file's hard links here.
pub fn other_names(_name: &Path, _path: &Path) -> Option<String> {
    None
}

/// A file belongs to whoever wrote it: giving it away takes a privilege that is off by default.
pub fn copy_owner(_old: &Path, _new: &File) -> io::Result<()> {
    Ok(())
}

/// A public file takes its access list from its folder.
pub fn copy_mode(_old: &Path, _new: &File) -> io::Result<()> {
    Ok(())
}

/// Access lists are not compared.
pub fn lost_access(_: &Path, _old: &Metadata, _new: &Metadata, _: Access) -> Option<String> {
    None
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

/// Access is also denied to a file that is on its way out.
fn is_in_use(error: &io::Error) -> bool {
    is_one_of(error, [ERROR_SHARING_VIOLATION, ERROR_ACCESS_DENIED])
}

/// Makes what was written to `file` last, as far as its file system has a way to.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

/// Whether a call failed because the file system has no such thing.
pub fn is_not_offered(error: &io::Error) -> bool {
    is_one_of(error, [ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED])
}

fn is_one_of(error: &io::Error, codes: [u32; 2]) -> bool {
    error.raw_os_error().is_some_and(|code| codes.contains(&(code as u32)))
}

/// A shell's `>>` only moves a stream to its end.
pub fn appends(_stream: &File) -> bool {
    false
}

/// A file that nobody else can open, and that is removed when it is closed.
pub type Lock = File;

/// Locks the file at `path`, which it makes if need be. `WouldBlock` says to try again.
pub fn try_lock(path: &Path) -> io::Result<Lock> {
    let mut options = File::options();
    options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    options
        .open(path)
        .map_err(|error| if is_in_use(&error) { ErrorKind::WouldBlock.into() } else { error })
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

/// Refuses before any work a file that Windows would let nothing replace.
pub fn check_removal(file: &Metadata, _folder: &Metadata) -> io::Result<()> {
    if file.permissions().readonly() {
        let reason = "it is read-only, which `attrib -r` undoes";
        return Err(io::Error::new(ErrorKind::PermissionDenied, reason));
    }
    Ok(())
}
