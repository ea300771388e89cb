//! `rsakit man`

use std::fs;
use std::path::PathBuf;

use clap_mangen::Man;

use crate::failure::{Failure, Outcome, tell};
use crate::files::{Access, Target, write_all};

/// Write a man page for every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit man --out-dir ~/.local/share/man/man1")]
pub struct Args {
    /// The folder for the pages, which is created if need be
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,

    /// Replace pages that are in the way
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn run(self, parser: clap::Command) -> Outcome {
        let failure = |error| Failure::io("use the folder", &self.out_dir, &error);
        fs::create_dir_all(&self.out_dir).map_err(failure)?;
        let mut root = parser.disable_help_subcommand(true);
        root.build();
        let (mut commands, mut pages) = (vec![root], Vec::new());
        while let Some(command) = commands.pop() {
            commands.extend(command.get_subcommands().cloned());
            let (page, mut text) = (
                Man::new(command).source(concat!("rsakit ", env!("CARGO_PKG_VERSION"))),
                Vec::new(),
            );
            page.render(&mut text).map_err(failure)?;
            pages.push((Target::new(&self.out_dir.join(page.get_filename()), self.force)?, text));
        }
        let files = pages.iter().map(|(target, text)| (target, &text[..], Access::Anyone));
        write_all(&Vec::from_iter(files))?;
        tell(format_args!("wrote {} man pages to {}", pages.len(), self.out_dir.display()));
        Ok(())
    }
}
