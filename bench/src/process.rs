//! Measuring the `rsakit` command as a whole process.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

/// The command's release build, made on first use.
static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let build = ["build", "--quiet", "--release", "--target-dir", "target"];
    assert!(
        Command::new("cargo")
            .args(build)
            .current_dir(&project)
            .status()
            .expect("cargo runs")
            .success()
    );
    project.join("target/release/rsakit")
});

/// The command with `arguments`, which are split at spaces.
pub fn rsakit(arguments: &str) -> Command {
    let mut command = Command::new(&*BINARY);
    command.args(arguments.split_whitespace());
    command
}

/// Runs `command` to a successful end, discarding its output.
pub fn run(command: &mut Command) {
    let status =
        command.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("the program starts");
    assert!(status.success(), "{command:?} failed");
}

pub struct Cost {
    pub seconds: f64,
    /// In all its threads and children.
    pub cpu_seconds: f64,
    pub peak_mib: f64,
}

/// Runs `command` under GNU time, which reports its time on the CPU and its peak resident memory.
pub fn cost(command: &Command) -> Cost {
    let report = tempfile::NamedTempFile::new().expect("a temporary file");
    let mut timed = Command::new("/usr/bin/time");
    timed
        .args(["-f", "%U %S %M", "-o"])
        .arg(report.path())
        .arg(command.get_program())
        .args(command.get_args());
    if let Some(folder) = command.get_current_dir() {
        timed.current_dir(folder);
    }
    let start = Instant::now();
    run(&mut timed);
    let seconds = start.elapsed().as_secs_f64();
    let report = std::fs::read_to_string(report).expect("a report");
    let fields: Vec<f64> =
        report.split_whitespace().map(|n| n.parse().expect("a number")).collect();
    Cost { seconds, cpu_seconds: fields[0] + fields[1], peak_mib: fields[2] / 1024.0 }
}
