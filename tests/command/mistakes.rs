//! What the command says to each usual mistake, and that its help teaches by example.
//!
//! `fixtures/mistakes` lists the commands, each with its message. To add one or to accept a
//! new wording, run this with `UPDATE_SNAPSHOTS=1` and read the difference.

// The system's own words for a missing file are part of some messages.
#![cfg(unix)]

use crate::common::Scratch;
use rsakit::PrivateKey;
use rsakit::format::{Encoder, Format};

const SNAPSHOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/mistakes");

/// The files that the mistakes are made with.
fn folder() -> Scratch {
    let dir = Scratch::new();
    let [key, other, larger] = [(2048, 1), (2048, 2), (3072, 3)]
        .map(|(bits, seed)| PrivateKey::builder(bits).seed(&[seed; 16]).generate().unwrap());
    let [pem, other_pem] = [&key, &other].map(|key| key.to_pem().unwrap().to_string());
    dir.write("key.pem", &pem);
    dir.write("key.pem.pub", key.public_key().to_pem().unwrap());
    dir.write("other.pem", &other_pem);
    dir.write("larger.pem", larger.to_pem().unwrap().as_bytes());
    dir.write("both.pem", format!("{pem}{other_pem}"));
    dir.write("cut.pem", &pem[..900]);
    let locked = Encoder::new(Format::Pkcs8).passphrase(b"right").private_key(&key).unwrap();
    dir.write("locked.pem", &*locked);
    dir.write("wrong", "wrong\n");
    dir.write("empty", "");
    dir.write("notes.txt", "Nothing but words. ".repeat(20));
    dir.write("sealed", key.public_key().encrypt(b"hello").unwrap());
    dir.write("signature", key.sign(b"hello").unwrap());
    dir
}

#[test]
fn each_usual_mistake_keeps_its_message_and_touches_no_file() {
    let dir = folder();
    let contents = || dir.list(".").into_iter().map(|name| (dir.read(&name), name));
    let before: Vec<_> = contents().collect();
    let transcript = |arguments: &str| {
        let run = dir.rsakit(arguments);
        let status = run.status.unwrap();
        assert!(status != 0 && contents().eq(before.clone()), "rsakit {arguments}");
        let stdout = String::from_utf8(run.stdout).unwrap();
        format!("$ rsakit {arguments}\n{stdout}{}[exit {status}]\n", run.stderr)
    };
    let mut count = 0;
    for file in std::fs::read_dir(SNAPSHOTS).unwrap() {
        let path = file.unwrap().path();
        let expected = std::fs::read_to_string(&path).unwrap();
        let commands = expected.lines().filter_map(|line| line.strip_prefix("$ rsakit "));
        let found: Vec<_> = commands.map(transcript).collect();
        count += found.len();
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(path, found.join("\n")).unwrap();
            continue;
        }
        for entry in found {
            assert!(expected.contains(&entry), "this is not in the snapshots:\n{entry}");
        }
    }
    assert!(count > 40);
}

/// The help of `command` and of every command under it.
fn helps(dir: &Scratch, command: &str) -> Vec<(String, String)> {
    let help = dir.rsakit(&format!("{command} --help")).text();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name));
    let mut all: Vec<_> = names.flat_map(|name| helps(dir, &format!("{command} {name}"))).collect();
    all.push((command.into(), help));
    all
}

#[test]
fn each_help_has_an_example_a_man_page_and_completions() {
    let dir = Scratch::new();
    dir.rsakit("man --out-dir man").text();
    let completions = dir.rsakit("completions fish").text();
    let all = helps(&dir, "");
    assert!(all.len() > 30);
    for (command, help) in all {
        let (_, examples) = help.split_once("\nExample").unwrap_or_default();
        assert!(examples.contains(&format!("rsakit{command} ")), "no example for{command}");
        assert!(dir.read(&format!("man/rsakit{}.1", command.replace(' ', "-"))).len() > 200);
        assert!(completions.contains(command.rsplit(' ').next().unwrap()));
    }
}
