//! Visits each file that was named, and each file under a folder that was named.

use std::path::{Path, PathBuf};

use rsakit::ErrorKind;
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome, tell};
use crate::input;

/// How many files there were, and how many of them could not be read.
#[derive(Default)]
pub struct Tally {
    pub files: usize,
    pub failed: usize,
}

/// Calls `each` with the path of every file, and with whether it was found in a folder rather than
/// named. `each` returns false if it passed over the file because it holds no RSA key.
///
/// If a single file was named, a failure ends the visit. Otherwise an unusable file is reported and
/// counted, and the visit goes on.
pub fn visit(
    named: &[impl AsRef<Path>],
    mut each: impl FnMut(&Path, bool) -> Outcome<bool>,
) -> Outcome<Tally> {
    let (mut tally, mut passed_over) = (Tally::default(), 0);
    for name in named.iter().map(AsRef::as_ref) {
        let is_folder = !input::is_standard(name) && name.is_dir();
        for path in if is_folder { files_under(name) } else { vec![Ok(name.into())] } {
            tally.files += 1;
            match path.and_then(|path| each(&path, is_folder)) {
                Ok(is_taken) => passed_over += usize::from(!is_taken),
                Err(failure) if failure.is_unusable() && (is_folder || named.len() > 1) => {
                    failure.report();
                    tally.failed += 1;
                }
                Err(failure) => return Err(failure),
            }
        }
    }
    if passed_over == tally.files {
        return Err(Failure::new(
            "there is no RSA key in any of those files",
            "check the folder's name",
        ));
    } else if passed_over > 0 {
        tell(format_args!("files passed over, as they hold no RSA key: {passed_over}"));
    }
    Ok(tally)
}

/// Whether `error` means that a file has no key, or only keys that are not RSA. It is false for a
/// key that could not be read.
pub fn holds_no_rsa_key(error: &rsakit::Error) -> bool {
    matches!(error.kind(), ErrorKind::NoKey | ErrorKind::NotRsa)
}

/// Each ordinary file under `folder` in order of name, or why a part of it cannot be listed.
/// Links to files count. Links to folders are not followed, so the walk ends.
fn files_under(folder: &Path) -> Vec<Outcome<PathBuf>> {
    let file = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => entry.path().is_file().then(|| Ok(entry.into_path())),
        Err(error) => {
            Some(Err(Failure::io("list", error.path().unwrap_or(folder), error.io_error()?)))
        }
    };
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(file).collect()
}
