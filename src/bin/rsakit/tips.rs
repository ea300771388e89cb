//! Tips for command lines written from the habits of other tools.

use std::ffi::OsString;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};

/// Adds a tip to the parser's error about `arguments`, where the mistake is a known one.
pub fn add(mut error: clap::Error, arguments: &[OsString]) -> clap::Error {
    let word = |kind: ContextKind| error.get(kind).map(ContextValue::to_string);
    let is_stray =
        matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument);
    let command = arguments.first().and_then(|word| word.to_str()).unwrap_or_default();
    let tip = match (word(ContextKind::InvalidSubcommand), word(ContextKind::InvalidArg)) {
        (Some(unknown), _) if unknown == command => for_command(command),
        (Some(stray), _) | (_, Some(stray)) if is_stray => for_argument(command, &stray),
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
        "req" | "csr" | "x509" | "cert" => {
            "'rsakit request -k key.pem example.com' makes a signing request, 'rsakit certificate' \
            a self-signed certificate, and 'rsakit inspect' describes either"
        }
        "dgst" | "pkeyutl" | "rsautl" => {
            "the commands for messages are encrypt, decrypt, sign and verify"
        }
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
        ("pubkey" | "convert" | "inspect" | "check", "-f" | "-k" | "--key" | "--in") => {
            "give the key's file by itself, with no option before it"
        }
        (_, "-f") => "write --force in full to replace a file",
        ("prime", _) if stray.starts_with(|c: char| c.is_ascii_digit()) => {
            "'rsakit prime test 17' tests a number; give a size with -b, and a range with --from and --to"
        }
        ("keygen" | "dhparam", _) if !stray.starts_with('-') => {
            "give the size with -b, and the file with -o"
        }
        _ => return None,
    })
}
