//! How a command ends when it does not succeed: the message and the exit status.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use rsakit::ErrorKind;
use rsakit::format::text::is_control;

use crate::report;

pub type Outcome<T = ()> = Result<T, Failure>;

const DONE: u8 = 0;
const NO: u8 = 1;
const UNUSABLE: u8 = 2;

#[derive(Debug, PartialEq)]
pub struct Failure {
    status: u8,
    cause: Option<String>,
    hints: Vec<String>,
}

impl Failure {
    /// Input that cannot be used, or a fault of the system.
    pub fn new(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { status: UNUSABLE, cause: Some(cause.into()), hints: vec![hint.into()] }
    }

    /// The answer is no. There is no message, as the output has already said so.
    pub fn no() -> Self {
        Self { status: NO, cause: None, hints: Vec::new() }
    }

    /// The reader of the output has gone, which ends the work quietly.
    pub fn closed_pipe() -> Self {
        Self { status: DONE, cause: None, hints: Vec::new() }
    }

    /// A failure to `action` ("read", "write") the file at `path`.
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        use io::ErrorKind::*;
        let hint = match error.kind() {
            NotFound | NotADirectory => "check the path, and that its folder exists",
            PermissionDenied | ReadOnlyFilesystem => {
                "check the permissions of the file and its folder"
            }
            IsADirectory => "name a file, not a folder",
            StorageFull | QuotaExceeded | FileTooLarge => {
                "free some space, or write somewhere else"
            }
            _ => "check the path and the device, then try again",
        };
        // Drop the error number, and the name of any temporary file after it. They do not help the
        // user.
        let error = error.to_string();
        let reason = error.split(" (os error").next().unwrap_or_default();
        Self::new(format!("cannot {action} {}: {reason}", path.display()), hint)
    }

    /// The library's `error`. If it is of this `kind`, `hint` replaces its remedy.
    pub fn hinting(error: rsakit::Error, kind: ErrorKind, hint: &str) -> Self {
        if error.kind() == kind { Self::from(error).with_hint(hint) } else { error.into() }
    }

    /// Replaces the remedy, usually with one that names a flag.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hints = vec![hint.into()];
        self
    }

    /// Offers a further remedy.
    pub fn add_hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Says which file or line the cause is about.
    pub fn about(mut self, subject: impl Display) -> Self {
        self.cause = self.cause.map(|cause| format!("{subject}: {cause}"));
        self
    }

    /// Whether this is unusable input or a fault of the system, as opposed to an answer of no.
    pub fn is_unusable(&self) -> bool {
        self.status == UNUSABLE
    }

    /// Whether all that happened is that the reader of the output has gone.
    pub fn is_closed_pipe(&self) -> bool {
        self.status == DONE
    }

    pub fn report(self) -> ExitCode {
        self.cause.iter().for_each(|cause| report::labelled(report::ERROR, &printable(cause)));
        self.hints.iter().for_each(|hint| report::labelled(report::HINT, &printable(hint)));
        ExitCode::from(self.status)
    }
}

/// The cause and the hints on one line, which is all that clap prints about a bad argument.
impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause.as_deref().unwrap_or_default(), self.hints.join("; "))
    }
}

impl std::error::Error for Failure {}

impl From<rsakit::Error> for Failure {
    fn from(error: rsakit::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Decryption
            | ErrorKind::BadSignature
            | ErrorKind::NoSolution
            | ErrorKind::BadProof => NO,
            _ => UNUSABLE,
        };

        // The library's hints name a Rust call where the command has a flag.
        let hint = error.hint().map(|hint| {
            hint.replace("KeyFile::select", "--select")
                .replace("choose the format", "use --format")
                .replace("choose the hash", "use --hash")
        });
        Self { status, cause: Some(error.to_string()), hints: hint.into_iter().collect() }
    }
}

/// Writes one line to standard error. An error in doing so is ignored, as it could not be reported.
pub fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&message.to_string())).as_bytes());
}

pub fn warn(message: impl Display) {
    report::labelled(report::WARNING, &printable(&message.to_string()));
}

/// Escapes control codes, so that text from a file or its name cannot drive the terminal.
pub fn printable(text: &str) -> String {
    let escape =
        |c: char| if is_control(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(escape).collect()
}
