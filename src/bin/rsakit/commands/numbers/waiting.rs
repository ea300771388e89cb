//! Progress for work that cannot report any: a line that shows how long it has run.

use std::io::{self, IsTerminal};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::progress::Meter;

const TICK: Duration = Duration::from_millis(100);

/// Runs `work` while the progress line shows `message`, then clears the line. `work` must not print
/// anything.
pub fn wait_for<T>(message: &str, work: impl FnOnce() -> T) -> T {
    // One thread serves every wait, as a list may have millions. If it cannot be started, the work
    // goes on without a progress line.
    static IS_SHOWN: LazyLock<bool> =
        LazyLock::new(|| io::stderr().is_terminal() && thread::Builder::new().spawn(tick).is_ok());
    *line() = IS_SHOWN.then(|| (Meter::new(), message.into()));
    let result = work();
    *line() = None;
    result
}

/// Keeps the progress line moving, until the process ends.
fn tick() {
    loop {
        thread::sleep(TICK);
        line().iter().for_each(|(meter, message)| meter.show(|| message.clone()));
    }
}

/// The progress line and its message, while there is work to wait for.
fn line() -> MutexGuard<'static, Option<(Meter, String)>> {
    static LINE: Mutex<Option<(Meter, String)>> = Mutex::new(None);
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}
