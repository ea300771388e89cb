//! Where a command's result goes: standard output, or the file that `-o` names.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rsakit::format::text::is_control;

use crate::failure::{Failure, Outcome};
use crate::files::{Access, Target, links};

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

impl Args {
    /// The file named, unless that is `-` or another name for standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !links::names_stream(path, links::STDOUT))
    }

    /// Checks the destination, so that a refusal comes before the work. Not even `--force` lets it
    /// replace an input.
    pub fn destination(&self) -> Outcome<Target> {
        let Some(path) = self.file() else { return Ok(Target::standard()) };
        let target = Target::new(path, self.force)?;
        target.probe().map(|()| target)
    }

    /// As [`destination`](Self::destination), but refuses a terminal if the result `is_binary`.
    pub fn destination_for(&self, is_binary: bool) -> Outcome<Target> {
        let target = self.destination()?;
        if is_binary && target.is_terminal() {
            let cause = "the output is binary, which is not sent to a terminal";
            return Err(Failure::new(cause, "add -o FILE, or redirect the output"));
        }
        Ok(target)
    }
}

/// Writes to standard output at once, and leaves no copy in a buffer.
pub fn print_bytes(bytes: &[u8]) -> Outcome {
    Target::standard().write(bytes, Access::Anyone)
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
    Target::standard().failure(&error)
}
