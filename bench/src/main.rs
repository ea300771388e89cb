//! Measures rsakit beside its peers, and prints Markdown tables.

mod machine;
mod measure;
mod process;

use clap::{Parser, Subcommand};

#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    suite: Option<Suite>,

    /// Take a tenth of the samples: a check that it runs, not a measurement
    #[arg(long, global = true)]
    quick: bool,
}

#[derive(Subcommand)]
enum Suite {}

fn main() {
    let _ = Cli::parse();
    machine::describe();
}
