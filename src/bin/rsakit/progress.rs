//! A progress line on the terminal. Nothing is shown for quick work, or if standard error is
//! redirected.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that ends sooner than this shows nothing.
const DELAY: Duration = Duration::from_millis(300);

/// The least time between two drawings of the line.
const FRAME: Duration = Duration::from_millis(80);

const SPINNER: [char; 8] = ['⠋', '⠙', '⠹', '⠼', '⠴', '⠦', '⠧', '⠏'];

/// A progress line, which is cleared when this is dropped.
pub struct Meter {
    /// When the work began, if there is a terminal to show it on.
    start: Option<Instant>,
    line: Mutex<Line>,
}

struct Line {
    text: String,
    /// How long after the start it may next be drawn.
    due: Duration,
}

impl Meter {
    pub fn new() -> Self {
        let is_shown =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|it| it != "dumb");
        let line = Mutex::new(Line { text: String::new(), due: DELAY });
        Self { start: is_shown.then(Instant::now), line }
    }

    /// Shows what `message` returns. It is called only when the line is due to be drawn.
    pub fn show(&self, message: impl FnOnce() -> String) {
        let Some(elapsed) = self.start.map(|start| start.elapsed()) else { return };
        let mut line = self.line();
        if elapsed < line.due {
            return;
        }
        let spinner = SPINNER[elapsed.div_duration_f32(FRAME) as usize % SPINNER.len()];
        let time = match elapsed.as_secs() {
            seconds @ ..60 => format!("{seconds}s"),
            seconds => format!("{}m {}s", seconds / 60, seconds % 60),
        };
        line.due = elapsed + FRAME;
        line.replace(&format!("{spinner} {time} {}", message()));
    }

    /// Runs `print`. If its output goes to the terminal too, the progress line is erased first and
    /// redrawn afterwards.
    pub fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.start.is_none() || !io::stdout().is_terminal() {
            return print();
        }
        let mut line = self.line();
        let text = line.replace("");
        let printed = print();
        line.replace(&text);
        printed
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.line().replace("");
    }
}

impl Line {
    /// Draws `text` over the line, and returns the previous text. It erases with spaces and not
    /// with an escape code, so that it works on every terminal.
    fn replace(&mut self, text: &str) -> String {
        if text.is_empty() && self.text.is_empty() {
            return String::new();
        }
        // Cut the text to the terminal's width, since `\r` cannot return to the start of a line
        // that has wrapped.
        let room = terminal_size::terminal_size_of(io::stderr())
            .map_or(79, |(width, _)| usize::from(width.0).saturating_sub(1));
        let old = self.text.chars().count().min(room);
        let back = if text.is_empty() { "\r" } else { "" };
        let _ = io::stderr().write_all(format!("\r{text:old$.room$}{back}").as_bytes());
        std::mem::replace(&mut self.text, text.into())
    }
}
