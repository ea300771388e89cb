//! Reading a file or standard input, within a limit, into memory that is wiped.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rsakit::Zeroizing;

use crate::failure::{Failure, Outcome, tell};

/// Whether `path` stands for a standard stream.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What to call the input at `path` in a message.
pub fn name(path: &Path) -> &Path {
    if is_standard(path) { Path::new("standard input") } else { path }
}

fn is_stdin(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].iter().any(|name| path == Path::new(name))
}

fn stdin_twice() -> Failure {
    Failure::new("two inputs cannot both come from standard input", "name a file for one of them")
}

/// Refuses to take two inputs from standard input, before the first is waited for.
pub fn one_from_stdin(paths: &[&Path]) -> Outcome {
    if paths.iter().filter(|path| is_stdin(path)).count() > 1 { Err(stdin_twice()) } else { Ok(()) }
}

/// Opens a file, or standard input for `-`, without a buffer that would keep a copy.
pub fn open(path: &Path) -> Outcome<File> {
    // A second reader would take what the first left, usually nothing, for its input.
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if is_stdin(path) && STDIN_TAKEN.swap(true, Relaxed) {
        return Err(stdin_twice());
    }
    if is_standard(path) && io::stdin().is_terminal() {
        tell("reading from the terminal; end with Ctrl-D");
    }
    let file = if is_standard(path) { unbuffered(io::stdin()) } else { File::open(path) };
    file.map_err(|error| Failure::io("read", name(path), &error))
}

/// All of the input, or `None` as soon as it is known to be over `limit` bytes.
pub fn read(path: &Path, limit: usize) -> Outcome<Option<Zeroizing<Vec<u8>>>> {
    let mut file = open(path)?;
    let expected =
        file.metadata().ok().filter(|about| about.is_file()).map_or(0, |about| about.len());
    if expected > limit as u64 && !is_standard(path) {
        return Ok(None);
    }
    let mut buffer = room(path, (expected as usize).clamp(4096.min(limit), limit) + 1)?;
    let mut filled = 0;
    while filled <= limit {
        if filled == buffer.len() {
            // Growing in place could free the old block without wiping it.
            let mut larger = room(path, (filled + filled / 2).min(limit) + 1)?;
            larger[..filled].copy_from_slice(&buffer);
            buffer = larger;
        }
        match file.read(&mut buffer[filled..]) {
            Ok(0) => {
                buffer.truncate(filled);
                return Ok(Some(buffer));
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Failure::io("read", name(path), &error)),
        }
    }
    Ok(None)
}

fn room(path: &Path, length: usize) -> Outcome<Zeroizing<Vec<u8>>> {
    let mut bytes = Zeroizing::new(Vec::new());
    bytes.try_reserve_exact(length).map_err(|_| {
        let cause = format!("there is no memory to hold {}", name(path).display());
        Failure::new(cause, "free some memory, or split the input")
    })?;
    bytes.resize(length, 0);
    Ok(bytes)
}

/// A standard stream as a file, past the standard library's buffer, which is never wiped.
#[cfg(not(windows))]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
