//! The list of commands, and the dispatch to them.

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::failure::Outcome;
use crate::{commands, misplaced, single_dash, tips};

/// Make RSA keys and random primes fast, and do what comes next with them.
#[derive(Parser)]
#[command(
    name = "rsakit",
    after_help = "\
Example:
  rsakit keygen -o key.pem
  rsakit encrypt -k key.pem.pub -m hello | rsakit decrypt -k key.pem

Exit status: 0 for done or yes, 1 for no, 2 for unusable input or a fault of the system."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Keys(commands::keys::Command),
    #[command(flatten)]
    Messages(commands::messages::Command),
    #[command(flatten)]
    Numbers(commands::numbers::Command),
    Completions(commands::completions::Args),
    Man(commands::man::Args),
}

/// The parser, from which help, completions and man pages all come.
fn parser() -> clap::Command {
    Cli::command().version(env!("CARGO_PKG_VERSION"))
}

pub fn run() -> Outcome {
    let version = format!("{} (back end: {})", env!("CARGO_PKG_VERSION"), rsakit::backend()?);
    let words: Vec<OsString> = std::env::args_os().collect();
    let arguments = words.get(1..).unwrap_or_default();
    let mut root = parser().version(version);
    let parsed = match single_dash::find(&root, arguments) {
        Some(error) => Err(error),
        None => root.try_get_matches_from_mut(&words).map_err(|error| tips::add(error, arguments)),
    };
    let mut matches = parsed.map_err(|error| {
        error.use_stderr().then(misplaced::find).flatten().unwrap_or_else(|| error.exit())
    })?;
    // Freeing the parser's thousands of pieces would take longer than some commands do.
    std::mem::forget(root);
    match Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit()).command {
        Command::Keys(command) => command.run(),
        Command::Messages(command) => command.run(),
        Command::Numbers(command) => command.run(),
        Command::Completions(args) => args.run(parser()),
        Command::Man(args) => args.run(parser()),
    }
}
