//! Two runs at once, which write the same file.

use std::process::Stdio;

use crate::common::{RSAKIT, Run, Scratch};

/// Runs all the commands at once.
fn together<const N: usize>(dir: &Scratch, commands: [&str; N]) -> [Run; N] {
    std::thread::scope(|scope| {
        commands.map(|command| scope.spawn(|| dir.rsakit(command))).map(|run| run.join().unwrap())
    })
}

/// A set of one key, and two more keys in `a` and `b`.
fn with_set() -> Scratch {
    let dir = Scratch::with_key("key");
    dir.write("a", include_bytes!("../fixtures/stored/key.pem"));
    dir.write("b", include_bytes!("../fixtures/foreign/same/pkcs8.pem"));
    dir.rsakit("pubkey key --format jwks -o set").bytes();
    dir
}

fn members(dir: &Scratch) -> usize {
    String::from_utf8(dir.read("set")).unwrap().matches("\"kty\"").count()
}

#[test]
fn each_rotation_that_succeeds_leaves_its_key_in_the_set() {
    let dir = with_set();
    let first = dir.read("set");
    for _ in 0..5 {
        dir.write("set", &first);
        let commands =
            ["a", "b"].map(|new| format!("pubkey set {new} --format jwks -o set --force"));
        let runs = together(&dir, commands.each_ref().map(String::as_str));
        let done = runs.iter().filter(|run| run.status == Some(0)).count();
        assert!(done > 0 && runs.iter().all(|run| matches!(run.status, Some(0 | 2))));
        assert_eq!(members(&dir), 1 + done);
        assert_eq!(dir.list("."), ["a", "b", "key", "key.pub", "set"]);
    }
}

#[test]
fn a_run_that_was_overtaken_writes_nothing() {
    use std::io::Write;

    let dir = with_set();
    let mut command = dir.command(RSAKIT);
    command.args("pubkey set - --format jwks -o set --force".split(' '));
    let mut slow = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the run has read the set by the time that this is written.
    let mut stdin = slow.stdin.take().unwrap();
    stdin.write_all(&[dir.read("a"), vec![b'\n'; 1 << 18]].concat()).unwrap();
    dir.rsakit("pubkey set b --format jwks -o set --force").bytes();
    let newer = dir.read("set");
    drop(stdin);
    let ended = slow.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), dir.read("set")), (Some(2), newer));
    assert!(String::from_utf8(ended.stderr).unwrap().contains("set changed after"));
}

#[test]
fn a_lock_that_a_killed_run_left_stops_nobody() {
    let dir = Scratch::new();
    dir.write(".rsakit-k.lock", "");
    dir.rsakit("keygen -b 512 --allow-weak -o k").bytes();
    assert_eq!(dir.list("."), ["k", "k.pub"]);
}

#[test]
fn keys_made_at_once_leave_a_matching_pair() {
    let dir = Scratch::new();
    for run in together(&dir, ["keygen -b 512 --allow-weak -o k --force"; 6]) {
        run.bytes();
    }
    assert_eq!(dir.list("."), ["k", "k.pub"]);
    dir.rsakit("match k k.pub").bytes();
}

/// The second run starts while the first is held up between its two renames.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs strace"]
fn no_run_comes_between_the_renames_of_a_pair() {
    let (dir, keygen) = (Scratch::new(), "keygen -b 512 --allow-weak -o k --force");
    let mut command = dir.command("strace");
    command.args(["-o", "trace", "--inject=/^rename:delay_enter=1s:when=2", RSAKIT]);
    let mut first = command.args(keygen.split(' ')).stderr(Stdio::null()).spawn().unwrap();
    crate::common::wait_for(|| dir.path("k").exists());
    dir.rsakit(keygen).bytes();
    assert!(first.wait().unwrap().success());
    dir.rsakit("match k k.pub").bytes();
}

/// Starts `keygen -o k` under strace with the `fault`, while this test holds the lock for `k`.
#[cfg(target_os = "linux")]
fn against_a_held_lock(fault: &str) -> (Scratch, std::fs::File, std::process::Child) {
    let dir = Scratch::new();
    let lock = std::fs::File::create(dir.path(".rsakit-k.lock")).unwrap();
    lock.lock().unwrap();
    dir.write("trace", "");
    // A background job inherits an ignored Ctrl-C, which `env` undoes.
    let mut command = dir.command("env");
    command.args(["--default-signal", "strace", "-o", "trace", "--trace=flock", fault, RSAKIT]);
    command.args("keygen -b 512 --allow-weak -o k".split(' ')).stderr(Stdio::null());
    let child = command.spawn().unwrap();
    (dir, lock, child)
}

#[cfg(target_os = "linux")]
fn tries_for_a_lock(dir: &Scratch) -> usize {
    String::from_utf8(dir.read("trace")).unwrap().matches("LOCK_EX").count()
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs strace"]
fn a_run_that_fails_to_take_a_lock_waits_for_its_holder_to_remove_it() {
    for error in ["EBADF", "EIO"] {
        let (dir, _lock, mut run) = against_a_held_lock(&format!("--inject=flock:error={error}"));
        crate::common::wait_for(|| tries_for_a_lock(&dir) > 3 || run.try_wait().unwrap().is_some());
        assert!(!dir.path("k").exists(), "{error}");
        std::fs::remove_file(dir.path(".rsakit-k.lock")).unwrap();
        assert!(run.wait().unwrap().success(), "{error}");
        assert_eq!(dir.list("."), ["k", "k.pub", "trace"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs strace"]
fn a_run_without_locks_leaves_that_of_another_run() {
    let (dir, _lock, mut run) = against_a_held_lock("--inject=flock:error=ENOLCK");
    assert!(run.wait().unwrap().success());
    assert_eq!(dir.list("."), [".rsakit-k.lock", "k", "k.pub", "trace"]);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs strace"]
fn ctrl_c_ends_the_wait_for_a_lock_at_once() {
    use std::os::unix::process::ExitStatusExt;

    let (dir, _lock, mut run) = against_a_held_lock("--inject=flock:signal=INT:when=3");
    assert_eq!((run.wait().unwrap().signal(), tries_for_a_lock(&dir)), (Some(2), 3));
    assert_eq!(dir.list("."), [".rsakit-k.lock", "trace"]);
}
