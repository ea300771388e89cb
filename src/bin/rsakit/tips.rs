//! Tips for command lines written from the habits of other tools.

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue};

/// Adds a tip to the parser's error, where the mistake is a known one.
pub fn add(mut error: clap::Error) -> clap::Error {
    let word = |kind: ContextKind| error.get(kind).map(ContextValue::to_string);
    let command = std::env::args_os().nth(1).unwrap_or_default();
    let tip = match (word(ContextKind::InvalidSubcommand), word(ContextKind::InvalidArg)) {
        (Some(unknown), _) if command == *unknown => for_command(&unknown),
        (_, Some(stray)) if error.kind() == clap::error::ErrorKind::UnknownArgument => {
            for_argument(&command.to_string_lossy(), &stray)
        }
        _ => None,
    };
    if let Some(tip) = tip {
        error.remove(ContextKind::SuggestedSubcommand);
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![StyledStr::from(tip)]));
    }
    error
}

fn for_command(unknown: &str) -> Option<&'static str> {
    Some(match unknown {
        "gen" | "generate" | "genkey" | "genpkey" | "genrsa" | "new" => {
            "'rsakit keygen' makes a key"
        }
        "rsa" | "pkey" | "info" | "show" | "fingerprint" => {
            "'rsakit inspect' describes a key, and 'rsakit convert' rewrites it"
        }
        "factor" | "isprime" | "test" => "see 'rsakit prime --help'",
        _ => return None,
    })
}

fn for_argument(command: &str, stray: &str) -> Option<&'static str> {
    Some(match (command, stray) {
        (_, "--passphrase" | "--password" | "--pass" | "-N") => {
            "others can see arguments, so a passphrase is typed at a prompt, or comes from a file or a variable"
        }
        ("decrypt", "-m" | "--message") => "the ciphertext comes from a file or standard input",
        ("keygen", _) if !stray.starts_with('-') => "give the size with -b, and the file with -o",
        _ => return None,
    })
}
