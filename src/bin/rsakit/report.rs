//! Lines for standard error. A terminal gets them coloured and wrapped, and anything else plain.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style, Styles};

/// Below this many columns, wrapping does more harm than good.
const LEAST_WIDTH: usize = 40;

#[derive(Clone, Copy)]
pub enum Label {
    Error,
    Hint,
    Warning,
}

impl Label {
    /// The label's text and style. Errors and hints use the same colours as clap's own messages.
    fn look(self) -> (&'static str, Style) {
        let styles = Styles::default();
        match self {
            Self::Error => ("error:", *styles.get_error()),
            Self::Hint => ("hint:", *styles.get_valid()),
            Self::Warning => ("warning:", AnsiColor::Yellow.on_default().bold()),
        }
    }
}

/// Writes one message. An error in doing so is ignored, as it could not be reported.
pub fn labelled(label: Label, text: &str) {
    let (word, style) = label.look();
    let text = match terminal_size::terminal_size_of(io::stderr()) {
        Some((width, _)) => wrap(text, word.len() + 1, usize::from(width.0).max(LEAST_WIDTH)),
        None => text.into(),
    };
    let _ = match AutoStream::choice(&io::stderr()) {
        ColorChoice::Never => io::stderr().write_all(format!("{word} {text}\n").as_bytes()),
        _ => anstream::stderr().write_all(format!("{style}{word}{style:#} {text}\n").as_bytes()),
    };
}

/// Wraps `text` at spaces to fit `width`, and indents later lines by `indent` columns to clear the
/// label. A command in backticks stays on one line, so that it can be copied.
fn wrap(text: &str, indent: usize, width: usize) -> String {
    let mut in_command = false;
    let words = text.split(|c| {
        in_command ^= c == '`';
        c == ' ' && !in_command
    });
    let (mut wrapped, mut column) = (String::new(), indent);
    for (index, word) in words.enumerate() {
        let length = word.chars().count();
        if index > 0 && column + 1 + length > width {
            wrapped.extend(["\n", &" ".repeat(indent)]);
            column = indent;
        } else if index > 0 {
            wrapped.push(' ');
            column += 1;
        }
        wrapped.push_str(word);
        column += length;
    }
    wrapped
}
