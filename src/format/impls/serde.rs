//! Keys in `serde`: written as a string of PEM, and read from a string or bytes in any format.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::ser::{self, Serialize, Serializer};
use zeroize::Zeroizing;

use crate::{PrivateKey, PublicKey};

/// Writes unprotected PKCS#8 PEM. The serialiser's own buffers are not wiped.
impl Serialize for PrivateKey {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_pem().map_err(ser::Error::custom)?)
    }
}

/// Writes SPKI PEM.
impl Serialize for PublicKey {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_pem().map_err(ser::Error::custom)?)
    }
}

/// Reads a string as [`PrivateKey::parse`] does.
impl<'de> Deserialize<'de> for PrivateKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Parser(Self::parse))
    }
}

/// Reads a string as [`PublicKey::parse`] does.
impl<'de> Deserialize<'de> for PublicKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Parser(Self::parse))
    }
}

struct Parser<Key>(fn(&[u8]) -> crate::Result<Key>);

impl<Key> Visitor<'_> for Parser<Key> {
    type Value = Key;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the text of an RSA key's file")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Key, E> {
        self.0(bytes).map_err(E::custom)
    }

    fn visit_byte_buf<E: de::Error>(self, bytes: Vec<u8>) -> Result<Key, E> {
        self.visit_bytes(&Zeroizing::new(bytes))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Key, E> {
        self.visit_bytes(text.as_bytes())
    }

    fn visit_string<E: de::Error>(self, text: String) -> Result<Key, E> {
        self.visit_byte_buf(text.into_bytes())
    }
}
