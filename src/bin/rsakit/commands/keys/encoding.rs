//! The flags that say how a key is written.

use rsakit::ErrorKind;
use rsakit::format::{Encoder, Entry, Format};

use crate::failure::{Failure, Outcome, warn};
use crate::output::Destination;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Name {
    /// BEGIN PRIVATE KEY, or for a public key SPKI: BEGIN PUBLIC KEY
    Pkcs8,
    /// The same as pkcs8
    Spki,
    /// BEGIN RSA PRIVATE KEY or BEGIN RSA PUBLIC KEY
    Pkcs1,
    /// BEGIN OPENSSH PRIVATE KEY, or an ssh-rsa line
    #[value(alias = "ssh")]
    Openssh,
    /// A JSON Web Key
    Jwk,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The format to write [default: pkcs8]
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<Name>,

    /// Write binary DER, not PEM (pkcs8 and pkcs1)
    #[arg(long)]
    der: bool,

    /// The key's comment (openssh)
    #[arg(long, value_name = "TEXT")]
    comment: Option<String>,
}

impl Args {
    pub fn format(&self) -> Format {
        match self.format.unwrap_or(Name::Pkcs8) {
            Name::Pkcs8 | Name::Spki => Format::Pkcs8,
            Name::Pkcs1 => Format::Pkcs1,
            Name::Openssh => Format::OpenSsh,
            Name::Jwk => Format::Jwk,
        }
    }

    /// Whether `--format` was given.
    pub fn is_named(&self) -> bool {
        self.format.is_some()
    }

    /// Whether the format was called by the name of its public form.
    pub fn is_spki(&self) -> bool {
        self.format == Some(Name::Spki)
    }

    /// What the name of such a private key's file usually ends in.
    pub fn extension(&self) -> &'static str {
        match self.format {
            _ if self.der => ".der",
            Some(Name::Openssh) => "",
            Some(Name::Jwk) => ".jwk",
            _ => ".pem",
        }
    }

    pub fn can_protect(&self) -> bool {
        Encoder::new(self.format()).passphrase(b"any").validate().is_ok()
    }

    /// The encoder, once the flags are known to suit each other and a wish to `protect` the key.
    pub fn encoder(&self, protect: bool) -> Outcome<Encoder<'_>> {
        let check = |encoder: &Encoder<'_>, hint: &str| {
            encoder.validate().map_err(|error| Failure::from(error).with_hint(hint))
        };
        let mut encoder = Encoder::new(self.format()).der(self.der);
        check(&encoder, "leave out --der, or use --format pkcs8 or pkcs1")?;
        if protect {
            check(&encoder.clone().passphrase(b"any"), "use --format pkcs8 or openssh")?;
        }
        if let Some(comment) = &self.comment {
            encoder = encoder.comment(comment);
            check(
                &encoder,
                "--comment takes one line of plain text, and goes with --format openssh",
            )?;
        }
        Ok(encoder)
    }

    /// Keeps DER off a terminal.
    pub fn check_destination(&self, destination: &Destination) -> Outcome {
        if self.der && destination.is_terminal() {
            return Err(Failure::new(
                "DER is binary, and would garble the terminal",
                "name a file with -o, or redirect the output",
            ));
        }
        Ok(())
    }
}

/// Has `write` encode the key of `entry`, with a warning if its restriction is lost on the way.
pub fn rewrite<'a, T>(
    encoder: Encoder<'a>,
    entry: &'a Entry,
    write: impl Fn(&Encoder<'a>) -> rsakit::Result<T>,
) -> Outcome<T> {
    let encoder = encoder.source(entry);
    match write(&encoder) {
        Err(loss) if loss.kind() == ErrorKind::Restricted => {
            let written = write(&encoder.drop_restriction(true))?;
            warn(loss);
            Ok(written)
        }
        written => Ok(written?),
    }
}
