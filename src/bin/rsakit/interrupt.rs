//! Signals such as Ctrl-C end the process at once, except while they are held back. They are held
//! while a temporary file exists or the terminal's echo is off, so that there is time to clean up.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

/// The signals that end a process on every Unix and can be caught, except those that report a
/// crash, such as SIGSEGV.
#[cfg(unix)]
const ENDING: [i32; 11] = {
    use consts::*;
    [
        SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGABRT, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF,
        SIGXCPU,
    ]
};
#[cfg(not(unix))]
const ENDING: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// SIGHUP, on every Unix.
const HANG_UP: i32 = 1;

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
    // A write past the limit on file size raises SIGXFSZ. If that is caught, the write returns an
    // error instead, and the temporary file can be removed.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    state
});

/// Whether the process was started with `signal` ignored, as `nohup` does for SIGHUP.
fn is_ignored(signal: i32) -> bool {
    static IGNORED: LazyLock<Option<u64>> = LazyLock::new(|| {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    });
    match *IGNORED {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Without `/proc` there is no way to tell. So assume that SIGHUP is ignored, as it is the
        // one that most often is, and that the others are not.
        None => cfg!(unix) && signal == HANG_UP,
    }
}

/// Holds the signals back until it is dropped.
pub struct Held(());

#[must_use]
pub fn hold() -> Held {
    STATE.may_end.store(false, SeqCst);
    Held(())
}

/// Whether a signal has come during a hold, and will end the process when the hold is over.
pub fn is_pending() -> bool {
    STATE.pending.load(SeqCst) != 0
}

/// Two flags. The first is set when Ctrl-Z comes during a hold. The second is set when the process
/// continues after being stopped.
#[cfg(unix)]
static STOPS: LazyLock<[Arc<AtomicBool>; 2]> = LazyLock::new(|| {
    use rustix::process::{getpgrp, getsid};
    let [asked, continued] = [Arc::default(), Arc::default()];
    // If the process is in its session leader's group, there is no shell that could resume it, and
    // the system discards Ctrl-Z. So it is not handled here either.
    if getsid(None) != Ok(getpgrp()) && !is_ignored(consts::SIGTSTP) {
        let _ = flag::register(consts::SIGTSTP, Arc::clone(&asked));
        let _ = flag::register_conditional_default(consts::SIGTSTP, STATE.may_end.clone());
    }
    let _ = flag::register(consts::SIGCONT, Arc::clone(&continued));
    [asked, continued]
});

/// Does `work` with the signals held back, and Ctrl-Z too. If one comes meanwhile, this returns
/// `None`. The result is dropped first, so that it is wiped before the signal can cause a core dump.
#[cfg(unix)]
pub fn undisturbed<T>(work: impl FnOnce() -> T) -> Option<T> {
    STOPS.iter().for_each(|flag| flag.store(false, SeqCst));
    let held = hold();
    let result = Some(work()).filter(|_| !is_disturbed());
    drop(held);
    if STOPS[0].load(SeqCst) {
        let _ = low_level::emulate_default_handler(consts::SIGTSTP);
    }
    result
}

/// Whether a signal is waiting, or the process was stopped, since [`undisturbed`] began.
#[cfg(unix)]
pub fn is_disturbed() -> bool {
    is_pending() || STOPS.iter().any(|flag| flag.load(SeqCst))
}

impl Drop for Held {
    fn drop(&mut self) {
        STATE.may_end.store(true, SeqCst);
        if let signal @ 1.. = STATE.pending.load(SeqCst) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}
