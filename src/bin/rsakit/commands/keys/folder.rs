//! The files under a folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Outcome};

/// Each ordinary file under `folder` in order of name, or why a part of it cannot be listed.
/// Links to files count. Links to folders are not followed, so the walk ends.
pub fn files_under(folder: &Path) -> Vec<Outcome<PathBuf>> {
    let mut found: Vec<Outcome<PathBuf>> = Vec::new();
    let mut pending: Vec<(PathBuf, bool)> = vec![(folder.into(), true)];
    while let Some((path, is_folder)) = pending.pop() {
        if !is_folder {
            found.extend(path.is_file().then_some(Ok(path)));
            continue;
        }
        match children(&path) {
            Ok(children) => pending.extend(children.into_iter().rev()),
            Err(error) => found.push(Err(Failure::io("list", &path, &error))),
        }
    }
    found
}

/// Each name in `folder`, and whether it is a folder itself.
fn children(folder: &Path) -> io::Result<Vec<(PathBuf, bool)>> {
    let about = |entry: io::Result<fs::DirEntry>| {
        entry.and_then(|entry| Ok((entry.path(), entry.file_type()?.is_dir())))
    };
    let mut children = fs::read_dir(folder)?.map(about).collect::<io::Result<Vec<_>>>()?;
    children.sort();
    Ok(children)
}
