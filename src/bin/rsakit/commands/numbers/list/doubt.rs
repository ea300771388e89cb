//! Messages about text that could be read in two ways. If one reading is much more likely, it is
//! used with a warning. Otherwise the text is an error.

use crate::failure::{Failure, warn};

/// How much of the text a message repeats.
const QUOTED_CHARS: usize = 40;

/// The warnings given so far. Each kind is given only once, for the first line that needs it.
#[derive(Default)]
pub struct Doubts {
    /// The number of the line that is being read.
    pub line: u64,
    raised: Vec<&'static str>,
}

impl Doubts {
    pub fn raise(&mut self, text: &str, doubt: &'static str) {
        if !self.raised.contains(&doubt) {
            self.raised.push(doubt);
            warn(format_args!("{}: {} {doubt}", super::lines::place(self.line), quote(text)));
        }
    }
}

/// The error for `text`, which cannot be read as a number because of `cause`.
pub fn unreadable(text: &str, cause: &str, hint: &str) -> Failure {
    Failure::new(format!("cannot read {}: {cause}", quote(text)), hint)
}

pub fn quote(text: &str) -> String {
    let start: String = text.chars().take(QUOTED_CHARS).collect();
    format!("'{start}{}'", if start.len() < text.len() { "..." } else { "" })
}
