//! Reads PKCS#12. The same walk over the file runs twice. The first has no passphrase, and finds
//! out how the file is protected and what opening it will cost. The second opens it.

use super::mac::Mac;
use super::names::{
    CERTIFICATE_BAG, FRIENDLY_NAME, KEY_BAG, LOCAL_KEY_ID, NESTED_BAGS, SHROUDED_KEY_BAG,
    X509_CERTIFICATE,
};
use crate::format::asn1::der::{
    BMP_STRING, CONSTRUCTED, CONTEXT, OCTET_STRING, Reader, SEQUENCE, SET,
};
use crate::format::asn1::pkcs7::{DATA, ENCRYPTED_DATA};
use crate::format::asn1::{certificate, pbe, protected};
use crate::format::bytes::concat;
use crate::format::fault::{damaged, past_limit, twice};
use crate::format::foreign::not_read;
use crate::format::limits::Tally;
use crate::format::model::entry::{Found, mark_all};
use crate::format::protection::kdf::{Kdf, MAX_ITERATIONS};
use crate::format::protection::lock::Lock;
use crate::format::{Entry, Format};
use crate::{Error, ErrorKind, Result};

/// How deeply bags may be nested in other bags.
const MAX_DEPTH: usize = 8;

/// Each key derivation counts as at least this many iterations. The limit on iterations then also
/// limits how many derivations a file can ask for.
const LEAST_COST: u64 = 100;

/// Whether the fields start with the version of PKCS#12.
pub(in crate::format::asn1) fn starts(mut fields: Reader<'_>) -> bool {
    fields.count() == Ok(3)
}

/// Reads the file's keys and certificates. If the file needs a passphrase, this returns one locked
/// entry that stands for them all.
pub(in crate::format::asn1) fn read(bytes: &[u8]) -> Result<Vec<Found>> {
    let survey = Walk::run(bytes, None)?;
    let Some(protection) = survey.protection.clone() else { return survey.contents() };
    // This cost decides whether the empty passphrase is tried without asking. A wrong passphrase
    // fails at the MAC, so if there is a MAC, only its cost counts.
    let (file, cost) = (concat(&[bytes]), survey.mac_cost.unwrap_or(survey.cost));
    let open = move |passphrase: &[u8]| Walk::run(&file, Some(passphrase))?.contents();
    Ok(vec![Ok(Entry::sealed(Format::Pkcs12, protection, bytes, cost, open))])
}

/// One pass over the file, and what it has found so far.
#[derive(Default)]
struct Walk<'a> {
    /// `None` in the first walk, which adds up the cost of each encrypted part and does not open
    /// it.
    passphrase: Option<&'a [u8]>,
    /// The iterations of the MAC, if the file has one.
    mac_cost: Option<u64>,
    /// The iterations of all the key derivations so far.
    cost: u64,
    /// The protection to show to the user: a key's if there is one, or else a safe's, or else the
    /// MAC's.
    protection: Option<String>,
    keys: Vec<Found>,
    certificates: Vec<Found>,
    has_unread_parts: bool,
    tally: Tally,
    /// The size of the bags read so far.
    bytes_read: usize,
}

impl<'a> Walk<'a> {
    fn run(bytes: &[u8], passphrase: Option<&'a [u8]>) -> Result<Self> {
        let mut walk = Self { passphrase, ..Self::default() };
        let mut fields = Reader(bytes).sequence()?;
        fields.integer()?;
        let (kind, mut content) = fields.algorithm()?;
        if kind != DATA {
            return Err(under_public_key());
        }
        let safes = content.inside(CONTEXT)?.string(OCTET_STRING)?;
        if let Some(mac) = fields.optional(SEQUENCE)?.map(Mac::read).transpose()? {
            walk.charge(mac.kdf)?;
            passphrase.map_or(Ok(()), |passphrase| mac.verify(passphrase, &safes))?;
            (walk.mac_cost, walk.protection) =
                (Some(walk.cost), Some(format!("a MAC, {}", mac.kdf)));
        }
        let mut safes = Reader(&safes).sequence()?;
        while safes.peek().is_some() {
            walk.safe(&mut safes)?;
        }
        Ok(walk)
    }

    /// Adds the cost of a key derivation, before it is run, and refuses a file that asks for too
    /// much.
    fn charge(&mut self, kdf: Kdf) -> Result<()> {
        self.cost = self.cost.saturating_add(kdf.cost().max(LEAST_COST));
        if self.cost > MAX_ITERATIONS {
            let hint =
                "if you trust it, export it again at a lower cost with the tool that made it";
            return Err(past_limit("10 million iterations for all of a PKCS#12 file", hint));
        }
        Ok(())
    }

    /// Reads the next of `safes`, and decrypts it if there is a passphrase.
    fn safe(&mut self, safes: &mut Reader<'_>) -> Result<()> {
        let (kind, mut content) = safes.algorithm()?;
        let mut content = content.inside(CONTEXT)?;
        if kind == DATA {
            return self.bags(Reader(&content.string(OCTET_STRING)?), None, 1);
        } else if kind != ENCRYPTED_DATA {
            return Err(under_public_key());
        }
        let mut fields = content.sequence()?;
        fields.integer()?;
        let (_, encrypted) = fields.algorithm()?;
        let lock = pbe::read(encrypted, CONTEXT & !CONSTRUCTED)?;
        self.charge(lock.kdf)?;
        if self.keys.is_empty() {
            self.protection = Some(lock.to_string());
        }
        let Some(passphrase) = self.passphrase else { return Ok(()) };
        let plain = lock.open(passphrase, |plain, _| Ok(is_safe(plain).then(|| concat(&[plain]))));
        self.bags(
            Reader(&plain.map_err(|error| self.explain(error, "a part of it"))?),
            Some(&lock),
            1,
        )
    }

    /// Reads the bags of a safe. `outer` is the safe's own encryption, if it had any.
    fn bags(&mut self, mut safe: Reader<'_>, outer: Option<&Lock>, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            let hint = "no usual tool writes such a file; export the key again";
            return Err(past_limit(format_args!("{MAX_DEPTH} levels of nesting in PKCS#12"), hint));
        }
        let mut bags = safe.sequence()?;
        while bags.peek().is_some() {
            let (kind, mut fields) = bags.algorithm()?;
            let mut value = fields.inside(CONTEXT)?;
            let name = self.friendly_name(fields)?;
            let named = |mut entry: Entry| {
                entry.notes.set_comment(name.as_bytes());
                entry
            };
            self.bytes_read += if kind == NESTED_BAGS { 0 } else { value.0.len() };
            match kind.as_str() {
                NESTED_BAGS => self.bags(value, outer, depth + 1)?,
                KEY_BAG => self.add_key(protected::read_private(value.0).map(named), outer)?,
                SHROUDED_KEY_BAG => {
                    let lock = pbe::read(value.sequence()?, OCTET_STRING)?;
                    let key = self.open_key(&lock)?;
                    self.add_key(key.map(named), Some(&lock))?;
                }
                CERTIFICATE_BAG => match value.algorithm()? {
                    (kind, mut value) if kind == X509_CERTIFICATE => {
                        let der = value.inside(CONTEXT)?.string(OCTET_STRING)?;
                        let found = certificate::read_one(&der).map(named);
                        self.has_unread_parts |= found.is_err() && !name.is_empty();
                        self.tally.add(&found, self.bytes_read)?;
                        self.certificates.push(found);
                    }
                    _ => self.has_unread_parts = true,
                },
                _ => self.has_unread_parts = true,
            }
        }
        Ok(())
    }

    /// Decrypts a key. The outer error ends the walk. The inner error skips only this key, and the
    /// certificates are still read.
    fn open_key(&mut self, lock: &Lock) -> Result<Result<Entry>> {
        self.charge(lock.kdf)?;
        self.protection = Some(lock.to_string());
        let Some(passphrase) = self.passphrase else {
            return Ok(Ok(Entry::new(Format::Pkcs12, None)));
        };
        match lock.open(passphrase, |plain, _| protected::read_decrypted(plain)) {
            Err(error) if error.kind() == ErrorKind::WrongPassphrase && self.mac_cost.is_none() => {
                Err(error)
            }
            key => Ok(key.map_err(|error| self.explain(error, "the private key"))),
        }
    }

    /// Rewords a "wrong passphrase" from a `part` of the file. If the MAC has accepted the
    /// passphrase, that part must have a different one.
    fn explain(&self, error: Error, part: &str) -> Error {
        if error.kind() != ErrorKind::WrongPassphrase || self.mac_cost.is_none() {
            return error;
        }
        let cause =
            format!("the passphrase fits the PKCS#12 file, but {part} has a passphrase of its own");
        Error::new(ErrorKind::Unsupported, cause)
            .with_hint("export it again with one passphrase for both the file and the key")
    }

    fn add_key(&mut self, key: Result<Entry>, lock: Option<&Lock>) -> Result<()> {
        let found = key.map_err(Into::into).map(|mut entry| {
            entry.format = Format::Pkcs12;
            lock.into_iter().for_each(|lock| entry.note_protection(lock));
            entry
        });
        self.tally.add(&found, self.bytes_read)?;
        self.keys.push(found);
        Ok(())
    }

    /// Reads a bag's attributes, and returns its friendly name, which is empty if it has none.
    fn friendly_name(&mut self, mut fields: Reader<'_>) -> Result<String> {
        let (mut attributes, mut name) =
            (fields.optional(SET)?.unwrap_or(Reader(&[])), String::new());
        while attributes.peek().is_some() {
            let (kind, mut values) = attributes.algorithm()?;
            if kind == FRIENDLY_NAME {
                let mut values = values.inside(SET)?;
                let text = values.string(BMP_STRING);
                if values.peek().is_some() || !name.is_empty() {
                    return Err(twice("a friendly name"));
                }
                self.has_unread_parts |= text.is_err();
                let text = text.unwrap_or_default();
                let units = text.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair));
                // Some writers end the name with a zero, as C does.
                name = String::from_utf16_lossy(&Vec::from_iter(units))
                    .replace(['\0', '\u{feff}'], "");
                self.has_unread_parts |= name.contains(char::REPLACEMENT_CHARACTER);
            } else if kind != LOCAL_KEY_ID {
                self.has_unread_parts = true;
            }
        }
        Ok(name)
    }

    /// All that the walk found: first the keys, and then the certificates.
    fn contents(mut self) -> Result<Vec<Found>> {
        self.keys.append(&mut self.certificates);
        if self.keys.is_empty() {
            return Err(damaged("the PKCS#12 file holds no key and no certificate")
                .with_hint("export it again, with its key"));
        }
        mark_all(&mut self.keys, self.has_unread_parts);
        Ok(self.keys)
    }
}

/// Whether decrypted `bytes` are a SEQUENCE of bags followed by at most one block of padding. If
/// they are not, the passphrase was wrong.
fn is_safe(bytes: &[u8]) -> bool {
    let mut outer = Reader(bytes);
    let has_bags =
        outer.sequence().is_ok_and(|mut bags| bags.0.is_empty() || bags.algorithm().is_ok());
    has_bags && outer.0.len() <= 16
}

fn under_public_key() -> Error {
    not_read("a PKCS#12 file under a public key", "export it again with a passphrase")
}
