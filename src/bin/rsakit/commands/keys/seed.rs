//! The seed of `keygen --seed-file`: hex in a file, with any whitespace.

use std::path::Path;

use rsakit::Zeroizing;
use rsakit::format::text;

use crate::failure::{Failure, Outcome};
use crate::input;

const MAX_FILE_BYTES: usize = 64 << 10;

pub fn read(path: &Path) -> Outcome<Zeroizing<Vec<u8>>> {
    let failure = |cause: &str| {
        Failure::new(
            cause,
            "a seed is 32 or more random hex digits, as from `openssl rand -hex 32`",
        )
        .about(input::name(path).display())
    };
    let bytes = input::read(path, MAX_FILE_BYTES)?
        .ok_or_else(|| failure("the file is past the limit of 64 KiB for a seed"))?;
    let mut text = text::decode(&bytes);
    text.retain(|c| !c.is_whitespace());
    let digits = text.strip_prefix("0x").unwrap_or(&text);
    let mut seed = Zeroizing::new(vec![0; digits.len() / 2]);
    match base16ct::mixed::decode(digits, &mut seed) {
        Ok([]) => Err(failure("there is no seed: it is empty")),
        Ok(_) => Ok(seed),
        Err(_) if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            Err(failure("the seed has an odd number of hex digits"))
        }
        Err(_) => Err(failure("the seed has a character that is not a hex digit")),
    }
}
