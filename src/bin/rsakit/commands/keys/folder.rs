//! Visits each file that was named, and each file under a folder that was named.

use std::path::{Path, PathBuf};

use rsakit::ErrorKind;
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome, tell};
use crate::input;

/// Calls `each` with the path of every file, and with whether it was found in a folder rather than
/// named. `each` returns false if it passed over the file because it holds no RSA key.
///
/// If a single file was named, a failure ends the visit. Otherwise an unusable file is reported and
/// the visit goes on. It returns how many such files there were.
pub fn visit(
    named: &[impl AsRef<Path>],
    mut each: impl FnMut(&Path, bool) -> Outcome<bool>,
) -> Outcome<usize> {
    let (mut files, mut failed, mut passed_over) = (0, 0, 0);
    for name in named.iter().map(AsRef::as_ref) {
        let is_folder = !input::is_standard(name) && name.is_dir();
        for path in if is_folder { files_under(name) } else { vec![Ok(name.into())] } {
            files += 1;
            match path.and_then(|path| each(&path, is_folder)) {
                Ok(is_taken) => passed_over += usize::from(!is_taken),
                Err(failure) if failure.is_unusable() && (is_folder || named.len() > 1) => {
                    failure.report();
                    failed += 1;
                }
                Err(failure) => return Err(failure),
            }
        }
    }
    if passed_over == files {
        return Err(Failure::new(
            "there is no RSA key in any of those files",
            "check the folder's name",
        ));
    } else if passed_over > 0 {
        tell(format_args!("files passed over, as they hold no RSA key: {passed_over}"));
    }
    Ok(failed)
}

/// Fails unless everything was read. `unread` counts the files and keys that were not, each of
/// which has been reported already.
pub fn check_complete(unread: usize) -> Outcome {
    let cause =
        format!("the result is incomplete: {unread} of the files or keys could not be read");
    if unread == 0 {
        Ok(())
    } else {
        Err(Failure::new(cause, "mend or leave out those named above"))
    }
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
