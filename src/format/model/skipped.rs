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
}

impl Skipped {
    /// The error, with its line if it has one.
    pub(super) fn placed(&self) -> Error {
        let Some(line) = self.line else { return self.error.clone() };
        Error::new(self.error.kind(), format!("line {line}: {}", self.error))
            .with_hint(self.error.hint().unwrap_or_default())
    }
}

impl From<Error> for Skipped {
    fn from(error: Error) -> Self {
        Self { error, line: None, certificate: None }
    }
}
