//! Passphrases from a file, the environment or the terminal, and never from an argument.

use std::path::{Path, PathBuf};

use rsakit::Zeroizing;
use rsakit::format::{Encoder, Format, text};

use super::prompt::{self, ATTEMPTS};
use crate::failure::{Failure, Outcome, tell};
use crate::input;
pub use crate::secret_line::Passphrase;
use crate::secret_line::{read_line, strip_line_end, too_long};

/// OpenSSL and ssh-keygen cut a longer passphrase short, and so could not open the key.
const MAX_NEW_BYTES: usize = 1023;

/// The flags that protect a key as it is written.
#[derive(clap::Args)]
#[group(skip)]
pub struct New {
    /// Protect the private key with a passphrase, asked for twice (pkcs8, openssh, ppk and pkcs12)
    #[arg(long, group = "protection")]
    protect: bool,

    /// Protect it with the first line of this file
    #[arg(long, value_name = "FILE", group = "protection")]
    new_passphrase_file: Option<PathBuf>,

    /// Protect it with the value of this environment variable
    #[arg(long, value_name = "NAME", group = "protection")]
    new_passphrase_env: Option<String>,

    /// Protect with 3DES and SHA-1, which is weaker, for programs that refuse AES (pkcs8 and
    /// pkcs12)
    ///
    /// Apple's keychain and older Windows are reported to need this in a PFX, and Java's
    /// EncryptedPrivateKeyInfo may need it in a PKCS#8 key.
    #[arg(long)]
    legacy: bool,
}

impl New {
    pub fn is_wanted(&self) -> bool {
        self.protect || self.new_passphrase_file.is_some() || self.new_passphrase_env.is_some()
    }

    /// Switches `encoder` to the old protection if `--legacy` is given, and fails if that would
    /// change nothing. It always applies to PKCS#12, which is encrypted even with no passphrase.
    pub fn apply_legacy<'a>(
        &self,
        encoder: Encoder<'a>,
        format: Format,
        is_protected: bool,
    ) -> Outcome<Encoder<'a>> {
        let encoder = encoder.legacy_protection(self.legacy);
        if self.legacy && format == Format::Pkcs8 && !is_protected {
            return Err(Failure::new(
                "--legacy says how a passphrase protects a private key, and the output would have none",
                "give one with --protect or --new-passphrase-file, or leave out --legacy",
            ));
        }
        encoder.validate()?;
        Ok(encoder)
    }

    /// The new passphrase, if one is wanted.
    pub fn get(&self) -> Outcome<Option<Passphrase>> {
        let passphrase = if self.protect {
            Some(ask_twice()?)
        } else {
            from_flags(self.new_passphrase_file.as_deref(), self.new_passphrase_env.as_deref())?
        };
        let Some(passphrase) = passphrase else { return Ok(None) };
        if passphrase.len() > MAX_NEW_BYTES {
            let cause = format!("the new passphrase is past the limit of {MAX_NEW_BYTES} bytes");
            return Err(Failure::new(
                cause,
                "choose a shorter one, which other tools can take too",
            ));
        }
        if let Some(oddity) = oddity(&passphrase) {
            return Err(Failure::new(
                format!("the new passphrase {oddity}"),
                "give text in UTF-8 with no space at either end, so that it can be typed again",
            ));
        }
        Ok(Some(passphrase))
    }
}

/// Describes anything odd about a passphrase that was probably not intended, such as a stray space
/// in its file or variable.
pub(super) fn oddity(passphrase: &[u8]) -> Option<&'static str> {
    if passphrase.is_empty() {
        Some("is empty")
    } else if passphrase.contains(&0) || str::from_utf8(passphrase).is_err() {
        Some("is not text in UTF-8")
    } else if passphrase.trim_ascii().len() < passphrase.len() {
        Some("starts or ends with white space")
    } else {
        None
    }
}

fn ask_twice() -> Outcome<Passphrase> {
    let ask = |question: &str| {
        prompt::ask(question)?.ok_or_else(|| {
            Failure::new(
                "--protect asks for a passphrase, and there is no terminal to ask on",
                "use --new-passphrase-file FILE or --new-passphrase-env NAME",
            )
        })
    };
    for attempt in 1..=ATTEMPTS {
        let first = ask("New passphrase: ")?;
        if first.is_empty() || first == ask("New passphrase again: ")? {
            return Ok(first);
        } else if attempt < ATTEMPTS {
            tell("the two passphrases differ; try again");
        }
    }
    Err(Failure::new("the two passphrases differ", "run the command again; nothing was written"))
}

/// The passphrase in `file` or in the variable `name`, if either is given.
pub(super) fn from_flags(file: Option<&Path>, name: Option<&str>) -> Outcome<Option<Passphrase>> {
    let Some(name) = name else { return file.map(first_line).transpose() };
    // The name is not repeated: it may be the passphrase itself, given by mistake.
    let value = std::env::var_os(name).ok_or_else(|| {
        Failure::new(
            "the environment variable for the passphrase is not set",
            "export it, and give its name without a $",
        )
    })?;
    Ok(Some(Zeroizing::new(value.into_encoded_bytes())))
}

fn first_line(path: &Path) -> Outcome<Passphrase> {
    let name = input::name(path);
    let line =
        read_line(input::open(path)?, b"\n").map_err(|error| Failure::io("read", name, &error))?;
    let mut line = line.ok_or_else(|| too_long().about(name.display()))?;
    // Decode the line only if it has a byte-order mark. Otherwise its bytes are the passphrase,
    // whatever their encoding.
    if encoding_rs::Encoding::for_bom(&line).is_some() {
        line = Zeroizing::new(text::decode(&line).as_bytes().to_vec());
    }
    strip_line_end(&mut line);
    Ok(line)
}
