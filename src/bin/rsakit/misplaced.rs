//! Detects a key or a seed that was passed as an argument in place of its file's name. The usual
//! error would repeat that argument, and so print the secret.

use std::path::Path;

use rsakit::format::KeyFile;

use crate::failure::Failure;

/// The failure to report in place of any other, if the arguments hold a key or a seed.
pub fn find() -> Option<Failure> {
    let arguments = std::env::args_os().skip(1);
    let arguments: Vec<String> = arguments.map(|word| word.to_string_lossy().into()).collect();
    let mut text = String::new();
    let mut words = arguments.iter();
    while let Some(word) = words.next() {
        // Skip the value of `-m`, since a message may rightly be a key.
        if word == "-m" || word == "--message" {
            words.next();
        } else if !word.starts_with("-m") && !word.starts_with("--message=") {
            text.extend([word, " "]);
        }
    }
    let what = if text.contains("PRIVATE KEY--") || KeyFile::parse(text.as_bytes()).is_ok() {
        "key"
    } else if text.split_once("--seed-file").is_some_and(|(_, rest)| starts_with_seed(rest)) {
        "seed"
    } else {
        return None;
    };
    Some(Failure::new(
        format!("an argument holds the {what} itself, where the name of its file belongs"),
        format!("save the {what} in a file, or pipe it in and give - as the name"),
    ))
}

fn starts_with_seed(text: &str) -> bool {
    let word = text.split([' ', '=']).find(|word| !word.is_empty()).unwrap_or_default();
    let digits = word.strip_prefix("0x").unwrap_or(word);
    digits.len() >= 32
        && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
        && !Path::new(word).exists()
}
