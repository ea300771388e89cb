//! What a new user waits for: clean builds, in seconds on the CPU.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread;

use crate::debug::readme_profile;
use crate::driver::source;
use crate::measure::{Effort, figure};
use crate::process::cost;

pub fn run(effort: Effort, before: &str) {
    let scratch = tempfile::tempdir().expect("a folder");
    let project = source(None, scratch.path().into());
    let ours = format!("rsakit = {{ path = '{}', default-features = false }}", project.display());
    let programs = [
        ("rsa = '0.10'\nrand = '0.10'", "rsa::PrivateKey::new(&mut rand::rng(), 2048)"),
        (&ours, "rsakit::PrivateKey::generate(2048)"),
    ];
    println!(
        "\n| Clean build | Beside | Its CPU seconds | rsakit's | Ratio |\n|---|---|--:|--:|--:|"
    );
    for (name, profile) in
        [("a program, in release", "release"), ("a program, with the README's profile", "dev")]
    {
        let folders = programs.map(|(dependencies, call)| {
            let folder = tempfile::tempdir_in(&scratch).expect("a folder");
            let package = "package = { name = 'user', edition = '2024' }\nworkspace = {}";
            let manifest =
                format!("{package}\n[dependencies]\n{dependencies}\n{}", readme_profile());
            fs::create_dir(folder.path().join("src")).expect("a folder");
            fs::write(folder.path().join("Cargo.toml"), manifest).expect("a manifest");
            fs::write(
                folder.path().join("src/main.rs"),
                format!("fn main() {{ {call}.unwrap(); }}"),
            )
            .expect("a program");
            fs::copy(project.join("bench/Cargo.lock"), folder.path().join("Cargo.lock"))
                .expect("a lock");
            folder
        });
        let folders = folders.each_ref().map(|folder| folder.path());
        row(name, "`rsa`", folders, &format!("build --profile {profile}"), effort.scale(3));
    }
    let earlier = source(Some(before), scratch.path().join("before"));
    row("the README's first command", before, [&earlier, &project], "run --release -- keygen", 1);
    row("`cargo test`", before, [&earlier, &project], "test", 1);
}

/// Runs cargo with `arguments`, which are split at spaces, and nothing built.
fn build(folder: &Path, arguments: &str) -> f64 {
    let (target, mut cargo) = (tempfile::tempdir().expect("a folder"), Command::new("cargo"));
    let directory = format!("build.target-dir = '{}'", target.path().display());
    cargo.args(["--config", "build.jobs = 1", "--config", &directory]).args(arguments.split(' '));
    cost(cargo.current_dir(folder)).cpu_seconds
}

/// The mean of `runs` builds of each. The two run at once, so that the machine's noise falls on both.
fn row(name: &str, beside: &str, folders: [&Path; 2], arguments: &str, runs: usize) {
    let (mut theirs, mut ours) = (0.0, 0.0);
    for _ in 0..runs {
        thread::scope(|scope| {
            scope.spawn(|| theirs += build(folders[0], arguments) / runs as f64);
            ours += build(folders[1], arguments) / runs as f64;
        });
    }
    println!(
        "| {name} | {beside} | {} | {} | {:.2} |",
        figure(theirs),
        figure(ours),
        ours / theirs
    );
}
