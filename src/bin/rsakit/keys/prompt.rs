//! Asking for a passphrase on the terminal, without showing it.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::failure::{Failure, Outcome, printable};
use crate::secret_line::{Passphrase, strip_line_end, too_long};

/// How many tries the user gets to type a passphrase.
pub const ATTEMPTS: usize = 3;

/// The answer, or `None` if nobody is there to give one.
pub fn ask(question: &str) -> Outcome<Option<Passphrase>> {
    if !io::stdin().is_terminal() && !io::stderr().is_terminal() {
        return Ok(None);
    }
    let Ok(terminal) = crate::terminal::Terminal::open() else { return Ok(None) };
    let answer = terminal.ask_hidden(&printable(question));
    let answer = answer.map_err(|error| Failure::io("read", Path::new("the terminal"), &error))?;
    let mut answer = answer.ok_or_else(too_long)?;
    strip_line_end(&mut answer);
    Ok(Some(answer))
}
