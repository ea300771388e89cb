//! Works out the likely reason for a bad signature. It uses only the public key, so it reveals no
//! secret.

use rsakit::PublicKey;
use rsakit::for_command::signed_bytes;
use rsakit::format::text::read_hex;
use rsakit::scheme::Signing;

use super::algorithm::Algorithm;
use super::message::Hashed;

/// The object identifiers of hashes that other tools sign with, and that rsakit does not verify.
const OTHER_HASHES: [(&[u8], &str); 9] = [
    (b"\x2a\x86\x48\x86\xf7\x0d\x02\x02", "MD2"),
    (b"\x2a\x86\x48\x86\xf7\x0d\x02\x05", "MD5"),
    (b"\x2b\x24\x03\x02\x01", "RIPEMD-160"),
    (b"\x60\x86\x48\x01\x65\x03\x04\x02\x05", "SHA-512/224"),
    (b"\x60\x86\x48\x01\x65\x03\x04\x02\x06", "SHA-512/256"),
    (b"\x60\x86\x48\x01\x65\x03\x04\x02\x07", "SHA3-224"),
    (b"\x60\x86\x48\x01\x65\x03\x04\x02\x08", "SHA3-256"),
    (b"\x60\x86\x48\x01\x65\x03\x04\x02\x09", "SHA3-384"),
    (b"\x60\x86\x48\x01\x65\x03\x04\x02\x0a", "SHA3-512"),
];

const RECOVER: &str = "`openssl pkeyutl -verifyrecover -pubin -inkey KEY -in FILE`";

/// A hint for a user who tries to encrypt with a private key and decrypt with a public one.
pub fn signature_note() -> String {
    format!(
        "what a private key \"encrypts\" is a signature, which the commands sign and verify make \
        and check; {RECOVER} shows what a raw one holds"
    )
}

/// A signature that did not verify.
pub struct Case<'a> {
    pub key: &'a PublicKey,
    pub asked: Signing,
    pub signature: &'a [u8],
    pub message: &'a Hashed,
}

impl Case<'_> {
    pub fn hint(&self) -> String {
        let reversed: Vec<u8> = self.signature.iter().rev().copied().collect();
        if let Some(bytes) = signed_bytes(self.key, self.signature)
            && Signing::recognize(self.key, self.signature).is_none()
        {
            return self.unusual(&bytes);
        }
        match Signing::recognize(self.key, self.signature) {
            Some(found) if found == self.asked => self.other_message(),
            Some(found) => {
                let flags = Algorithm::Signing(found).flags();
                format!("it looks like {found}; if you expect that, use {flags}")
            }
            None if Signing::recognize(self.key, &reversed).is_some() => {
                "its bytes look to be in reverse order, as Microsoft's CryptoAPI writes them; \
                have the signer reverse them"
                    .into()
            }
            None => "it is damaged, or was made with another key or with unusual settings".into(),
        }
    }

    fn other_message(&self) -> String {
        let (key, asked, signature) = (self.key, self.asked, self.signature);
        let is_signed = |digest: &Vec<u8>| key.verify_digest(asked, digest, signature).is_ok();
        if let Some(short) = &self.message.short {
            // `sha256sum` writes the digest first, and `openssl dgst` last.
            let words = short.split(u8::is_ascii_whitespace).filter_map(|it| read_hex(it).ok());
            if let Some(digest) = words.chain([short.clone()]).map(|it| it.to_vec()).find(is_signed)
            {
                let hex: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
                return format!(
                    "what you gave is the digest that was signed, and not the message; \
                    give the message, or in its place --digest {hex}"
                );
            }
        }
        if key.verify_with(asked, &self.message.digest, signature).is_ok() {
            return "the signer hashed the digest once more, as if that were the message".into();
        }
        "it looks made by this key for another message; even a line ending counts".into()
    }

    /// The hint for a signature that has good PKCS#1 v1.5 padding under this key, but whose
    /// content, `bytes`, is not a DigestInfo that rsakit accepts.
    fn unusual(&self, bytes: &[u8]) -> String {
        // A DigestInfo starts with SEQUENCE { SEQUENCE { OID, and the OID names the hash.
        let identifier: &[u8] = match bytes {
            [0x30, _, 0x30, _, 6, length, rest @ ..] => rest.get(..usize::from(*length)),
            _ => None,
        }
        .unwrap_or_default();
        let how = if let Some((_, name)) = OTHER_HASHES.iter().find(|it| it.0 == identifier) {
            return format!(
                "this key made it with {name}, which rsakit does not verify; have it signed again with SHA-256"
            );
        } else if bytes == self.message.digest {
            "signed the bare digest, without the DigestInfo that names its hash".into()
        } else if self.message.short.as_ref().is_some_and(|short| bytes == &short[..]) {
            "signed the message itself, with no hash, which some call encrypting with the private key"
                .into()
        } else {
            format!("signed {} bytes that are not a standard DigestInfo", bytes.len())
        };
        format!("this key {how}; have it signed again, or see what a raw one holds with {RECOVER}")
    }
}
