//! Who may read a file.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Only its owner, from the moment that the file is created.
    Owner,
    /// Whoever could read the file that it replaces, or else whoever the umask allows. On Windows,
    /// the folder decides.
    Anyone,
}
