//! Where a command's result goes: standard output, or the file that `-o` names.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Outcome};
use crate::files::{self, Access, Target};
use crate::input::{is_standard, unbuffered};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Replace files that are in the way
    #[arg(long)]
    pub force: bool,
}

/// A place for a result, checked before the work starts.
pub enum Destination {
    Standard,
    File(Target),
}

impl Args {
    /// The file named, unless that is `-`.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_standard(path))
    }

    /// Checks the destination. Not even `--force` lets it replace one of the files in `keep`.
    pub fn open(&self, keep: &[&Path]) -> Outcome<Destination> {
        let Some(path) = self.file() else { return Ok(Destination::Standard) };
        spare(keep, path)?;
        Target::new(path, self.force).map(Destination::File)
    }
}

/// Refuses to write to `path` if it is one of the inputs in `keep`.
pub fn spare(keep: &[&Path], path: &Path) -> Outcome {
    if keep.iter().any(|kept| is_same_file(kept, path)) {
        let cause = format!("writing to {} would destroy an input of this command", path.display());
        return Err(Failure::new(cause, "choose another name for the output"));
    }
    Ok(())
}

/// Whether the two names lead to one ordinary file.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.is_file() && one.canonicalize().is_ok_and(|real| other.canonicalize().ok() == Some(real))
}

impl Destination {
    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Standard) && io::stdout().is_terminal()
    }

    pub fn write(&self, bytes: &[u8], access: Access) -> Outcome {
        match self {
            Self::Standard => print_bytes(bytes),
            Self::File(target) => files::write_all(&[(target, bytes, access)]),
        }
    }
}

/// Writes to standard output at once, and leaves no copy in a buffer.
pub fn print_bytes(bytes: &[u8]) -> Outcome {
    unbuffered(io::stdout()).and_then(|mut out| out.write_all(bytes)).map_err(stdout_failure)
}

/// Writes one line of public text to standard output.
pub fn print_line(line: impl Display) -> Outcome {
    writeln!(io::stdout(), "{line}").map_err(stdout_failure)
}

pub fn stdout_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::closed_pipe(),
        _ => Failure::io("write", Path::new("standard output"), &error),
    }
}
