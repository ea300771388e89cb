//! Each command that a hint or a tip prints works as printed.
#![cfg(target_os = "linux")]

use std::path::Path;

use crate::common::{RSAKIT, Run, Scratch, run};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// Runs `script` with `rsakit` on the path, and with no terminal, so that a passphrase comes from
/// standard input.
fn shell(dir: &Scratch, script: &str) -> Run {
    let ours = Path::new(RSAKIT).parent().unwrap().display();
    let path = format!("{ours}:{}", std::env::var("PATH").unwrap());
    let mut command = dir.command("setsid");
    command.args(["-w", "timeout", "60", "sh", "-ec", script]).env("PATH", path);
    run(&mut command, "open sesame\n".repeat(4).as_bytes())
}

/// The text between each pair of `mark`s that has a program and an argument.
fn commands(message: &str, mark: char) -> Vec<String> {
    let is_command = |text: &&str| {
        let program = text.split(' ').next().unwrap();
        text.contains(' ') && program.starts_with(|c: char| c.is_ascii_lowercase())
    };
    message.split(mark).skip(1).step_by(2).filter(is_command).map(String::from).collect()
}

#[test]
#[ignore = "needs openssl, ssh-keygen and setsid"]
fn the_hints_about_messages_do_what_they_say() {
    let dir = Scratch::new();
    dir.write("key", include_bytes!("../fixtures/cases/key.pem"));
    // The files have the names that stand for them in hints.
    let prepare = "rsakit pubkey key -o KEY; printf hello > MESSAGE
        rsakit convert key --format openssh -o id
        echo NAME $(rsakit pubkey key --format openssh) > SIGNERS";
    shell(&dir, prepare).bytes();
    let raw = "openssl pkeyutl -sign -inkey key -in MESSAGE -out FILE";
    let jwt = |header: &str, flags: &str| {
        format!(
            "url() {{ tr /+ _- | tr -d '=\\n'; }}; t=$(printf '{header}' | base64 | url).e30
            echo $t.$(rsakit sign -k key -m $t {flags} | url) > FILE"
        )
    };
    let verify = "rsakit verify -k KEY -s FILE MESSAGE";
    for (make, mistake, result) in [
        (raw, "rsakit decrypt -k KEY FILE", "hello"),
        (&jwt(r#"{"alg":"RS256"}"#, "--padding pkcs1"), verify, "the signature is good"),
        ("ssh-keygen -Y sign -f id -n file < MESSAGE > FILE", verify, "Good \"file\" signature"),
        ("cp key KEY; rsakit encrypt -k KEY --jwe MESSAGE > FILE", verify, "hello"),
    ] {
        shell(&dir, make).bytes();
        let message = shell(&dir, mistake).stderr;
        let [command] = &commands(&message, '`')[..] else { panic!("{make}: {message}") };
        assert!(shell(&dir, command).text().starts_with(result), "{command}");
    }
}

#[test]
#[ignore = "needs openssl and setsid"]
fn the_tips_for_other_tools_habits_run() {
    let snapshots = std::fs::read_to_string(format!("{FIXTURES}/mistakes/habits.txt")).unwrap();
    let tips = snapshots.lines().filter_map(|line| line.trim().strip_prefix("tip: "));
    let all: Vec<_> = tips.flat_map(|tip| commands(&tip.replace("'s ", " "), '\'')).collect();
    assert!(all.len() >= 3, "{all:?}");
    for command in all {
        let dir = Scratch::new();
        std::fs::copy(format!("{FIXTURES}/stored/key.pem"), dir.path("key.pem")).unwrap();
        // Some only name a command.
        let help = if command.split(' ').count() == 2 { " --help" } else { "" };
        let run = shell(&dir, &format!("{command}{help}"));
        assert_eq!(run.status, Some(0), "{command}: {}", run.stderr);
    }
}
