//! A file's POSIX access list, in the form that Linux stores. It is empty if the file's mode alone
//! decides, and always on other systems.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
const NAME: &str = "system.posix_acl_access";

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(super) fn read(path: &Path) -> io::Result<Vec<u8>> {
    #[cfg(target_os = "linux")]
    {
        use rustix::io::Errno;
        // Linux limits an extended attribute to 64 KiB.
        let mut list = vec![0; 1 << 16];
        match rustix::fs::getxattr(path, NAME, &mut list[..]) {
            Err(Errno::NODATA | Errno::NOTSUP) => {}
            length => return Ok(list[..length?].into()),
        }
    }
    Ok(Vec::new())
}

/// Gives `file` this list, in place of any that its folder passed on to it.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(super) fn write(file: &File, list: &[u8]) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    match rustix::fs::fsetxattr(file, NAME, list, rustix::fs::XattrFlags::empty()) {
        // An empty value removes the list, and a file system without lists has none to remove.
        Err(rustix::io::Errno::NOTSUP) if list.is_empty() => {}
        written => written?,
    }
    Ok(())
}

/// The users and groups that `list` lets read, as `setfacl -m` takes them, each after a comma.
pub(super) fn readers(list: &[u8]) -> String {
    // After a version of 4 bytes, each entry has a tag, rights and an ID, in little-endian.
    let entries = list.get(4..).unwrap_or_default().as_chunks::<8>().0.iter();
    let reader = |&[tag, _, rights, _, id @ ..]: &[u8; 8]| match tag {
        _ if rights & 4 == 0 => None,
        2 => Some(format!(",u:{}:r", u32::from_le_bytes(id))),
        4 => Some(",g::r".into()),
        8 => Some(format!(",g:{}:r", u32::from_le_bytes(id))),
        _ => None,
    };
    entries.filter_map(reader).collect()
}
