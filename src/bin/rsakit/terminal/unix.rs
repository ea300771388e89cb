//! Reads a line with the terminal's echo off, and turns the echo back on before any signal takes
//! effect.
//!
//! `rpassword` is not used here, because its string grows as it reads, which leaves the start of
//! the passphrase in freed memory.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::thread;
use std::time::Duration;

use rustix::fs::OFlags;
use rustix::termios::{LocalModes, OptionalActions, tcdrain, tcgetattr, tcsetattr};

use crate::interrupt;
use crate::secret_line::{Passphrase, read_line};

/// How often to check the terminal for input. A blocking read would not notice a signal, and macOS
/// cannot `poll` this device.
const PAUSE: Duration = Duration::from_millis(20);

pub struct Terminal {
    screen: File,
    /// The same terminal, opened a second time so that making it non-blocking affects nothing else.
    keyboard: File,
}

impl Terminal {
    /// Fails if the process has no terminal.
    pub fn open() -> io::Result<Self> {
        let no_waiting = OFlags::NONBLOCK.bits() as i32;
        Ok(Self {
            screen: File::options().write(true).open("/dev/tty")?,
            keyboard: File::options().read(true).custom_flags(no_waiting).open("/dev/tty")?,
        })
    }

    /// The line, or `None` if it is past the limit. After Ctrl-Z, the question is asked afresh.
    pub fn ask_hidden(&self, question: &str) -> io::Result<Option<Passphrase>> {
        loop {
            // If the process is in the background, this stops it until it is brought to the
            // foreground. Only then is it safe to read and change the terminal's modes.
            tcdrain(&self.screen)?;
            if let Some(answer) = interrupt::undisturbed(|| self.ask_once(question)) {
                return answer;
            }
        }
    }

    fn ask_once(&self, question: &str) -> io::Result<Option<Passphrase>> {
        let mut screen = &self.screen;
        let usual = tcgetattr(screen)?;
        let mut hidden = usual.clone();
        hidden.local_modes.remove(LocalModes::ECHO | LocalModes::ECHONL);
        hidden.local_modes.insert(LocalModes::ICANON | LocalModes::ISIG);
        tcsetattr(screen, OptionalActions::Now, &hidden)?;
        let keys = Keys(&self.keyboard);
        let answer = screen.write_all(question.as_bytes()).and_then(|()| read_line(keys, b"\n"));
        // If the line was not finished, discard what was typed, so that part of a passphrase does
        // not reach the shell.
        let is_whole = matches!(answer, Ok(Some(_)));
        let when = if is_whole { OptionalActions::Now } else { OptionalActions::Flush };
        tcsetattr(screen, when, &usual)?;
        screen.write_all(b"\n")?;
        answer
    }
}

/// Reads from the terminal, waiting for input. It fails as soon as a signal comes.
struct Keys<'a>(&'a File);

impl Read for Keys<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !interrupt::is_disturbed() {
            match self.0.read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(PAUSE),
                read => return read,
            }
        }
        Err(io::Error::other("a signal came"))
    }
}
