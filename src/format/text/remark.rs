//! Whether a key is commented out: its line starts with `#`, `//` or `;`, or it is inside an XML
//! comment.

use crate::format::bytes::is_line_end;
use crate::format::ssh::public::is_in_remark;

/// Which kinds of comment were open at the start of the previous key. They are carried from key to
/// key, so that the text is read only once.
#[derive(Default)]
pub(super) struct Remarks {
    on_line: bool,
    in_xml: bool,
}

impl Remarks {
    /// Whether the key at the offset `at` is commented out. `from` is the offset of the previous
    /// key, or 0 for the first.
    pub(super) fn cover(&mut self, text: &[u8], from: usize, at: usize) -> bool {
        let passed = &text[from..at];
        if from == 0 || passed.iter().any(|&byte| is_line_end(byte)) {
            self.on_line = is_in_remark(passed);
        }
        for rest in (from..at).map(|i| &text[i..]) {
            self.in_xml = rest.starts_with(b"<!--") || self.in_xml && !rest.starts_with(b"-->");
        }
        // A key that starts with AAAA is on an SSH line. `ssh::public::is_commented_out` judges
        // that line's mark, as it allows for a file that has lost its line breaks.
        self.in_xml || self.on_line && !text[at..].starts_with(b"AAAA")
    }
}
