//! Reading and writing one key in one call.

use std::str::FromStr;

use zeroize::Zeroizing;

use crate::format::asn1::pkcs8;
use crate::format::{Format, KeyFile, pem};
use crate::secret::secrecy::wiping_stack;
use crate::{Error, PrivateKey, PublicKey, Result};

impl PrivateKey {
    /// Reads the only private key in `bytes`. It may be in any [`Format`], even if the text was
    /// quoted, escaped or rewrapped. To learn what was repaired or skipped, use [`KeyFile`].
    ///
    /// If the key is protected, the empty passphrase is tried, provided that this takes only
    /// milliseconds.
    ///
    /// # Errors
    ///
    /// If there is no private key or there are several, or if the key needs a passphrase or is not
    /// valid.
    ///
    /// ```
    /// use rsakit::PrivateKey;
    ///
    /// let key = PrivateKey::generate(2048)?;
    /// let one_line = key.to_pem()?.replace('\n', " ");
    /// assert_eq!(PrivateKey::parse(one_line.as_bytes())?, key);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    #[doc(alias("from_pkcs8_pem", "from_pkcs1_pem", "from_pem"))]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        KeyFile::parse_unattended(bytes)?.private_entry()?.private_key()
    }

    /// As [`parse`](Self::parse), for a key that may be protected.
    ///
    /// # Errors
    ///
    /// As [`parse`](Self::parse), or if the passphrase is wrong.
    #[doc(alias = "from_pkcs8_encrypted_pem")]
    pub fn parse_with_passphrase(bytes: &[u8], passphrase: &[u8]) -> Result<Self> {
        let mut file = KeyFile::parse(bytes)?;
        file.unlock(passphrase)?;
        file.private_entry()?.private_key()
    }

    /// The key as unprotected PKCS#8 PEM. [`Encoder`](crate::format::Encoder) writes the other
    /// formats.
    #[doc(alias = "to_pkcs8_pem")]
    pub fn to_pem(&self) -> Result<Zeroizing<String>> {
        // Write the PEM directly: using an `Encoder` would link every format and cipher into the
        // caller's program.
        let mut pem =
            wiping_stack(|| pem::write(&pkcs8::write_private(self), Format::Pkcs8, true, false));
        Ok(Zeroizing::new(into_text(std::mem::take(&mut pem))))
    }
}

impl PublicKey {
    /// Reads a public key, the key in a certificate, or the public half of a private key. It may be
    /// in any [`Format`], even if the text was quoted, escaped or rewrapped. A certificate's
    /// signature and dates are not checked.
    ///
    /// # Errors
    ///
    /// If [`KeyFile::main_entry`] finds no one key, or if that key is not valid or needs a
    /// passphrase. A certificate beside a protected key does not stand in for it.
    #[doc(alias("from_public_key_pem", "from_pkcs1_pem", "from_pem"))]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        KeyFile::parse_unattended(bytes)?.main_entry()?.public_key()
    }

    /// The key as SPKI PEM. [`Encoder`](crate::format::Encoder) writes the other formats.
    #[doc(alias = "to_public_key_pem")]
    pub fn to_pem(&self) -> Result<String> {
        Ok(into_text(pem::write(&pkcs8::write_public(self), Format::Pkcs8, false, false).to_vec()))
    }
}

/// As [`PrivateKey::parse`].
///
/// ```
/// let key = rsakit::PrivateKey::generate(2048)?;
/// assert_eq!(key.to_pem()?.parse(), Ok(key));
/// # Ok::<(), rsakit::Error>(())
/// ```
impl FromStr for PrivateKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text.as_bytes())
    }
}

/// As [`PublicKey::parse`].
impl FromStr for PublicKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text.as_bytes())
    }
}

fn into_text(pem: Vec<u8>) -> String {
    String::from_utf8(pem).unwrap_or_else(|_| unreachable!("PEM is ASCII"))
}
