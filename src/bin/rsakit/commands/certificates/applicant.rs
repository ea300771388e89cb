//! What a request and a certificate share: a key, its names, and a signature by that key.

use std::fmt::Display;
use std::path::PathBuf;

use rsakit::format::pkcs8::der::pem::{self, LineEnding};
use rsakit::format::spki::DynSignatureAlgorithmIdentifier;
use rsakit::format::{Encoder, Format};
use rsakit::scheme::{Signing, SigningKey};
use rsakit::{ErrorKind, Hash, PrivateKey};
use x509_cert::der::Encode;

use super::der::{BIT_STRING, OCTET_STRING, identifier, sequence, value};
use super::{name, subject};
use crate::commands::messages::algorithm::Algorithm;
use crate::commands::messages::key::{self, Operation};
use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::output::{self, Destination};

const ALTERNATIVE_NAMES: &str = "2.5.29.17";

/// The DER of an empty subject: a SEQUENCE with nothing in it.
pub const NO_SUBJECT: &[u8] = &[0x30, 0];

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,

    /// Host names, which may start with *., IP addresses and email addresses
    #[arg(value_name = "NAME", required_unless_present = "subject")]
    pub names: Vec<String>,

    /// The subject: CN=x,O=Example,C=DE or /C=DE/O=Example/CN=x [default: CN= and the first name]
    #[arg(long, value_name = "DN")]
    pub subject: Option<String>,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: key::Args,
}

/// All that is needed to sign and write a request or a certificate. `public_key` is the DER of the
/// key's SPKI, and `algorithm` is the DER that identifies its signature algorithm.
pub struct Signer {
    key: PrivateKey,
    pub padding: Signing,
    pub public_key: Vec<u8>,
    pub algorithm: Vec<u8>,
    destination: Destination,
}

impl Args {
    /// The DER of the subject, and the DER of the extension that lists the alternative names. The
    /// subject may be [`NO_SUBJECT`], or the extension may be empty, but not both.
    pub fn identity(&self) -> Outcome<(Vec<u8>, Vec<u8>)> {
        let mut names = Vec::new();
        for text in &self.names {
            names.extend(name::parse(text)?);
        }
        let subject = match (&self.subject, self.names.first()) {
            (Some(text), _) => subject::parse(text)?,
            (None, Some(first)) if first.len() <= 64 => subject::single("CN", first)?,
            _ => NO_SUBJECT.into(),
        };
        if !names.is_empty() {
            // RFC 5280, 4.2.1.6: if the subject is empty, this extension must be marked critical.
            names = extension(ALTERNATIVE_NAMES, subject == NO_SUBJECT, &sequence(&[&names]));
        } else if subject == NO_SUBJECT {
            return Err(Failure::new(
                "the subject is empty, and there is no name",
                "give a name, such as example.com",
            ));
        }
        Ok((subject, names))
    }

    /// Checks the destination, and then loads the key, which may ask for a passphrase.
    pub fn signer(&self) -> Outcome<Signer> {
        let destination = self.output.destination()?;
        let loaded = self.keys.load(&self.key, Operation::Sign)?;
        let key = loaded.private()?;
        let usual = Signing::Pkcs1(Hash::Sha256);
        let padding = match (loaded.algorithm(), usual.check(key.public_key())) {
            (Some(Algorithm::Signing(meant)), _) => meant,
            (_, Err(error)) if error.kind() == ErrorKind::Restricted => {
                Signing::for_key(key.public_key())
            }
            _ => usual,
        };
        loaded.check_labels(Algorithm::Signing(padding))?;
        let algorithm = SigningKey::new(key.clone(), padding)?.signature_algorithm_identifier();
        let algorithm = algorithm.map_err(unwritable)?.to_der().map_err(unwritable)?;
        let public_key = Encoder::new(Format::Spki).der(true).public_key(key.public_key())?;
        Ok(Signer { key, padding, public_key, algorithm, destination })
    }
}

impl Signer {
    /// Signs `body`, and writes it as PEM under `label`.
    pub fn write(&self, label: &str, body: &[u8]) -> Outcome {
        // A BIT STRING starts with its count of unused bits.
        let signature = value(BIT_STRING, &[&[0], &self.key.sign_with(self.padding, body)?]);
        let signed = sequence(&[body, &self.algorithm, &signature]);
        let text = pem::encode_string(label, LineEnding::LF, &signed).map_err(unwritable)?;
        self.destination.write(text.as_bytes(), Access::Anyone)
    }
}

pub fn extension(oid: &str, is_critical: bool, content: &[u8]) -> Vec<u8> {
    let critical: &[u8] = if is_critical { &[0x01, 1, 0xff] } else { &[] };
    sequence(&[&identifier(oid), critical, &value(OCTET_STRING, &[content])])
}

fn unwritable(error: impl Display) -> Failure {
    Failure::new(format!("cannot encode the result: {error}"), "try a plain RSA key")
}
