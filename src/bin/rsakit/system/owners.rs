//! Who can read a file on Unix, and what a new file takes over from the one that it replaces.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use super::access::Access;
use super::access_list;
use super::unix::{if_offered, refusal, user};

const GROUP_READS: u32 = 0o040;
const OTHERS_READ: u32 = 0o004;

/// If `file` is an ordinary file, makes sure that only its owner can read it. Another user's file
/// is never changed.
pub fn make_private(file: &File) -> io::Result<()> {
    // With an access list, the group's bits limit what every entry grants.
    let is_exposed = |it: &Metadata| it.is_file() && it.mode() & (GROUP_READS | OTHERS_READ) != 0;
    let about = file.metadata()?;
    if about.is_file() && about.uid() == user() && mode(&about) & 0o077 != 0 {
        if_offered(file.set_permissions(Permissions::from_mode(0o600)))?;
    }
    if is_exposed(&file.metadata()?) { Err(refusal("other users can read it")) } else { Ok(()) }
}

/// Whether the file at `path` has a second hard link.
pub fn has_other_names(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|about| about.nlink() > 1)
}

/// Gives `new` the mode and the access list of the file at `old`, if `access` allows them, and no
/// more. With `keeps_owner` it gets the group and the owner too, as far as this user may give them.
pub fn inherit(old: &Path, new: &File, access: Access, keeps_owner: bool) -> io::Result<()> {
    let about = fs::metadata(old)?;
    if keeps_owner {
        // Set them separately. Only root may change the owner, but a member of the group may set the
        // group, and that should succeed even if the other fails.
        if_offered(fchown(new, None, Some(about.gid())))?;
        if_offered(fchown(new, Some(about.uid()), None))?;
    }
    if access == Access::Owner {
        return access_list::write(new, &[]);
    }
    let mut mode = mode(&about);
    if new.metadata()?.gid() != about.gid() {
        // The old group's rights must not pass to another group, which had only everyone's.
        mode &= 0o707 | mode << 3;
    }
    access_list::write(new, &access_list::read(old)?)?;
    if_offered(new.set_permissions(Permissions::from_mode(mode)))
}

/// A warning, if the owner, the group or a listed reader of the file at `path` may be unable to read
/// `new`. `name` is the file's name as the user gave it.
pub fn lost_access(
    name: &Path,
    path: &Path,
    new: &File,
    access: Access,
) -> io::Result<Option<String>> {
    let (old, new) = (&fs::metadata(path)?, &new.metadata()?);
    let group = |it: &Metadata| (it.mode() & GROUP_READS != 0).then(|| it.gid());
    if old.uid() == new.uid() && (group(old).is_none() || group(old) == group(new)) {
        return Ok(None);
    }
    let owner = |it: &Metadata| format!("{}:{}", it.uid(), it.gid());
    let [was, is] = [old, new].map(|it| format!("{} with mode {:03o}", owner(it), mode(it)));
    let list = access_list::read(path)?;
    let grant = match access {
        Access::Anyone => format!("chmod {:03o}", mode(old)),
        // The group's bits of a file with a list are its mask, and may be more than the group had.
        Access::Owner if group(old).is_some() && !list.is_empty() => {
            format!("setfacl -m u::rw{}", access_list::readers(&list))
        }
        // Never advise a mode that lets everyone read a secret, even if the old file did.
        Access::Owner => format!("chmod {:03o}", mode(old) & 0o770),
    };
    let (name, word) = (name.display(), shell_word(name));
    Ok(Some(format!(
        "{name} was {was}, and is now {is}; if its old readers need it, run `chown {} {word} && {grant} {word}`",
        owner(old)
    )))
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
