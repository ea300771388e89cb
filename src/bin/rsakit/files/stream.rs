//! Writing to a pipe, a device or an open stream, none of which can be replaced whole.

use std::fs::File;
use std::io::{self, Write};

use super::links::{STDERR, STDOUT};
use super::target::{Kind, Target};
use crate::system::{self, Access};

pub(super) fn write(target: &Target, bytes: &[u8], access: Access) -> io::Result<()> {
    let mut stream = match target.kind {
        Kind::Descriptor(STDOUT) => system::unbuffered(io::stdout())?,
        Kind::Descriptor(STDERR) => system::unbuffered(io::stderr())?,
        // Linux opens the file afresh, at its start, where others carry on from the stream's place.
        Kind::Descriptor(_) => File::options().append(true).open(&target.path)?,
        Kind::Device | Kind::File => system::open_device(&target.path, access)?,
    };
    stream.write_all(bytes)
}
