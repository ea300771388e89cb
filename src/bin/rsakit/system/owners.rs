//! Who can read a file on Unix, and what a new file takes over from the one that it replaces.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use super::access::Access;
use super::unix::if_offered;

const GROUP_READS: u32 = 0o040;
const OTHERS_READ: u32 = 0o004;

/// Whether `file` is an ordinary file that users other than its owner are known to be able to read.
pub fn is_exposed(file: &File) -> bool {
    file.metadata().is_ok_and(|it| it.is_file() && it.mode() & (GROUP_READS | OTHERS_READ) != 0)
}

/// A warning, if the file at `path`, which the user calls `name`, has a second hard link.
pub fn other_names(name: &Path, path: &Path) -> Option<String> {
    let inode = fs::metadata(path).ok().filter(|about| about.nlink() > 1)?.ino();
    Some(format!(
        "{} had another hard link, which still holds the old contents as they were; `find FOLDER -inum {inode}` finds it",
        name.display()
    ))
}

/// Gives `new` the group and the owner of the file at `old`, as far as this user may.
pub fn copy_owner(old: &Path, new: &File) -> io::Result<()> {
    let old = fs::metadata(old)?;
    // Set them separately. Only root may change the owner, but a member of the group may set the
    // group, and that should succeed even if the other fails.
    if_offered(fchown(new, None, Some(old.gid())))?;
    if_offered(fchown(new, Some(old.uid()), None))
}

/// Gives `new` the mode of the file at `old`, and on Linux its access list.
pub fn copy_mode(old: &Path, new: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{XattrFlags, fsetxattr, getxattr};
        const NAME: &str = "system.posix_acl_access";
        // Linux limits an extended attribute to 64 KiB.
        let mut list = vec![0; 1 << 16];
        if let Ok(length) = getxattr(old, NAME, &mut list[..]) {
            let copied = fsetxattr(new, NAME, &list[..length], XattrFlags::empty());
            if_offered(copied.map_err(io::Error::from))?;
        }
    }
    if_offered(new.set_permissions(Permissions::from_mode(mode(&fs::metadata(old)?))))
}

/// A warning, if the owner or the group of `old` may be unable to read `new`. `name` is the file's
/// name as the user gave it.
pub fn lost_access(name: &Path, old: &Metadata, new: &Metadata, access: Access) -> Option<String> {
    let group = |it: &Metadata| (it.mode() & GROUP_READS != 0).then(|| it.gid());
    if old.uid() == new.uid() && (group(old).is_none() || group(old) == group(new)) {
        return None;
    }
    let owner = |it: &Metadata| format!("{}:{}", it.uid(), it.gid());
    let [was, is] = [old, new].map(|it| format!("{} with mode {:03o}", owner(it), mode(it)));
    // For a secret, never advise a mode that lets everyone read it, even if the old file did.
    let advised = mode(old) & if access == Access::Owner { 0o770 } else { 0o777 };
    let (name, word) = (name.display(), shell_word(name));
    Some(format!(
        "{name} was {was}, and is now {is}; if its old owner or group needs it, run `chown {} {word} && chmod {advised:03o} {word}`",
        owner(old)
    ))
}

fn mode(about: &Metadata) -> u32 {
    about.mode() & 0o777
}

/// `path` as it must be typed into a shell.
fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
