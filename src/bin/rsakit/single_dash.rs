//! Catches long options written with one dash, in OpenSSL's style. Left to itself, clap would read
//! `-out` as `-o ut`.

use std::ffi::OsString;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command};

/// OpenSSL's options, and what does their job here.
const OPENSSL: [(&str, &str); 13] = [
    ("out keyout", "write '-o FILE' or '--output FILE'"),
    ("in", "give the file's name by itself, with no option before it"),
    ("inkey key", "give the key's file with '-k FILE', or by itself if the command has no '-k'"),
    ("subj", "write '--subject DN'"),
    ("inform keyform pubin certin", "leave it out: the kind of input is found from its contents"),
    ("outform", "PEM is the default; write '--der' for DER, or '--format' for others"),
    ("pubout", "'rsakit pubkey' writes the public key"),
    ("nocrypt nodes noenc", "a new key has no passphrase unless asked; '--no-protect' drops one"),
    ("passin", "write '--passphrase-file FILE' or '--passphrase-env NAME'"),
    ("aes128 aes192 aes256 des3 passout pass", "write '--protect' to be asked for a passphrase"),
    ("text noout modulus", "'rsakit inspect' describes a key"),
    ("md5 sha1 sha224 sha256 sha384 sha512", "name the hash like '--hash sha256'"),
    // These are rare, but clap would take each for a short option and its value.
    ("keypbe macalg oaep sigfile signature sigopt sign encrypt engine", "see '--help'"),
];

/// Whether any of `words` looks like a long option with one dash.
pub fn may_occur(words: &[OsString]) -> bool {
    words.iter().any(|word| matches!(word.as_encoded_bytes(), [b'-', b'A'..=b'z', _, ..]))
}

/// The error for the first long option with one dash in `words`, the arguments after the program's
/// name.
pub fn find(root: &Command, words: &[OsString]) -> Option<clap::Error> {
    let mut command = root;
    let mut words = words.iter().map(|word| word.to_string_lossy()).take_while(|word| word != "--");
    while let Some(word) = words.next() {
        let Some(option) = word.strip_prefix('-') else {
            // If the subcommand is unknown, give up and let clap report that first.
            if command.has_subcommands() {
                command = command.find_subcommand(&*word)?;
            }
            continue;
        };
        let is_it = |arg: &&Arg| match option.strip_prefix('-') {
            Some(long) => arg.get_long() == Some(long),
            None => arg.get_short().is_some_and(|short| option.chars().eq([short])),
        };
        if let Some(arg) = command.get_arguments().find(is_it) {
            // Skip the option's value, which may be anything: in `-m -out`, the message is `-out`.
            if arg.get_action().takes_values() {
                words.next();
            }
            continue;
        }
        let name = option.split('=').next().unwrap_or_default();
        if let Some(tip) = tip(command, name) {
            let mut error = clap::Error::new(ErrorKind::UnknownArgument).with_cmd(root);
            error.insert(ContextKind::InvalidArg, ContextValue::String(format!("-{name}")));
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip]));
            return Some(error);
        }
    }
    None
}

fn tip(command: &Command, name: &str) -> Option<StyledStr> {
    let is_ours = command.get_arguments().any(|arg| arg.get_long() == Some(name));
    if name.len() > 1 && (is_ours || ["help", "version"].contains(&name)) {
        return Some(format!("a long option takes two dashes: '--{name}'").into());
    }
    let find = |name: &str| OPENSSL.iter().find(|row| row.0.split(' ').any(|known| known == name));
    // Treat any option that starts with `-out` as `-out`. Nobody who types `-outfile` wants a file
    // named `utfile`.
    let (_, tip) = find(name).or_else(|| find(name.get(..3).filter(|&start| start == "out")?))?;
    Some(format!("that is OpenSSL's spelling; {tip}").into())
}
