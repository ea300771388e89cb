//! Reading ahead on another thread, so that hashing never waits for the disk or a pipe.

use std::fs::File;
use std::io::{self, Read};
use std::thread;

use rsakit::Zeroizing;

/// Large enough that starting a thread for each piece costs little.
const PIECE_BYTES: usize = 2 << 20;

/// Hands all of `source` to `each`, piece by piece and in order.
pub fn for_each_piece(source: &File, mut each: impl FnMut(&[u8])) -> io::Result<()> {
    // A piece never outgrows its capacity, so it leaves no copy in freed memory.
    let read = |piece: &mut Vec<u8>| {
        piece.clear();
        piece.reserve_exact(PIECE_BYTES);
        source.take(PIECE_BYTES as u64).read_to_end(piece)
    };
    let [mut piece, mut next]: [Zeroizing<Vec<u8>>; 2] = Default::default();
    read(&mut piece)?;
    while piece.len() == PIECE_BYTES {
        let ahead = thread::scope(|scope| {
            let reader = thread::Builder::new().spawn_scoped(scope, || read(&mut next));
            each(&piece);
            reader.map(|reader| reader.join().expect("reading does not panic"))
        });
        // If no thread could start, this one reads.
        ahead.unwrap_or_else(|_| read(&mut next))?;
        std::mem::swap(&mut piece, &mut next);
    }
    each(&piece);
    Ok(())
}
