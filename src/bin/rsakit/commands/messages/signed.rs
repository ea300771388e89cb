//! What `sign` and `verify` work on: a message, or its digest.

use rsakit::format::text::read_hex;
use rsakit::{Hash, Zeroizing};

use super::message;
use crate::failure::{Failure, Outcome};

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
        let Some(digest) = &self.digest else { return self.message.digest(hash) };
        let (length, size) = (digest.len(), hash.size());
        if length == size {
            return Ok(digest.to_vec());
        }
        let hint = match Hash::ALL.into_iter().find(|other| other.size() == length) {
            Some(other) => format!("if {other} made it, use --hash {}", other.name()),
            None => {
                "check that it was copied whole, and name the hash that made it with --hash".into()
            }
        };
        Err(Failure::new(format!("the digest is {length} bytes, but {hash} gives {size}"), hint))
    }
}
