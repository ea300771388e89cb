//! What looked like a key and cannot be used.

use std::sync::Arc;

use super::certificate::Certificate;
use crate::Error;

#[derive(Clone)]
pub(in crate::format) struct Skipped {
    pub(in crate::format) error: Error,
    pub(in crate::format) line: Option<usize>,
    /// A certificate for another kind of key still has its place in a chain.
    pub(in crate::format) certificate: Option<Arc<Certificate>>,
    /// Whether more was passed over with that certificate.
    pub(in crate::format) is_marked: bool,
}

impl Skipped {
    /// The error, with its line if it has one.
    pub(in crate::format) fn placed(&self) -> Error {
        self.line.into_iter().fold(self.error.clone(), Error::on_line)
    }
}

impl From<Error> for Skipped {
    fn from(error: Error) -> Self {
        Self { error, line: None, certificate: None, is_marked: false }
    }
}
