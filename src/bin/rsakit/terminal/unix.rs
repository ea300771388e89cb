//! Reading a line with the echo off, and putting it back on before any signal takes effect.
//!
//! `rpassword` would grow its string, and so leave the start of the passphrase in freed memory.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::thread;
use std::time::Duration;

use rustix::fs::OFlags;
use rustix::termios::{LocalModes, OptionalActions, tcdrain, tcgetattr, tcsetattr};

use crate::interrupt::{self, Held};
use crate::secret_line::{Passphrase, read_line};

/// How often the terminal is looked at. A blocked read would not see a signal, and macOS cannot
/// `poll` this device.
const PAUSE: Duration = Duration::from_millis(20);

pub struct Terminal {
    screen: File,
    /// Opened apart, so that not waiting for it affects nobody else.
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
            // In the background this stops the process, until the terminal and its modes are ours.
            tcdrain(&self.screen)?;
            let held = interrupt::hold_with_stops();
            let answer = self.ask_once(question, &held);
            if !held.is_disturbed() {
                return answer;
            }
            // Wiped before the signal takes effect, which may dump core.
            drop(answer);
        }
    }

    fn ask_once(&self, question: &str, held: &Held) -> io::Result<Option<Passphrase>> {
        let mut screen = &self.screen;
        let usual = tcgetattr(screen)?;
        let mut hidden = usual.clone();
        hidden.local_modes.remove(LocalModes::ECHO | LocalModes::ECHONL);
        hidden.local_modes.insert(LocalModes::ICANON | LocalModes::ISIG);
        tcsetattr(screen, OptionalActions::Now, &hidden)?;
        let keys = Keys { keyboard: &self.keyboard, held };
        let answer = screen.write_all(question.as_bytes()).and_then(|()| read_line(keys, b"\n"));
        // What was typed of an unfinished passphrase must not reach the shell.
        let is_whole = matches!(answer, Ok(Some(_)));
        let when = if is_whole { OptionalActions::Now } else { OptionalActions::Flush };
        tcsetattr(screen, when, &usual)?;
        screen.write_all(b"\n")?;
        answer
    }
}

/// Waits for what is typed, but not past a signal.
struct Keys<'a> {
    keyboard: &'a File,
    held: &'a Held,
}

impl Read for Keys<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.held.is_disturbed() {
            match self.keyboard.read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(PAUSE),
                read => return read,
            }
        }
        Err(io::Error::other("a signal came"))
    }
}
