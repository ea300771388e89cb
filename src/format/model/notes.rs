//! What a file says about a key, beside its numbers.

use std::sync::Arc;

use super::certificate::{Certificate, Request};
use super::labels::Labels;
use crate::format::bytes::one_line;

#[derive(Clone, Default)]
pub(in crate::format) struct Notes {
    pub(in crate::format) comment: Option<String>,
    pub(in crate::format) labels: Option<Arc<Labels>>,
    /// The certificate that the entry is, or those in its `x5c`.
    pub(in crate::format) certificates: Vec<Arc<Certificate>>,
    pub(in crate::format) request: Option<Arc<Request>>,
    /// Whether the key's `authorized_keys` line seems to have options.
    pub(in crate::format) has_options: bool,
    /// The text of those options, unless they cannot be told from other text on the line.
    pub(in crate::format) options: Option<String>,
    /// Whether that line has the marker `@revoked`.
    pub(in crate::format) is_revoked: bool,
    /// Whether the key, in any format, stands in a comment.
    pub(in crate::format) is_commented_out: bool,
    pub(in crate::format) warnings: Vec<String>,
    /// Whether the reader skipped or altered a part of the structure that holds the key. Such a
    /// file is never replaced, as that part would not be written again.
    pub(in crate::format) is_partial: bool,
}

impl Notes {
    /// Whether the key is a JWK with members beside its numbers, such as a `kid`.
    pub(in crate::format) fn has_members(&self) -> bool {
        self.labels.as_ref().is_some_and(|labels| labels.len() > 0)
    }

    /// Why the key must not be used at all, if its file says so.
    pub(in crate::format) fn withdrawal(&self) -> Option<&'static str> {
        let commented_out = self.is_commented_out.then_some("its line is commented out");
        commented_out.or(self.is_revoked.then_some("its line is marked @revoked"))
    }

    /// Sets the comment to `text` as one line with no control codes. If that changes the text, the
    /// entry counts as partly read.
    pub(in crate::format) fn set_comment(&mut self, text: &[u8]) {
        self.comment = one_line(text);
        self.is_partial |= self.comment.as_deref().unwrap_or_default().as_bytes() != text;
    }
}
