//! Memory for scrypt and Argon2, which take a great deal of it by design.

use zeroize::{Zeroize, Zeroizing};

use crate::{Error, ErrorKind, Result};

/// Allocates `count` copies of `zero`, which are wiped on drop. Running out of memory is an error,
/// and not an abort.
pub(super) fn work_space<T: Zeroize + Clone>(count: usize, zero: T) -> Result<Zeroizing<Vec<T>>> {
    let mut space = Vec::new();
    space.try_reserve_exact(count).map_err(|_| {
        let mib = (count * size_of::<T>()) >> 20;
        Error::new(ErrorKind::System, format!("opening the key takes {mib} MiB, which is not free"))
            .with_hint("free some memory, or open it on a larger machine")
    })?;
    space.resize(count, zero);
    Ok(Zeroizing::new(space))
}
