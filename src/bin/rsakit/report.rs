//! Lines for standard error. A terminal gets them coloured and wrapped, and anything else plain.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style, Styles};

/// Below this many columns, wrapping does more harm than good.
const LEAST_WIDTH: usize = 40;

/// The word that starts a message, and its style. Errors and hints have clap's colours.
type Label = (&'static str, Style);

pub const ERROR: Label = ("error:", *Styles::styled().get_error());
pub const HINT: Label = ("hint:", *Styles::styled().get_valid());
pub const WARNING: Label = ("warning:", AnsiColor::Yellow.on_default().bold());

/// Writes one message. An error in doing so is ignored, as it could not be reported.
pub fn labelled((word, style): Label, text: &str) {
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
