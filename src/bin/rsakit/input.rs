//! Reading a file or standard input, within a limit, into memory that is wiped.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rsakit::Zeroizing;

use crate::failure::{Failure, Outcome, tell};
pub use crate::files::links::is_standard;
use crate::files::{ledger, links};
use crate::system;

/// What to call the input at `path` in a message.
pub fn name(path: &Path) -> &Path {
    if is_standard(path) { Path::new("standard input") } else { path }
}

impl Failure {
    /// Says that the cause is in the input at `path`.
    pub fn about_input(self, path: &Path) -> Self {
        self.about(name(path).display())
    }
}

/// Opens a file, or standard input for `-`, without a buffer that would keep a copy.
///
/// Every input is opened here, so that no output can replace one.
pub fn open(path: &Path) -> Outcome<File> {
    // Standard input can be opened only once. A second reader would get what the first one left,
    // which is usually nothing.
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if links::names_stream(path, links::STDIN) && STDIN_TAKEN.swap(true, Relaxed) {
        return Err(Failure::new(
            "two inputs cannot both come from standard input",
            "name a file for one of them",
        ));
    }
    if is_standard(path) && io::stdin().is_terminal() {
        tell(format_args!("reading from the terminal; end with {}", system::END_OF_INPUT));
    }
    let file = if is_standard(path) { system::unbuffered(io::stdin()) } else { File::open(path) };
    let file = file.map_err(|error| Failure::io("read", name(path), &error))?;
    ledger::reading(&file, path, name(path))?;
    Ok(file)
}

/// All of the input. As soon as that is known to be over `limit` bytes, it fails with this `cause`
/// and `hint`.
pub fn read(path: &Path, limit: usize, cause: &str, hint: &str) -> Outcome<Zeroizing<Vec<u8>>> {
    let too_long = || Err(Failure::new(cause, hint).about_input(path));
    let mut file = open(path)?;
    let expected =
        file.metadata().ok().filter(|about| about.is_file()).map_or(0, |about| about.len());
    if expected > limit as u64 && !is_standard(path) {
        return too_long();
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
        let count = read_some(&mut file, &mut buffer[filled..]);
        match count.map_err(|error| Failure::io("read", name(path), &error))? {
            0 => {
                buffer.truncate(filled);
                return Ok(buffer);
            }
            count => filled += count,
        }
    }
    too_long()
}

/// One read from `source`, which is tried again if a signal breaks it off.
pub fn read_some(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

fn room(path: &Path, length: usize) -> Outcome<Zeroizing<Vec<u8>>> {
    let mut bytes = Zeroizing::new(Vec::new());
    reserve(path, &mut bytes, length)?;
    bytes.resize(length, 0);
    Ok(bytes)
}

/// Reserves room in `bytes` for `more` bytes of the input at `path`. Running out of memory is an
/// error, and not an abort.
pub fn reserve(path: &Path, bytes: &mut Vec<u8>, more: usize) -> Outcome {
    bytes.try_reserve_exact(more).map_err(|_| {
        let cause = format!("there is no memory to hold {}", name(path).display());
        Failure::new(cause, "free some memory, or split the input")
    })
}
