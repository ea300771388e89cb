//! Who may read a file.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Its owner alone, from the first byte.
    Owner,
    /// Whoever could read the file that it replaces, or else whoever the umask allows. On Windows,
    /// the folder decides.
    Anyone,
}
