//! Building `drivers/driver.rs` against some source of rsakit, and talking to it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

const BENCH: &str = env!("CARGO_MANIFEST_DIR");

/// What a user's `Cargo.toml` would hold, and how it would be built.
pub struct Build<'a> {
    pub name: &'a str,
    /// A commit, or else the working tree.
    pub commit: Option<&'a str>,
    pub release: bool,
    /// The driver's own features: `rsa`, `formats` or both.
    pub features: &'a str,
    pub profile: &'a str,
}

impl<'a> Build<'a> {
    /// A release build of the bare library.
    pub fn of_commit(name: &'a str, commit: Option<&'a str>) -> Self {
        Self { name, commit, release: true, features: "", profile: "" }
    }

    /// Builds the driver, and returns its path.
    pub fn run(&self) -> PathBuf {
        let all = Path::new(BENCH).join("target/drivers");
        let folder = all.join(self.name);
        fs::create_dir_all(&folder).expect("a folder");
        let source = source(self.commit, all.join(format!("{}-source", self.name)));
        let manifest = format!(
            r#"package = {{ name = "{name}", version = "0.0.0", edition = "2024" }}
            bin = [{{ name = "{name}", path = '{BENCH}/drivers/driver.rs' }}]
            features = {{ rsa = ["dep:rsa", "dep:rand"], formats = ["rsakit/formats"] }}
            workspace = {{}}
            [dependencies]
            rsakit = {{ path = '{source}', default-features = false }}
            rsa = {{ version = "0.10", optional = true }}
            rand = {{ version = "0.10", optional = true }}
            {profile}"#,
            name = self.name,
            source = source.display(),
            profile = self.profile,
        );
        fs::write(folder.join("Cargo.toml"), manifest).expect("a manifest");
        fs::copy(Path::new(BENCH).join("Cargo.lock"), folder.join("Cargo.lock")).expect("a lock");
        let mut cargo = Command::new("cargo");
        cargo.args(["build", "--quiet", "--target-dir", "../target"]).current_dir(folder);
        cargo.args(self.release.then_some("--release")).args(["--features", self.features]);
        succeed(&mut cargo);
        all.join(if self.release { "target/release" } else { "target/debug" }).join(self.name)
    }
}

/// The working tree, or else a copy of `commit` in `folder`.
pub fn source(commit: Option<&str>, folder: PathBuf) -> PathBuf {
    let project = Path::new(BENCH).join("..");
    let Some(commit) = commit else { return project };
    // A copy that is already there stays, so that cargo need not build it again.
    let unpack = r#"[ "$(cat "$1/commit" 2>/dev/null)" = "$(git rev-parse "$0")" ] && exit
        rm -rf "$1" && mkdir "$1" && git archive "$0" | tar -xmC "$1" && git rev-parse "$0" >"$1/commit""#;
    succeed(Command::new("sh").args(["-c", unpack, commit]).arg(&folder).current_dir(project));
    folder
}

fn succeed(command: &mut Command) {
    assert!(command.status().expect("the program starts").success(), "{command:?} failed");
}

/// A running driver, which ends when this is dropped.
pub struct Driver {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Driver {
    /// An empty `backend` leaves the choice to the library.
    pub fn start(path: &Path, backend: &str) -> Self {
        let mut command = Command::new(path);
        command.env("RSAKIT_BACKEND", backend).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("the driver starts");
        Self { answers: BufReader::new(child.stdout.take().expect("a pipe")), child }
    }

    /// The time for a key in milliseconds, and the low word of its modulus.
    pub fn ask(&mut self, request: &str) -> (f64, u64) {
        writeln!(self.child.stdin.as_ref().expect("a pipe"), "{request}").expect("it listens");
        let mut answer = String::new();
        self.answers.read_line(&mut answer).expect("it answers");
        let (time, check) = answer.trim().split_once(' ').expect("it makes the key");
        (time.parse().expect("a time"), check.parse().expect("a word"))
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // Waiting closes its input first.
        self.child.wait().expect("it ends");
    }
}
