//! The `rsakit` command: arguments, files and the terminal. The cryptography is in the library.

mod cli;
mod commands;
mod failure;
mod files;
mod input;
mod interrupt;
mod keys;
mod misplaced;
mod named;
mod number;
mod output;
mod pace;
mod progress;
mod report;
mod secret_line;
mod single_dash;
mod system;
mod terminal;
mod tips;
mod usage;
#[cfg(windows)]
mod wildcards;

use std::process::ExitCode;

fn main() -> ExitCode {
    system::forbid_core_dumps();
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) if failure.is_unusable() => misplaced::find().unwrap_or(failure).report(),
        Err(failure) => failure.report(),
    }
}
