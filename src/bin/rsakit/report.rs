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
    let mut line = format!("{word} {text}");
    if let Some((width, _)) = terminal_size::terminal_size_of(io::stderr()) {
        line = wrap(&line, word.len() + 1, usize::from(width.0).max(LEAST_WIDTH));
    }
    let text = &line[word.len()..];
    let _ = match AutoStream::choice(&io::stderr()) {
        ColorChoice::Never => io::stderr().write_all(format!("{word}{text}\n").as_bytes()),
        _ => anstream::stderr().write_all(format!("{style}{word}{style:#}{text}\n").as_bytes()),
    };
}

/// Wraps `text` at spaces to fit `width`, and starts later lines with `indent` spaces. A formula
/// such as `n - 1` stays on one line, and so does a command in backticks, which may be copied.
pub fn wrap(text: &str, indent: usize, width: usize) -> String {
    // The spaces around an operator are hidden as NULs.
    let hide = |text: String, it: &&str| text.replace(it, &it.replace(' ', "\0"));
    let text = [" - ", " + ", " * "].iter().fold(text.into(), hide);
    let (mut wrapped, mut column, mut in_command) = (String::new(), 0, false);
    let is_break = |c| {
        in_command ^= c == '`';
        c == ' ' && !in_command
    };
    for word in text.split(is_break) {
        let length = word.chars().count();
        // A word that is too long for any line gains nothing from a new one.
        if column + length > width && indent + length <= width {
            wrapped.truncate(wrapped.trim_end().len());
            wrapped.extend(["\n", &" ".repeat(indent)]);
            column = indent;
        }
        wrapped += &(word.replace('\0', " ") + " ");
        column += length + 1;
    }
    wrapped.trim_end().into()
}
