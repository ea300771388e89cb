//! Tips for command lines written from the habits of other tools.

use std::ffi::OsString;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue};

use crate::number;

/// Adds a tip to the parser's error about `arguments`, where the mistake is a known one.
pub fn add(mut error: clap::Error, arguments: &[OsString]) -> clap::Error {
    let word = |kind: ContextKind| error.get(kind).map(ContextValue::to_string);
    let [command, second] = [0, 1].map(|at| arguments.get(at).and_then(|word| word.to_str()));
    let tip = match (word(ContextKind::InvalidSubcommand), word(ContextKind::InvalidArg)) {
        (Some(unknown), _) if command == Some(&unknown) => for_command(&unknown).map(String::from),
        (Some(unknown), _) if command == Some("prime") && is_number(&unknown) => {
            Some(format!("'rsakit prime test {unknown}' says whether it is prime"))
        }
        (_, Some(stray)) if error.kind() == clap::error::ErrorKind::UnknownArgument => {
            match (command, second) {
                (Some("prime"), Some("generate" | "list" | "count")) if is_number(&stray) => {
                    for_bare_numbers(arguments)
                }
                _ => for_argument(command.unwrap_or_default(), &stray).map(String::from),
            }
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

/// Whether `word` is a number that a shell would pass on as it is.
fn is_number(word: &str) -> bool {
    number::natural(word).is_ok() && !word.contains([' ', '('])
}

/// The tip for a subcommand of `prime` that was given bare numbers. It repeats the command line,
/// with the missing `-b`, `--from` or `--to` put before each number.
fn for_bare_numbers(arguments: &[OsString]) -> Option<String> {
    let mut words: Vec<_> = arguments.iter().map(|word| word.to_string_lossy()).collect();
    let takes_value = |word: &str| {
        let is_flag = ["--safe", "--hex", "--provable", "--force"].contains(&word);
        (word == "-b" || word.starts_with("--")) && !word.contains('=') && !is_flag
    };
    let is_bare = |&at: &usize| is_number(&words[at]) && !takes_value(&words[at - 1]);
    let bare: Vec<_> = (2..words.len()).filter(is_bare).collect();
    let has = |option| words.iter().any(|word| word.starts_with(option));
    let (what, options): (_, &[_]) = match (bare.len(), has("--from"), has("--to")) {
        (1, false, false) if words[1] == "generate" => ("the size with -b", &["-b"]),
        (1, _, false) => ("the end with --to", &["--to"]),
        (1, false, true) => ("the start with --from", &["--from"]),
        (2, false, false) => ("the range with --from and --to", &["--from", "--to"]),
        _ => return None,
    };
    for (at, option) in bare.into_iter().zip(options) {
        words[at] = format!("{option} {}", words[at]).into();
    }
    Some(format!("give {what}: 'rsakit {}'", words.join(" ")))
}

fn for_command(unknown: &str) -> Option<&'static str> {
    Some(match unknown {
        "gen" | "generate" | "genkey" | "genpkey" | "genrsa" | "new" => {
            "'rsakit keygen' makes a key"
        }
        "rsa" | "pkey" | "info" | "show" | "fingerprint" => {
            "'rsakit inspect' describes a key, and 'rsakit convert' rewrites it"
        }
        "req" | "csr" | "x509" | "cert" => {
            "'rsakit request -k key.pem example.com' makes a signing request, 'rsakit certificate' \
            a self-signed certificate, and 'rsakit inspect' describes either"
        }
        "dgst" | "pkeyutl" | "rsautl" => {
            "the commands for messages are encrypt, decrypt, sign and verify"
        }
        "pkcs8" | "pkcs12" => "'rsakit convert' reads and writes these formats",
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
        ("keygen", "-t" | "--type") => {
            "every key is RSA, so leave out the type; a key for SSH is \
            'rsakit keygen --format openssh -o id_rsa'"
        }
        ("keygen", "-f" | "--file") => "name the file with -o; --force replaces one that exists",
        ("keygen" | "pubkey" | "convert", "-C") => {
            "give the comment with --comment, and for SSH add --format openssh"
        }
        ("keygen" | "pubkey" | "convert", "-m") => "name the format with --format",
        ("keygen", "-y") => "'rsakit pubkey' writes the public half of a key",
        ("keygen", "-l") => "'rsakit inspect' shows a key's fingerprints",
        ("keygen", "-p") => "'rsakit convert' changes a key's passphrase, with --protect",
        ("pubkey" | "convert" | "inspect" | "check", "-f" | "-k" | "--key" | "--in") => {
            "give the key's file by itself, with no option before it"
        }
        (_, "-f") => "write --force in full to replace a file",
        ("keygen" | "dhparam", _) if !stray.starts_with('-') => {
            "give the size with -b, and the file with -o"
        }
        _ => return None,
    })
}
