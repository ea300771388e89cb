//! Asking for a passphrase on the terminal, without showing it.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::failure::{Failure, Outcome, printable};
use crate::secret_line::Passphrase;

/// The answer, or `None` if nobody is there to give one.
pub fn ask(question: &str) -> Outcome<Option<Passphrase>> {
    if !io::stdin().is_terminal() && !io::stderr().is_terminal() {
        return Ok(None);
    }
    ask_terminal(&printable(question))
}

fn failure(error: impl Into<io::Error>) -> Failure {
    Failure::io("read", Path::new("the terminal"), &error.into())
}

/// `rpassword` would grow its string, and so leave the start of the passphrase in freed memory.
#[cfg(unix)]
fn ask_terminal(question: &str) -> Outcome<Option<Passphrase>> {
    use std::io::Write;

    use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};

    use crate::secret_line::{read_line, strip_line_end, too_long};

    let Ok(mut terminal) = std::fs::File::options().read(true).write(true).open("/dev/tty") else {
        return Ok(None);
    };
    let usual = tcgetattr(&terminal).map_err(failure)?;
    let interrupt = usual.special_codes[SpecialCodeIndex::VINTR];
    // Ctrl-C ends the line and not the process, so that the echo is back on before it takes effect.
    let mut hidden = usual.clone();
    hidden.local_modes.remove(LocalModes::ECHO | LocalModes::ECHONL | LocalModes::ISIG);
    hidden.local_modes.insert(LocalModes::ICANON);
    hidden.special_codes[SpecialCodeIndex::VEOL] = interrupt;
    tcsetattr(&terminal, OptionalActions::Now, &hidden).map_err(failure)?;
    let answer = terminal
        .write_all(question.as_bytes())
        .and_then(|()| read_line(&terminal, &[b'\n', interrupt]));
    tcsetattr(&terminal, OptionalActions::Now, &usual).map_err(failure)?;
    terminal.write_all(b"\n").map_err(failure)?;

    let mut answer = answer.map_err(failure)?.ok_or_else(too_long)?;
    if answer.last() == Some(&interrupt) {
        drop(answer);
        signal_hook::low_level::raise(signal_hook::consts::SIGINT).map_err(failure)?;
        return Err(Failure::new("no passphrase was given", "run the command again"));
    }
    strip_line_end(&mut answer);
    Ok(Some(answer))
}

#[cfg(not(unix))]
fn ask_terminal(question: &str) -> Outcome<Option<Passphrase>> {
    Ok(Some(rpassword::prompt_password(question).map_err(failure)?.into_bytes().into()))
}
