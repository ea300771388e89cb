//! What a request and a certificate share: whom they are for, the key, and where they are written.

use std::fmt::Display;
use std::path::PathBuf;

use rsakit::format::Format;
use rsakit::format::pkcs8::der::pem::{self, LineEnding};
use rsakit::scheme::{Signing, SigningKey};
use rsakit::{ErrorKind, Hash};

use super::{identity::Identity, old};
use crate::commands::keys::naming;
use crate::commands::messages::algorithm::Algorithm;
use crate::commands::messages::key;
use crate::failure::{Failure, Outcome};
use crate::files::{Access, is_same_file};
use crate::keys::Need;
use crate::output;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,

    /// Host names, which may start with *., IP addresses, email addresses and URIs
    #[arg(value_name = "NAME", required_unless_present_any = ["subject", "from"])]
    names: Vec<String>,

    /// The subject: CN=x,O=Example,C=DE or /C=DE/O=Example/CN=x [default: CN= and one of the names]
    #[arg(long, value_name = "DN")]
    subject: Option<String>,

    /// Take the subject and the names from this certificate, chain or request, to renew it
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: key::Args,
}

impl Args {
    /// Writes a request or a certificate, whose DER `sign` makes. All else is checked before the
    /// key is loaded, as that may ask for a passphrase.
    pub fn write(
        &self,
        format: Format,
        sign: impl FnOnce(Identity, &SigningKey) -> x509_cert::builder::Result<Vec<u8>>,
    ) -> Outcome {
        let is_request = format == Format::Request;
        let in_place =
            |path| self.output.file().filter(|it| is_same_file(it, path)).and(Some(format));
        let read = |path| old::read(path, &self.keys.keys, in_place(path));
        let (mut identity, is_der) = self.from.as_deref().map_or(Ok(Default::default()), read)?;
        identity.apply(&self.names, self.subject.as_deref(), is_request)?;
        // A file that is replaced keeps the name that it has, whatever that suggests.
        let is_replaced = self.from.as_deref().and_then(in_place).is_some();
        naming::check_text(self.output.file().filter(|_| !is_replaced))?;
        let destination = self.output.destination()?;
        let mut bytes = sign(identity, &self.signing_key()?).map_err(unwritable)?;
        if !is_der {
            let label = if is_request { "CERTIFICATE REQUEST" } else { "CERTIFICATE" };
            bytes = pem::encode_string(label, LineEnding::LF, &bytes).map_err(unwritable)?.into();
        }
        destination.write(&bytes, Access::Anyone)
    }

    fn signing_key(&self) -> Outcome<SigningKey> {
        let loaded = self.keys.load(&self.key, Need::Private)?;
        let (key, usual) = (loaded.private()?, Signing::Pkcs1(Hash::Sha256));
        let padding = match (loaded.algorithm(), usual.check(key.public_key())) {
            (Some(Algorithm::Signing(meant)), _) => meant,
            (_, Err(error)) if error.kind() == ErrorKind::Restricted => {
                Signing::for_key(key.public_key())
            }
            _ => usual,
        };
        loaded.check_labels(Algorithm::Signing(padding))?;
        if padding.hash() == Hash::Sha1 {
            return Err(Failure::new(
                "the key names SHA-1, which clients refuse",
                "use another key",
            ));
        }
        Ok(SigningKey::new(key, padding)?)
    }
}

fn unwritable(error: impl Display) -> Failure {
    Failure::new(format!("cannot encode the result: {error}"), "try a plain RSA key")
}
