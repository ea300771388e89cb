//! Running the command and outside programs in a scratch folder.

// Each suite uses its own share of these.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const RSAKIT: &str = env!("CARGO_BIN_EXE_rsakit");

/// A folder that is removed on drop, and in which programs run.
pub struct Scratch(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a key of 2048 bits in `name`, and its public half in `name.pub`.
    pub fn with_key(name: &str) -> Self {
        let dir = Self::new();
        dir.write(name, include_bytes!("../fixtures/messages/key.pem"));
        dir.write(&format!("{name}.pub"), include_bytes!("../fixtures/messages/key.pem.pub"));
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The names in a folder, hidden ones too, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs `rsakit` with arguments split at spaces.
    pub fn rsakit(&self, arguments: &str) -> Run {
        self.run(RSAKIT, arguments, b"")
    }

    /// Runs any program with arguments split at spaces.
    pub fn run(&self, program: &str, arguments: &str, stdin: &[u8]) -> Run {
        run(self.command(program).args(arguments.split_whitespace()), stdin)
    }
}

/// "hello" in base64, encrypted for the key of [`Scratch::with_key`]. It starts with `first`, which
/// is `A`, `b` or `n`, and has a plus and a slash.
pub fn sealed_hello(first: char) -> &'static str {
    let mut lines = include_str!("../fixtures/messages/hello.txt").lines();
    lines.find(|line| line.starts_with(first)).unwrap()
}

/// `brief` in a plain `cargo test`, and `full` where `RSAKIT_THOROUGH` is set, as in the checks.
pub fn sweep<T>(brief: T, full: T) -> T {
    if std::env::var_os("RSAKIT_THOROUGH").is_some() { full } else { brief }
}

/// Waits until `is_so`, for a minute at most.
#[track_caller]
pub fn wait_for(mut is_so: impl FnMut() -> bool) {
    let pause = |_: &_| std::thread::sleep(std::time::Duration::from_millis(5));
    assert!((0..12_000).inspect(pause).any(|_| is_so()), "it never happened");
}

/// Windows' status for a program that did not start, as a system library failed to load.
const NEVER_STARTED: i32 = 0xc000_0142_u32 as i32;

/// Windows' code for an error of its own, here in making a process.
const INTERNAL_ERROR: i32 = 1359;

/// Wine now and then fails to start a program, before any of its code has run. Only that is tried again.
pub fn run(command: &mut Command, stdin: &[u8]) -> Run {
    let first = run_once(command, stdin);
    if first.status == Some(NEVER_STARTED) { run_once(command, stdin) } else { first }
}

fn run_once(command: &mut Command, stdin: &[u8]) -> Run {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let started = match piped.spawn() {
        Err(error) if error.raw_os_error() == Some(INTERNAL_ERROR) => piped.spawn(),
        started => started,
    };
    let mut child = started.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let mut pipe = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program may end without reading its input.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code(),
        stdout: output.stdout,
        stderr: String::from_utf8_lossy(&output.stderr).into(),
    }
}

impl Run {
    /// Standard output, after checking for success.
    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    /// Standard error, after checking for this exit status and an empty standard output.
    #[track_caller]
    pub fn fails(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert!(self.stdout.is_empty(), "{}", String::from_utf8_lossy(&self.stdout));
        self.stderr
    }
}

/// A file or folder of the published test vectors, which are kept beside the project.
pub fn vectors(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/vectors").join(name);
    assert!(path.exists(), "the test vectors are missing: {}", path.display());
    path
}
