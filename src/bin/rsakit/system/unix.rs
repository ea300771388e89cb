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

/// Keeps the process's memory, and the keys in it, out of core files. On Linux this also keeps out
/// the user's other processes, and a crash reporter, which the limit does not bind.
pub fn forbid_core_dumps() {
    use rustix::process::{Resource, Rlimit, setrlimit};
    // Neither call can fail, as each only gives something up.
    let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable);
}

/// A standard stream as a `File`. This bypasses the standard library's buffer, which is never
/// wiped.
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

/// Flushes `file` to the disk, if its file system supports that.
pub fn sync(file: &File) -> io::Result<()> {
    if_offered(match file.sync_all() {
        // On macOS, `sync_all` asks for `F_FULLFSYNC`. A network share may refuse that and still
        // support a plain `fsync`.
        Err(error) if is_not_offered(&error) => rustix::fs::fsync(file).map_err(io::Error::from),
        synced => synced,
    })
}

/// Flushes the renames in `folder` to the disk. It does nothing if the folder cannot be read, or
/// its file system does not support this.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if_offered(File::open(folder).and_then(|folder| sync(&folder)))
}

/// Treats an error for which [`is_not_offered`] holds as success.
pub(super) fn if_offered(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

/// Whether a call failed because the file system does not support it, or this user may not make it.
pub fn is_not_offered(error: &io::Error) -> bool {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported)
        || Errno::from_io_error(error)
            .is_some_and(|number| [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOLCK].contains(&number))
}

/// Whether `stream` is in append mode, so that every write goes to its end.
pub fn appends(stream: &File) -> bool {
    rustix::fs::fcntl_getfl(stream).is_ok_and(|flags| flags.contains(OFlags::APPEND))
}

/// A locked file, which its holder removes before unlocking it.
pub struct Lock {
    /// The path to remove on drop. It is `None` if the file system has no locks and another run
    /// created the file.
    held: Option<PathBuf>,
    file: File,
}

/// Locks the file at `path`, creating it if need be. An error of `WouldBlock` means try again.
pub fn try_lock(path: &Path) -> io::Result<Lock> {
    let made = create_new(path, Access::Anyone);
    let is_new = made.is_ok();
    let file = match made {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => open_lock(path)?,
        // Make it readable whatever the umask, so that another user can take over the lock if this
        // run is killed and leaves the file behind.
        made => made.inspect(|file| drop(file.set_permissions(Permissions::from_mode(0o644))))?,
    };
    let is_held = match file.try_lock() {
        Ok(()) => true,
        // If locking fails on a file that this run created, the file is still ours to remove.
        Err(TryLockError::Error(_)) if is_new => true,
        Err(TryLockError::Error(error)) if is_not_offered(&error) => false,
        // Any other error may mean that someone holds the lock: NFS gives EBADF for another user's
        // lock.
        Err(_) => return Err(ErrorKind::WouldBlock.into()),
    };
    // The previous holder may have removed the file since we opened it. A lock on a removed file
    // keeps nobody out, so try again.
    let is_current = identity(&file).and_then(|ours| Ok(ours == identity_at(path)?));
    if matches!(is_current, Ok(false)) {
        return Err(ErrorKind::WouldBlock.into());
    }
    let lock = Lock { held: is_held.then(|| path.into()), file };
    is_current.map(|_| lock)
}

/// Opens a lock file that already exists. In a shared folder, another user may have planted a
/// symbolic link or a named pipe there, so this neither follows links nor blocks.
fn open_lock(path: &Path) -> io::Result<File> {
    let flags = (OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32;
    // Try to open it for writing first, as NFS locks only files that are open for writing.
    let open = |write| File::options().read(true).write(write).custom_flags(flags).open(path);
    open(true).or_else(|_| open(false)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => ErrorKind::WouldBlock.into(),
        kind => io::Error::new(kind, format!("its lock, {}: {error}", path.display())),
    })
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A failure to remove the file is harmless, as an unlocked file blocks nobody.
        let _ = self.held.as_ref().map(fs::remove_file);
        let _ = self.file.unlock();
    }
}

/// Always false: Unix has no reserved names like Windows's `NUL`.
pub fn is_device_name(_path: &Path) -> bool {
    false
}

/// Whether this is a file or a disk, where a write overwrites data, and not a pipe or a terminal.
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
    // Check before opening, because opening a pipe blocks until it has a reader. Check again
    // afterwards, because the name may by then lead to something else.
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

/// Refuses another user's file in a sticky folder. The rename would fail anyway, but only after the
/// work was done.
pub fn check_removal(file: &Metadata, folder: &Metadata) -> io::Result<()> {
    if folder.mode() & STICKY != 0 && ![ROOT, file.uid(), folder.uid()].contains(&user()) {
        return Err(refusal("it is another user's file, in a shared folder"));
    }
    Ok(())
}

pub(super) fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

pub(super) fn refusal(reason: &str) -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, reason)
}
