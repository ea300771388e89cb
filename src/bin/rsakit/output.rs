//! Where a command's result goes: standard output, or the file that `-o` names.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use rsakit::format::text::is_control;

use crate::failure::{Failure, Outcome};
use crate::files::{self, Access, Target, links};
use crate::system::unbuffered;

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
    /// The file named, unless that is `-` or another name for standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !links::names_stream(path, links::STDOUT))
    }

    /// Checks the destination. Not even `--force` lets it replace an input.
    pub fn destination(&self) -> Outcome<Destination> {
        let Some(path) = self.file() else { return Ok(Destination::Standard) };
        Target::new(path, self.force).map(Destination::File)
    }
}

impl Destination {
    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Standard) && io::stdout().is_terminal()
    }

    /// Whether it is a stream or a device, where each write adds to the one before.
    pub fn is_stream(&self) -> bool {
        !matches!(self, Self::File(target) if !target.is_special())
    }

    /// If the destination is a stream, opens it now for writing a secret, so that any refusal
    /// comes before the work.
    pub fn expect_secret(&self) -> Outcome {
        if self.is_stream() { self.write(b"", Access::Owner) } else { Ok(()) }
    }

    pub fn write(&self, bytes: &[u8], access: Access) -> Outcome {
        match self {
            Self::Standard => {
                let stream = unbuffered(io::stdout()).map_err(stdout_failure)?;
                files::guard_secret(&stream, Path::new("standard output"), access)?;
                print_bytes(bytes)
            }
            Self::File(target) => files::write_all(&[(target, bytes, access)]),
        }
    }
}

/// Writes to standard output at once, and leaves no copy in a buffer.
pub fn print_bytes(bytes: &[u8]) -> Outcome {
    // A Windows console would show raw UTF-8 in its own code page. So write through the standard
    // library, which converts the text.
    if cfg!(windows) && io::stdout().is_terminal() {
        let mut console = io::stdout();
        return console.write_all(bytes).and_then(|()| console.flush()).map_err(stdout_failure);
    }
    unbuffered(io::stdout()).and_then(|mut out| out.write_all(bytes)).map_err(stdout_failure)
}

/// Writes one line of public text to standard output.
pub fn print_line(line: impl Display) -> Outcome {
    writeln!(io::stdout(), "{}", fully_escaped(line.to_string())).map_err(stdout_failure)
}

/// Writes each control code outside ASCII, and DEL, as a `\uXXXX` escape. JSON writers leave those
/// unescaped, and they could control a terminal.
pub fn fully_escaped(text: String) -> String {
    let is_left = |c| c > '~' && is_control(c);
    let escape = |c| if is_left(c) { format!("\\u{:04x}", c as u32) } else { String::from(c) };
    if text.contains(is_left) { text.chars().map(escape).collect() } else { text }
}

/// Prints an answer, and returns the outcome for it. An answer of no still exits with 1 if the
/// output is a closed pipe.
pub fn print_verdict(text: impl Display, is_yes: bool) -> Outcome {
    match print_line(text) {
        Err(failure) if !failure.is_closed_pipe() => Err(failure),
        _ if is_yes => Ok(()),
        _ => Err(Failure::no()),
    }
}

pub fn stdout_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::closed_pipe(),
        _ => Failure::io("write", Path::new("standard output"), &error),
    }
}
