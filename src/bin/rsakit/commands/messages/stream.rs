//! Reading ahead on another thread, so that hashing never waits for the disk or a pipe.

use std::io::{self, Read};
use std::sync::mpsc;
use std::thread;

use rsakit::Zeroizing;

use crate::input::read_some;

/// Large enough to make system calls and hand-overs cheap, and small enough to stay in the cache.
const PIECE_BYTES: usize = 256 << 10;
const PIECES: usize = 4;

/// Hands all of `source` to `each`, piece by piece and in order.
pub fn for_each_piece(mut source: impl Read + Send, mut each: impl FnMut(&[u8])) -> io::Result<()> {
    if let Some(outcome) = reading_ahead(&mut source, &mut each) {
        return outcome;
    }
    let mut piece = new_piece();
    while let count @ 1.. = read_some(&mut source, &mut piece)? {
        each(&piece[..count]);
    }
    Ok(())
}

/// Does the work of [`for_each_piece`] with a second thread that reads. It returns `None`, without
/// having read anything, if that thread cannot be started.
fn reading_ahead(
    source: &mut (impl Read + Send),
    each: &mut impl FnMut(&[u8]),
) -> Option<io::Result<()>> {
    let (to_reader, empty) = mpsc::channel();
    let (to_caller, filled) = mpsc::channel();
    for _ in 0..PIECES {
        let _ = to_reader.send(new_piece());
    }
    let fill = move || {
        for mut piece in empty {
            let outcome = read_some(source, &mut piece);
            let is_last = !matches!(outcome, Ok(1..));
            if to_caller.send((piece, outcome)).is_err() || is_last {
                return;
            }
        }
    };
    thread::scope(move |scope| {
        thread::Builder::new().spawn_scoped(scope, fill).ok()?;
        Some(filled.into_iter().try_for_each(|(piece, outcome)| {
            each(&piece[..outcome?]);
            let _ = to_reader.send(piece);
            Ok(())
        }))
    })
}

fn new_piece() -> Zeroizing<Vec<u8>> {
    Zeroizing::new(vec![0; PIECE_BYTES])
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Broken;

    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }

    #[test]
    fn every_byte_arrives_in_order_and_an_error_is_not_an_end() {
        let bytes: Vec<u8> = (0..3 * PIECES * PIECE_BYTES + 5).map(|i| (i % 251) as u8).collect();
        let mut seen = Vec::new();
        for_each_piece(&bytes[..], |piece| seen.extend_from_slice(piece)).unwrap();
        assert!(seen == bytes);
        assert!(for_each_piece(bytes.chain(Broken), |_| {}).is_err());
    }
}
