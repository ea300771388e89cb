//! Writing to a pipe, a device or an open stream, none of which can be replaced whole.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Once;

use super::links::{STDERR, STDOUT};
use super::target::{Kind, Target};
use crate::failure::warn;
use crate::system::{self, Access};

/// Writes to the target's stream, and leaves it open for further writes. Closing a named pipe would
/// tell its reader that the data has ended.
pub(super) fn write(target: &Target, bytes: &[u8], access: Access) -> io::Result<()> {
    let mut stream = match target.stream.get() {
        Some(stream) => stream,
        None => open(target, access).map(|stream| target.stream.get_or_init(|| stream))?,
    };
    warn_if_exposed(stream, access);
    stream.write_all(bytes)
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

/// Warns, once in a run, if a secret is redirected into a file that other users can read.
pub fn warn_if_exposed(stream: &File, access: Access) {
    static WARNED: Once = Once::new();
    if access == Access::Owner && system::is_exposed(stream) {
        WARNED.call_once(|| {
            warn(
                "this secret is redirected into a file that other users can read; run `chmod 600` on it. A file written with -o is private from the start",
            );
        });
    }
}
