//! The list of commands, and the dispatch to them.

use std::ffi::OsString;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::commands::certificates::{certificate, request};
use crate::commands::keys::{check, convert, inspect, keygen, matching, pubkey, without};
use crate::commands::messages::{decrypt, encrypt, sign, verify};
use crate::commands::numbers::{dhparam, learn, math, prime};
use crate::commands::{completions, man};
use crate::failure::Outcome;
use crate::{misplaced, single_dash, tips, usage};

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
#[command(defer = true)]
enum Command {
    Keygen(keygen::Args),
    Pubkey(pubkey::Args),
    Convert(convert::Args),
    Inspect(inspect::Args),
    Check(check::Args),
    Match(matching::Args),
    Request(request::Args),
    Certificate(certificate::Args),
    Encrypt(encrypt::Args),
    Decrypt(decrypt::Args),
    Sign(sign::Args),
    Verify(verify::Args),
    #[command(subcommand)]
    Prime(prime::Command),
    Dhparam(dhparam::Args),
    #[command(subcommand)]
    Math(math::Command),
    #[command(subcommand)]
    Learn(learn::Command),
    Completions(completions::Args),
    Man(man::Args),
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
    let words = without::attach_values(std::env::args_os().collect());
    let mut matches = parse(&words)?;
    #[cfg(windows)]
    if let Some(expanded) = crate::wildcards::expand(&words, &matches) {
        matches = parse(&expanded)?;
    }
    match Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit()).command {
        Command::Keygen(args) => args.run(),
        Command::Pubkey(args) => args.run(),
        Command::Convert(args) => args.run(),
        Command::Inspect(args) => args.run(),
        Command::Check(args) => args.run(),
        Command::Match(args) => args.run(),
        Command::Request(args) => args.run(),
        Command::Certificate(args) => args.run(),
        Command::Encrypt(args) => args.run(),
        Command::Decrypt(args) => args.run(),
        Command::Sign(args) => args.run(),
        Command::Verify(args) => args.run(),
        Command::Prime(args) => args.run(),
        Command::Dhparam(args) => args.run(),
        Command::Math(args) => args.run(),
        Command::Learn(args) => args.run(),
        Command::Completions(args) => args.run(parser()),
        Command::Man(args) => args.run(parser()),
    }
}
