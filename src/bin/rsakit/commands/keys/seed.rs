//! The seed of `keygen --seed-file`: hex in a file, with any whitespace.

use std::path::Path;

use rsakit::Zeroizing;
use rsakit::format::text;

use crate::failure::{Failure, Outcome};
use crate::input;

const HINT: &str = "a seed is 32 or more random hex digits, as from `openssl rand -hex 32`";

pub fn read(path: &Path) -> Outcome<Zeroizing<Vec<u8>>> {
    let bytes =
        input::read(path, 64 << 10, "the file is past the limit of 64 KiB for a seed", HINT)?;
    let cause = match text::read_hex(&bytes) {
        // Such hex is likely to be a UUID, which is at most partly random, or a public fingerprint.
        _ if bytes.iter().any(|byte| b"-:".contains(byte)) => {
            "the seed has a hyphen or a colon, which is not a hex digit".into()
        }
        Ok(seed) if seed.is_empty() => "there is no seed: it is empty".into(),
        Ok(seed) => return Ok(seed),
        Err(error) => error.to_string(),
    };
    Err(Failure::new(cause, HINT).about_input(path))
}
