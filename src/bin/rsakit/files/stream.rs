//! Writing to a pipe, a device or an open stream, none of which can be replaced whole.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::links::{STDERR, STDOUT};
use super::target::{Kind, Target};
use crate::failure::{Failure, Outcome};
use crate::system::{self, Access};

/// Writes to the target's stream, and leaves it open for further writes. Closing a named pipe would
/// tell its reader that the data has ended.
pub(super) fn write(target: &Target, bytes: &[u8], access: Access) -> Outcome {
    let failure = |error| target.failure(&error);
    // A Windows console would show raw UTF-8 in its own code page. So write through the standard
    // library, which converts the text.
    if cfg!(windows) && target.is_terminal() {
        return io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()).map_err(failure);
    }
    let mut stream = match target.stream.get() {
        Some(stream) => stream,
        None => open(target, access).map(|it| target.stream.get_or_init(|| it)).map_err(failure)?,
    };
    guard_secret(stream, &target.name, access)?;
    stream.write_all(bytes).map_err(failure)
}

fn open(target: &Target, access: Access) -> io::Result<File> {
    match target.kind {
        Kind::Descriptor(STDOUT) => system::unbuffered(io::stdout()),
        Kind::Descriptor(STDERR) => system::unbuffered(io::stderr()),
        // Linux opens the file behind the stream afresh, at its start, whereas other systems
        // continue from the stream's position. Appending avoids overwriting what is there.
        Kind::Descriptor(_) => File::options().append(true).open(&target.path),
        Kind::Device | Kind::File => system::open_device(&target.path, access),
    }
}

/// If a secret is about to be written to `file`, which messages call `name`, closes it to other
/// users, or else fails.
pub(super) fn guard_secret(file: &File, name: &Path, access: Access) -> Outcome {
    if access == Access::Anyone {
        return Ok(());
    }
    system::make_private(file).map_err(|error| {
        Failure::io("write a secret to", name, &error).with_hint(
            "use -o with a file of your own, on a file system that keeps files private, which FAT does not",
        )
    })
}
