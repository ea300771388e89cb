//! `rsakit completions`

use clap_complete::Shell;

use crate::failure::Outcome;
use crate::output;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(rsakit completions bash)")]
pub struct Args {
    /// The shell to complete for
    shell: Shell,
}

impl Args {
    pub fn run(self, mut parser: clap::Command) -> Outcome {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut parser, "rsakit", &mut script);
        output::print_bytes(&script)
    }
}
