//! Follows a path through its symbolic links, to a file or to a stream that the process has open.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::system;

/// The most links that are followed, which is the same limit as Linux has.
const MAX_LINKS: usize = 40;

pub const STDIN: u32 = 0;
pub const STDOUT: u32 = 1;
pub const STDERR: u32 = 2;

/// The end of a chain of links.
pub struct End {
    /// The path that the last link points to. It need not exist yet.
    pub path: PathBuf,
    /// The open stream that the path stands for, as `/dev/fd/1` does.
    pub descriptor: Option<u32>,
}

/// Whether `path` is the `-` that stands for a standard stream.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is `-`, or any other name for the stream `descriptor`.
pub fn names_stream(path: &Path, descriptor: u32) -> bool {
    is_standard(path) || follow(path).is_ok_and(|end| end.descriptor == Some(descriptor))
}

/// Follows the links from `name`, one at a time. `canonicalize` would not do: it goes on past an
/// open stream to the file behind it, and does not say where a dangling link points.
pub fn follow(name: &Path) -> io::Result<End> {
    let mut path = name.to_path_buf();
    for _ in 0..=MAX_LINKS {
        if let descriptor @ Some(_) = descriptor(&path) {
            return Ok(End { path, descriptor });
        }
        match fs::symlink_metadata(&path) {
            Ok(link) if link.is_symlink() => {
                system::check_link(&link, &fs::metadata(folder(&path))?)?;
                path = folder(&path).join(fs::read_link(&path)?);
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => return Ok(End { path, descriptor: None }),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let real = folder(path).canonicalize().ok()?;
    let is_table = |table: &&str| Path::new(table).canonicalize().is_ok_and(|table| table == real);
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].iter().any(is_table).then_some(number)
}
