//! One line that holds a passphrase, read from a file or the terminal into memory that is wiped.

use std::io::{self, Read};

use rsakit::Zeroizing;

use crate::failure::Failure;

pub type Passphrase = Zeroizing<Vec<u8>>;

/// The longest line that a terminal takes.
const MAX_BYTES: usize = 4096;

/// Whether the line starts with the byte-order mark of UTF-16.
fn is_utf16(line: &[u8]) -> bool {
    matches!(line, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

/// Reads up to and including the first byte that is in `ends`, and no further. A line of UTF-16 is
/// read through its two-byte newline. Returns `None` if the line is longer than the limit.
pub fn read_line(mut source: impl Read, ends: &[u8]) -> io::Result<Option<Passphrase>> {
    let mut line = Zeroizing::new(vec![0; MAX_BYTES + 1]);
    for filled in 0..=MAX_BYTES {
        let length = match source.read_exact(&mut line[filled..=filled]) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => filled,
            Err(error) => return Err(error),
            Ok(()) => match line[..=filled] {
                [0xff, 0xfe, .., b'\n', 0] | [0xfe, 0xff, .., 0, b'\n'] if filled % 2 == 1 => {
                    filled + 1
                }
                [.., last] if ends.contains(&last) && !is_utf16(&line) => filled + 1,
                _ => continue,
            },
        };
        line.truncate(length);
        return Ok(Some(line));
    }
    Ok(None)
}

pub fn strip_line_end(line: &mut Passphrase) {
    for end in *b"\n\r" {
        line.pop_if(|last| *last == end);
    }
}

pub fn too_long() -> Failure {
    let cause = format!("the passphrase is past the limit of {MAX_BYTES} bytes");
    Failure::new(cause, "give the passphrase alone, as the first line")
}
