//! Whether a key is commented out: on a line that starts with `#`, `//` or `;`, or in XML's comment.

use crate::format::bytes::is_line_end;
use crate::format::ssh::public::line_start;

/// The comments that are open where the last key starts.
#[derive(Default)]
pub(super) struct Remarks {
    on_line: bool,
    in_xml: bool,
}

impl Remarks {
    /// Whether the key at the offset `at` is commented out. The last one was at `from`.
    pub(super) fn cover(&mut self, text: &[u8], from: usize, at: usize) -> bool {
        let passed = &text[from..at];
        if from == 0 || passed.iter().any(|&byte| is_line_end(byte)) {
            self.on_line = matches!(line_start(passed), [b'#' | b';', ..] | [b'/', b'/', ..]);
        }
        for rest in (from..at).map(|i| &text[i..]) {
            self.in_xml = rest.starts_with(b"<!--") || self.in_xml && !rest.starts_with(b"-->");
        }
        // An SSH line has a rule of its own, which allows for lost line breaks.
        self.in_xml || self.on_line && !text[at..].starts_with(b"AAAA")
    }
}
