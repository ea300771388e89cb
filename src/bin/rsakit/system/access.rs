//! Who may read a file.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Its owner alone, from the first byte.
    Owner,
    /// Whoever the umask, or on Windows the folder, allows.
    Anyone,
}
