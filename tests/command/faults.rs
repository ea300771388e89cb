//! Replacing a pair of keys while each system call in turn fails, or is the last before a kill.
#![cfg(target_os = "linux")]

use std::collections::BTreeMap;

use crate::common::{RSAKIT, Run, Scratch, run};
use rsakit::PrivateKey;

const KEYGEN: &str = "keygen -b 2048 --threads 1 --seed-file ../seed -o k --force";

/// What a file system without hard links says.
const NO_LINKS: &str = "--inject=linkat:error=EPERM";

/// Runs `keygen --force` under strace, in a folder with an `old` pair or with nothing.
fn traced(old: bool, options: &str) -> (Scratch, Run) {
    traced_command(KEYGEN, old, options)
}

fn traced_command(arguments: &str, old: bool, options: &str) -> (Scratch, Run) {
    let dir = Scratch::new();
    std::fs::create_dir(dir.path("keys")).unwrap();
    dir.write("seed", "07".repeat(16));
    for name in ["k", "k.pub"].into_iter().filter(|_| old) {
        dir.write(&format!("keys/{name}"), format!("old {name}"));
    }
    // A background job inherits an ignored Ctrl-C, which `env` undoes.
    let mut command = dir.command("env");
    command.current_dir(dir.path("keys")).env_remove("LD_LIBRARY_PATH");
    command.args(["--default-signal", "strace", "-o", "../trace"]);
    // Only root could read the names of files in the trace of a process that is not dumpable.
    command.arg("--inject=prctl:error=EPERM").args(options.split_whitespace());
    let outcome = run(command.arg(RSAKIT).args(arguments.split(' ')), b"");
    (dir, outcome)
}

fn pair(dir: &Scratch) -> [Option<Vec<u8>>; 2] {
    ["keys/k", "keys/k.pub"].map(|name| std::fs::read(dir.path(name)).ok())
}

fn assert_untouched(dir: &Scratch) {
    assert_eq!([dir.read("keys/k"), dir.read("keys/k.pub")], [&b"old k"[..], b"old k.pub"]);
    assert_eq!(dir.list("keys"), ["k", "k.pub"]);
}

/// Each call from the reading of the seed on, with how many of its name have come by then.
fn calls(dir: &Scratch) -> Vec<(String, usize)> {
    let trace = String::from_utf8(dir.read("trace")).unwrap();
    let (mut counts, mut calls) = (BTreeMap::new(), Vec::new());
    for (name, rest) in trace.lines().skip(1).filter_map(|line| line.split_once('(')) {
        let count = counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
        if (rest.contains("../seed") || !calls.is_empty()) && name != "exit_group" {
            calls.push((name.into(), *count));
        }
    }
    assert!(calls.iter().filter(|(name, _)| name == "fsync").count() >= 3, "{trace}");
    calls
}

#[test]
#[ignore = "needs strace"]
fn a_failure_at_any_call_leaves_the_old_pair_or_the_new() {
    for (has_old, system) in [(true, ""), (false, ""), (true, NO_LINKS)] {
        let old = ["old k", "old k.pub"].map(|text| has_old.then(|| text.as_bytes().to_vec()));
        let (clean, _) = traced(has_old, system);
        for (name, when) in calls(&clean).into_iter().filter(|(name, _)| !system.contains(name)) {
            let fault = format!("{system} --inject={name}:error=EIO:when={when}");
            let (dir, outcome) = traced(has_old, &fault);
            let about = format!("{fault}: {:?} {}", outcome.status, outcome.stderr);
            match outcome.status {
                Some(0) => assert!(pair(&dir) == pair(&clean), "{about}"),
                Some(2) if outcome.stderr.contains("was replaced, but") => {
                    assert!(pair(&dir) == pair(&clean) && name.starts_with("unlink"), "{about}");
                }
                Some(2) => assert!(pair(&dir) == old, "{about}"),
                _ => assert!([pair(&clean), old.clone()].contains(&pair(&dir)), "{about}"),
            }
            if name.starts_with("rename") || name == "fsync" {
                assert_eq!(outcome.status, Some(2), "{about}");
            }
            let is_tidy = dir.list("keys").iter().all(|name| !name.starts_with('.'));
            assert!(is_tidy || name.starts_with("unlink") || outcome.status.is_none(), "{about}");
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_kill_at_any_call_leaves_a_whole_private_key() {
    let (clean, _) = traced(true, "");
    let [new_key, new_public] = pair(&clean);
    for (name, when) in calls(&clean) {
        let (dir, outcome) = traced(true, &format!("--inject={name}:signal=KILL:when={when}"));
        let [key, public] = pair(&dir);
        let is_kept = |name: &String| dir.read(&format!("keys/{name}")) == b"old k";
        assert_eq!(outcome.status, None, "{name} {when}");
        assert!(key == new_key || key.as_deref() == Some(b"old k"), "{name} {when}");
        assert!(public == new_public || dir.list("keys").iter().any(is_kept), "{name} {when}");
    }
}

#[test]
#[ignore = "needs strace"]
fn when_every_later_rename_fails_too_the_old_pair_comes_back() {
    let (dir, outcome) = traced(true, "--inject=/^rename:error=ENOSPC:when=2+");
    assert!(outcome.fails(2).contains("No space left"));
    assert_untouched(&dir);
}

#[test]
#[ignore = "needs strace"]
fn a_full_disk_at_any_step_leaves_the_old_pair() {
    for step in ["write:when=1", "write:when=2", "fsync:when=1", "fsync:when=2"] {
        let (dir, outcome) = traced(true, &format!("--inject={step}:error=ENOSPC"));
        assert!(outcome.fails(2).contains("No space left"), "{step}");
        assert_untouched(&dir);
    }
}

#[test]
#[ignore = "needs strace"]
fn a_kill_between_the_renames_leaves_a_whole_private_key() {
    let (dir, outcome) = traced(true, "--inject=/^rename:error=EIO:signal=KILL:when=2");
    assert_eq!(outcome.status, None);
    assert!(PrivateKey::parse(&dir.read("keys/k")).is_ok());
    assert_eq!(dir.read("keys/k.pub"), b"old k.pub");
}

#[test]
#[ignore = "needs strace"]
fn a_signal_while_writing_finishes_the_pair_and_then_ends_it() {
    for signal in "INT TERM HUP QUIT ABRT USR1 USR2 ALRM VTALRM PROF XCPU".split(' ') {
        let (dir, outcome) = traced(true, &format!("--inject=fsync:signal={signal}:when=1"));
        let hidden = dir.list("keys").into_iter().filter(|name| name.starts_with('.'));
        assert_eq!((outcome.status, hidden.count()), (None, 0), "{signal}");
        assert_eq!(dir.rsakit("pubkey keys/k").bytes(), dir.read("keys/k.pub"));
    }
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_that_lacks_some_calls_still_gets_the_pair() {
    let (clean, _) = traced(false, "");
    for lacking in ["fsync", "renameat2", "flock", "fchmod,fchown", "fsync,renameat2,linkat,flock"]
    {
        for error in ["EOPNOTSUPP", "EINVAL", "ENOSYS"] {
            let fault = format!("--inject={lacking}:error={error}");
            let unforced = KEYGEN.trim_end_matches(" --force");
            for (dir, outcome) in [traced(true, &fault), traced_command(unforced, false, &fault)] {
                assert_eq!(outcome.status, Some(0), "{fault}: {}", outcome.stderr);
                assert!(pair(&dir) == pair(&clean) && dir.list("keys").len() == 2, "{fault}");
            }
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn where_no_thread_can_start_the_work_is_done_on_one() {
    let dir = Scratch::with_key("key");
    dir.write("message", Vec::from_iter((0..5 << 20).map(|i| (i % 251) as u8)));
    let alone = |arguments: &str| {
        let mut command = dir.command("strace");
        command.args(["-o", "trace", "--inject=/^clone:error=EAGAIN", RSAKIT]);
        let text = run(command.args(arguments.split(' ')), b"").text();
        assert!(String::from_utf8(dir.read("trace")).unwrap().contains("INJECTED"), "{arguments}");
        text
    };
    assert_eq!(alone("keygen -b 2048 --count 2 --threads 2").matches("BEGIN").count(), 2);
    assert_eq!(alone("prime generate -b 1024 --count 2 --threads 2").lines().count(), 2);
    alone("sign -k key message -o signature");
    dir.rsakit("verify -k key message -s signature").bytes();
}

#[test]
#[ignore = "needs strace"]
fn a_series_that_fills_the_disk_says_how_to_finish_it() {
    let keygen = "keygen -b 512 --allow-weak --threads 1 --out-dir .";
    // Each pair takes two writes.
    let full = "--inject=write:error=ENOSPC:when=18";
    let (dir, stopped) = traced_command(&format!("{keygen} --count 20"), false, full);
    let again = |flags| dir.rsakit(&format!("{keygen}/keys {flags}"));
    for message in [stopped.fails(2), again("--count 20").fails(2)] {
        assert!(message.contains("8 of the 20") && !message.contains("--force"), "{message}");
        assert!(message.contains("--start 9 --count 12"), "{message}");
    }
    assert_eq!(dir.list("keys").len(), 16);
    again("--start 9 --count 12").bytes();
    let names = (1..=20).flat_map(|n| ["", ".pub"].map(|end| format!("key-{n:02}.pem{end}")));
    assert_eq!(dir.list("keys"), names.collect::<Vec<_>>());
    assert!(again("--count 20").fails(2).contains("--force"));
}
