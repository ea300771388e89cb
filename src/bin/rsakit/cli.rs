//! The list of commands, and the dispatch to them.

use std::ffi::OsString;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::failure::Outcome;
use crate::{commands, misplaced, single_dash, tips, usage};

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
    Certificates(commands::certificates::Command),
    #[command(flatten)]
    Messages(commands::messages::Command),
    #[command(flatten)]
    Numbers(commands::numbers::Command),
    Completions(commands::completions::Args),
    Man(commands::man::Args),
}

/// The parser, from which help, completions and man pages all come. To start faster, clap defers
/// building a subcommand's options until they are needed, or until `build` is called.
fn parser() -> clap::Command {
    Cli::command().version(env!("CARGO_PKG_VERSION"))
}

fn parse(words: &[OsString]) -> Outcome<ArgMatches> {
    let version = format!("{} (back end: {})", env!("CARGO_PKG_VERSION"), rsakit::backend()?);
    let arguments: &[OsString] = words.get(1..).unwrap_or_default();
    // Building every subcommand takes half a millisecond, and only help and errors need them all.
    // So first try to parse without doing that.
    if !single_dash::may_occur(arguments)
        && let Ok(matches) = parser().try_get_matches_from(words)
    {
        return Ok(matches);
    }
    let mut root = parser().version(version).styles(usage::styles(words));
    root.build();
    let parsed = match single_dash::find(&root, arguments) {
        Some(error) => Err(error),
        None => root.try_get_matches_from(words).map_err(|error| tips::add(error, arguments)),
    };
    parsed.map_err(|error| {
        error
            .use_stderr()
            .then(misplaced::find)
            .flatten()
            .unwrap_or_else(|| usage::exit(&error, words))
    })
}

pub fn run() -> Outcome {
    let words = commands::keys::without::attach_values(std::env::args_os().collect());
    let mut matches = parse(&words)?;
    #[cfg(windows)]
    if let Some(expanded) = crate::wildcards::expand(&words, &matches) {
        matches = parse(&expanded)?;
    }
    match Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit()).command {
        Command::Keys(command) => command.run(),
        Command::Certificates(command) => command.run(),
        Command::Messages(command) => command.run(),
        Command::Numbers(command) => command.run(),
        Command::Completions(args) => args.run(parser()),
        Command::Man(args) => args.run(parser()),
    }
}
