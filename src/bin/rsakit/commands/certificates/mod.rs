//! The commands that make certificate requests and self-signed certificates. rsakit is not a CA: a
//! key signs only a request or a certificate for itself.

mod applicant;
mod certificate;
mod identity;
mod name;
mod old;
mod request;
mod subject;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    Request(request::Args),
    Certificate(certificate::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Request(args) => args.run(),
            Self::Certificate(args) => args.run(),
        }
    }
}
