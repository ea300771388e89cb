//! Reads a line from the console without showing it, by way of `rpassword`.

use std::fs::File;
use std::io;

use crate::secret_line::Passphrase;

pub struct Terminal(());

impl Terminal {
    /// Fails if the process has no console.
    pub fn open() -> io::Result<Self> {
        File::options().read(true).write(true).open("CONIN$").map(|_| Self(()))
    }

    /// The line, in UTF-8 as on other systems.
    pub fn ask_hidden(&self, question: &str) -> io::Result<Option<Passphrase>> {
        Ok(Some(rpassword::prompt_password(question)?.into_bytes().into()))
    }
}
