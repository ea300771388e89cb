//! A JWE's protected header: which algorithms it names, and whether they are ours (RFC 7518).

use serde_json::{Map, Value};

use super::content::{CIPHERS, Cipher};
use super::fault::malformed;
use crate::format::codec::json::repeated_name;
use crate::{Error, ErrorKind, Hash, Result};

pub(super) const WRITTEN: &[u8] = br#"{"alg":"RSA-OAEP-256","enc":"A256GCM"}"#;

/// How much of a value from the header a message repeats.
const SHOWN_CHARS: usize = 60;

pub(super) struct Header {
    /// For OAEP and its MGF1.
    pub(super) hash: Hash,
    pub(super) cipher: &'static Cipher,
}

impl Header {
    /// Members that only describe (`kid`, `typ`, `cty`, `x5c` and so on) are passed over.
    pub(super) fn parse(json: &[u8]) -> Result<Self> {
        let members: Map<String, Value> = serde_json::from_slice(json)
            .map_err(|_| malformed("its header is not a JSON object"))?;
        if let Some(name) = repeated_name(json.trim_ascii_start(), |_| true) {
            let cause = format!("the JWE's header has {name} twice, and so two readings");
            return Err(
                Error::new(ErrorKind::Duplicate, cause).with_hint("ask the sender for another")
            );
        }
        let named = |name: &str| {
            members.get(name).ok_or_else(|| malformed(format_args!("its header has no \"{name}\"")))
        };
        let (alg, enc) = (named("alg")?, named("enc")?);
        let hash = match alg.as_str() {
            Some("RSA-OAEP-256") => Hash::Sha256,
            Some("RSA-OAEP") => Hash::Sha1,
            _ => return Err(unsupported("the key algorithm", "alg", alg, "use RSA-OAEP-256")),
        };
        let cipher = CIPHERS
            .iter()
            .find(|cipher| enc == cipher.name)
            .ok_or_else(|| unsupported("the cipher", "enc", enc, "use A256GCM"))?;
        for (name, what) in [("zip", "compression"), ("crit", "a critical extension")] {
            if let Some(value) = members.get(name) {
                return Err(unsupported(what, name, value, "leave it out"));
            }
        }
        Ok(Self { hash, cipher })
    }
}

fn unsupported(what: &str, name: &str, value: &Value, remedy: &str) -> Error {
    // The value is the sender's, and may end up on a terminal or in a log.
    let plain = |c: char| if c == ' ' || c.is_ascii_graphic() { c } else { '?' };
    let value = value.to_string();
    let shown: String = value.chars().take(SHOWN_CHARS).map(plain).collect();
    let more = if value.chars().nth(SHOWN_CHARS).is_some() { "..." } else { "" };
    let cause = format!("this JWE uses {what} (\"{name}\": {shown}{more}), which is not supported");
    Error::new(ErrorKind::Unsupported, cause).with_hint(format!("ask the sender to {remedy}"))
}
