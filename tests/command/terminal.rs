//! The command on a real terminal: the passphrase prompt under signals, and how errors look.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Write;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::common::{RSAKIT, Scratch};

/// A shell on a terminal. `dash` has job control, and leaves the terminal's modes as it finds them.
struct Session {
    dir: Scratch,
    script: Child,
    seen: usize,
}

impl Session {
    fn new() -> Self {
        let dir = Scratch::new();
        std::os::unix::fs::symlink(RSAKIT, dir.path("rsakit")).unwrap();
        let mut command = dir.command("script");
        command.args(["-qc", "exec env --default-signal PS1=ready: dash -i", "/dev/null"]);
        command.env("TERM", "xterm").env_remove("NO_COLOR").stdin(Stdio::piped());
        let script = command.stdout(File::create(dir.path("screen")).unwrap()).spawn().unwrap();
        let mut session = Self { dir, script, seen: 0 };
        session.until("ready:");
        session.enter("ulimit -c 0; stty cols 60 rows 24");
        session
    }

    fn press(&mut self, keys: &str) {
        self.script.stdin.as_ref().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    /// What appears up to `text`.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        let start = Instant::now();
        loop {
            let screen = String::from_utf8_lossy(&self.dir.read("screen")[self.seen..]).to_string();
            if let Some((before, _)) = screen.split_once(text) {
                self.seen += before.len() + text.len();
                return before.into();
            }
            assert!(start.elapsed() < Duration::from_secs(30), "no {text:?} in {screen:?}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    #[track_caller]
    fn enter(&mut self, line: &str) -> String {
        self.press(&format!("{line}\n"));
        self.until("ready:")
    }

    fn start_at_prompt(&mut self) {
        self.press("sh -c 'echo $$ > pid; exec ./rsakit keygen -b 2048 --protect -o k'\n");
        self.until("assphrase");
    }

    #[track_caller]
    fn assert_usual(&mut self) {
        let modes = self.enter("stty -a");
        assert!(modes.contains(" echo ") && modes.contains("isig") && !modes.contains("-isig"));
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.script.kill();
        let _ = self.script.wait();
    }
}

#[test]
#[ignore = "needs script and dash"]
fn a_signal_at_the_prompt_ends_it_with_the_echo_on() {
    let mut session = Session::new();
    for (key, signal, status) in
        [("\x03", "", 130), ("\x1c", "", 131), ("", "TERM", 143), ("", "HUP", 129)]
    {
        session.start_at_prompt();
        session.press(&format!("half{key}"));
        if key.is_empty() {
            std::thread::sleep(Duration::from_millis(200));
            let kill = format!("kill -{signal} $(cat pid)");
            assert!(session.dir.command("sh").args(["-c", &kill]).status().unwrap().success());
        }
        assert!(!session.until("ready:").contains("half"));
        assert!(session.enter("echo status $?").contains(&format!("status {status}")));
        session.assert_usual();
        assert!(!session.dir.path("k").exists());
    }
}

#[test]
#[ignore = "needs script and dash"]
fn ctrl_z_stops_with_the_echo_on_and_is_no_part_of_the_passphrase() {
    let mut session = Session::new();
    session.start_at_prompt();
    session.press("half\x1a");
    session.until("ready:");
    session.assert_usual();
    session.press("fg\n");
    for _ in 0..2 {
        session.until(": ");
        session.press("whole\n");
    }
    session.until("ready:");
    assert!(!String::from_utf8_lossy(&session.dir.read("screen")).contains("whole"));
    session.dir.write("pass", "whole");
    session.dir.rsakit("sign -k k --passphrase-file pass -m m").bytes();
}

#[test]
#[ignore = "needs script and dash"]
fn a_mistyped_confirmation_is_asked_for_again_up_to_three_times() {
    let mut session = Session::new();
    for (last, is_written) in [("other", false), ("third", true)] {
        session.press("./rsakit keygen -b 2048 --protect -o k\n");
        for typed in ["first", "frist", "second", "secnod", "third", last] {
            session.until("New passphrase");
            session.press(&format!("{typed}\n"));
        }
        session.until("ready:");
        assert_eq!(session.dir.path("k").exists(), is_written);
    }
    session.dir.write("pass", "third");
    session.dir.rsakit("sign -k k --passphrase-file pass -m m").bytes();
}

#[test]
#[ignore = "needs script and dash"]
fn errors_are_coloured_and_wrapped_on_a_terminal_alone() {
    let mut session = Session::new();
    let command = "./rsakit keygen -b 1024";
    let coloured = session.enter(command);
    assert!(coloured.contains("\x1b[31merror:\x1b[0m") && coloured.contains("hint:\x1b[0m"));
    let plain = session.enter(&format!("NO_COLOR=1 {command}"));
    assert!(!plain.contains('\x1b') && plain.lines().all(|line| line.len() <= 60), "{plain}");
    let (_, wrapped) = plain.split_once('\n').unwrap();
    let piped = session.dir.rsakit("keygen -b 1024").fails(2);
    assert!(piped.lines().count() == 2 && wrapped.split_whitespace().eq(piped.split_whitespace()));
}
