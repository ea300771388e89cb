//! What `sign` and `verify` work on: a message, or its digest.

use rsakit::format::text::read_hex;
use rsakit::{Hash, Zeroizing};

use super::message;
use crate::failure::Outcome;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    message: message::Args,

    /// The message's digest under --hash, in place of the message
    #[arg(long, value_name = "HEX", value_parser = |text: &str| read_hex(text), conflicts_with_all = ["file", "message"])]
    digest: Option<Zeroizing<Vec<u8>>>,
}

impl Args {
    pub fn digest(&self, hash: Hash) -> Outcome<Vec<u8>> {
        self.digest.as_ref().map_or_else(|| self.message.digest(hash), |digest| Ok(digest.to_vec()))
    }
}
