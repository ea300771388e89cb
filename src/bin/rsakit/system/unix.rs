//! Files on Unix: identities, locks, devices, and the folders that users share.

use std::fs::{self, File, Metadata, Permissions, TryLockError};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::OFlags;
use rustix::io::Errno;

use super::access::Access;

/// The keys that end input at a terminal.
pub const END_OF_INPUT: &str = "Ctrl-D";

const ROOT: u32 = 0;
const STICKY: u32 = 0o1000;

/// A device and an inode.
pub type Identity = (u64, u64);

/// What tells an ordinary file from every other. Pipes and devices have none.
pub fn identity(file: &File) -> io::Result<Option<Identity>> {
    file.metadata().map(identify)
}

/// The [`identity`] of what is at `path`, if anything is.
pub fn identity_at(path: &Path) -> io::Result<Option<Identity>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        about => about.map(identify),
    }
}

fn identify(about: Metadata) -> Option<Identity> {
    about.is_file().then(|| (about.dev(), about.ino()))
}

/// A standard stream as a file, past the standard library's buffer, which is never wiped.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub fn create_new(path: &Path, access: Access) -> io::Result<File> {
    let mode = if access == Access::Owner { 0o600 } else { 0o644 };
    File::options().write(true).create_new(true).mode(mode).open(path)
}

/// Renames `new` over whatever is at `path`.
pub fn replace(new: &Path, path: &Path) -> io::Result<()> {
    fs::rename(new, path)
}

/// Makes what was written to `file` last, as far as its file system has a way to.
pub fn sync(file: &File) -> io::Result<()> {
    if_offered(match file.sync_all() {
        // On macOS that asked for more than `fsync`, which a network share may still offer.
        Err(error) if is_not_offered(&error) => rustix::fs::fsync(file).map_err(io::Error::from),
        synced => synced,
    })
}

/// Makes the renames in `folder` last, unless it cannot be read or its file system has no way to.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if_offered(File::open(folder).and_then(|folder| sync(&folder)))
}

/// Counts a call that is not offered as done.
pub(super) fn if_offered(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

/// Whether a call failed because the file system has no such thing, or not for this user.
pub fn is_not_offered(error: &io::Error) -> bool {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported)
        || Errno::from_io_error(error)
            .is_some_and(|number| [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOLCK].contains(&number))
}

/// Whether every write to `stream` goes to its end, wherever it stands.
pub fn appends(stream: &File) -> bool {
    rustix::fs::fcntl_getfl(stream).is_ok_and(|flags| flags.contains(OFlags::APPEND))
}

/// A locked file, which its holder removes before unlocking it.
pub struct Lock {
    /// `None` if the file system has no locks and another run made the file.
    held: Option<PathBuf>,
    file: File,
}

/// Locks the file at `path`, which it makes if need be. `WouldBlock` says to try again.
pub fn try_lock(path: &Path) -> io::Result<Lock> {
    let made = create_new(path, Access::Anyone);
    let is_new = made.is_ok();
    let file = match made {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => open_lock(path)?,
        // Whatever the umask, so that another user can take over one that a kill left.
        made => made.inspect(|file| drop(file.set_permissions(Permissions::from_mode(0o644))))?,
    };
    let is_held = match file.try_lock() {
        Ok(()) => true,
        // A file that cannot be locked is held by the run that made it.
        Err(TryLockError::Error(_)) if is_new => true,
        Err(TryLockError::Error(error)) if is_not_offered(&error) => false,
        // Any other error may hide a holder: NFS gives EBADF for another user's lock.
        Err(_) => return Err(ErrorKind::WouldBlock.into()),
    };
    // Whoever held it before may have removed it since we opened it.
    let is_current = identity(&file).and_then(|ours| Ok(ours == identity_at(path)?));
    if matches!(is_current, Ok(false)) {
        return Err(ErrorKind::WouldBlock.into());
    }
    let lock = Lock { held: is_held.then(|| path.into()), file };
    is_current.map(|_| lock)
}

/// Opens a lock that is there already. It may be another user's, or a trap in a shared folder.
fn open_lock(path: &Path) -> io::Result<File> {
    let flags = (OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32;
    // NFS locks only what is open for writing.
    let open = |write| File::options().read(true).write(write).custom_flags(flags).open(path);
    open(true).or_else(|_| open(false)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => ErrorKind::WouldBlock.into(),
        kind => io::Error::new(kind, format!("its lock, {}: {error}", path.display())),
    })
}

impl Drop for Lock {
    fn drop(&mut self) {
        // One that is left behind stops nobody.
        let _ = self.held.as_ref().map(fs::remove_file);
        let _ = self.file.unlock();
    }
}

/// No name is a device by its spelling alone.
pub fn is_device_name(_path: &Path) -> bool {
    false
}

/// Whether writing to it would overwrite something, as against passing it on.
pub fn holds_data(about: &Metadata) -> bool {
    about.is_file() || about.file_type().is_block_device()
}

/// Opens a device or a named pipe. A secret does not go to another user's pipe or terminal.
pub fn open_device(path: &Path, access: Access) -> io::Result<File> {
    let check = |about: &Metadata, is_terminal: bool| {
        let is_read = is_terminal || about.file_type().is_fifo();
        if access == Access::Owner && is_read && ![user(), ROOT].contains(&about.uid()) {
            return Err(refusal("it belongs to another user, who could read the secret from it"));
        }
        if about.is_file() { Err(ErrorKind::AlreadyExists.into()) } else { Ok(()) }
    };
    // Before, as opening a pipe waits for its reader, and after, as the name may have moved.
    check(&fs::metadata(path)?, false)?;
    let device = File::options().write(true).open(path)?;
    check(&device.metadata()?, device.is_terminal())?;
    Ok(device)
}

/// Refuses a stream that is open only for reading, which Linux would open again for writing.
pub fn check_descriptor(path: &Path) -> io::Result<()> {
    let is_writable = fs::symlink_metadata(path)?.mode() & 0o222 != 0;
    if is_writable { Ok(()) } else { Err(refusal("it is open only for reading")) }
}

/// Refuses a link that someone else left in a folder like /tmp, as `fs.protected_symlinks` does.
pub fn check_link(link: &Metadata, folder: &Metadata) -> io::Result<()> {
    let is_shared = folder.mode() & STICKY != 0 && folder.mode() & 0o002 != 0;
    if is_shared && ![user(), folder.uid()].contains(&link.uid()) {
        return Err(refusal("it is another user's link, in a shared folder"));
    }
    Ok(())
}

/// Refuses before any work what a sticky folder would refuse at the rename.
pub fn check_removal(file: &Metadata, folder: &Metadata) -> io::Result<()> {
    if folder.mode() & STICKY != 0 && ![ROOT, file.uid(), folder.uid()].contains(&user()) {
        return Err(refusal("it is another user's file, in a shared folder"));
    }
    Ok(())
}

fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

fn refusal(reason: &str) -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, reason)
}
