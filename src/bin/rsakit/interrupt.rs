//! Ctrl-C and its kin end the process at once, except while a temporary file exists.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const ENDING: [i32; 4] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGQUIT];
#[cfg(not(unix))]
const ENDING: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

struct State {
    may_end: Arc<AtomicBool>,
    /// The signal that came, or 0.
    pending: Arc<AtomicUsize>,
}

static STATE: LazyLock<State> = LazyLock::new(|| {
    let state = State { may_end: Arc::new(true.into()), pending: Arc::default() };
    // Where a handler cannot be set, the signal keeps its usual effect.
    for signal in ENDING.into_iter().filter(|&signal| !is_ignored(signal)) {
        let _ = flag::register_usize(signal, state.pending.clone(), signal as usize);
        let _ = flag::register_conditional_default(signal, state.may_end.clone());
    }
    // Caught, a limit on file size becomes an error from the write, which can be cleaned up after.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    state
});

/// Whether whoever started the process, `nohup` for one, asked for `signal` to be ignored.
fn is_ignored(signal: i32) -> bool {
    static IGNORED: LazyLock<Option<u64>> = LazyLock::new(|| {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    });
    match *IGNORED {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Where that cannot be learnt, leave alone the one that usually is.
        None => signal != consts::SIGINT && signal != consts::SIGTERM,
    }
}

/// Holds the signals back until it is dropped.
pub struct Held(());

#[must_use]
pub fn hold() -> Held {
    STATE.may_end.store(false, SeqCst);
    Held(())
}

impl Drop for Held {
    fn drop(&mut self) {
        STATE.may_end.store(true, SeqCst);
        if let signal @ 1.. = STATE.pending.load(SeqCst) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}
