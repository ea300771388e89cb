//! A line on the terminal for work that lasts. Quick work and redirected output show nothing.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows nothing.
const DELAY: Duration = Duration::from_millis(300);

/// The line is cleared when this is dropped.
pub struct Meter {
    /// When the work began, if there is a terminal to show it on.
    start: Option<Instant>,
    bar: OnceLock<ProgressBar>,
}

impl Meter {
    pub fn new() -> Self {
        Self { start: io::stderr().is_terminal().then(Instant::now), bar: OnceLock::new() }
    }

    /// Shows what `message` returns. It is called only when there is a line to show it on.
    pub fn show(&self, message: impl FnOnce() -> String) {
        let Some(elapsed) =
            self.start.map(|start| start.elapsed()).filter(|&elapsed| elapsed >= DELAY)
        else {
            return;
        };
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style).with_elapsed(elapsed)
        });
        bar.set_message(message());
        bar.tick();
    }

    /// Runs `print`, with the line out of its way if they share the terminal.
    pub fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) if io::stdout().is_terminal() => bar.suspend(print),
            _ => print(),
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
