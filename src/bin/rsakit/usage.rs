//! What the parser prints in place of running a command: help, the version, or a usage error.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::builder::Styles;

use crate::failure::{Failure, printable};
use crate::output::stdout_failure;

/// The colours for clap's messages: none if an argument has control codes. Clap repeats arguments
/// as they are, so [`exit`] must then escape its whole message, which would garble any colours.
pub fn styles(words: &[OsString]) -> Styles {
    if are_printable(words) { Styles::default() } else { Styles::plain() }
}

fn are_printable(words: &[OsString]) -> bool {
    words.iter().map(|word| word.to_string_lossy()).all(|word| printable(&word) == word)
}

/// Prints `message` and ends the process. It returns only if help or the version could not be
/// written, and then gives that failure.
pub fn exit(message: &clap::Error, words: &[OsString]) -> Failure {
    if !message.use_stderr() {
        if let Err(error) = message.print().and_then(|()| io::stdout().flush()) {
            return stdout_failure(error);
        }
    } else if are_printable(words) {
        let _ = message.print();
    } else {
        let lines: Vec<_> = message.render().ansi().to_string().lines().map(printable).collect();
        let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
    }
    std::process::exit(message.exit_code())
}
