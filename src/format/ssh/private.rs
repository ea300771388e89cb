//! OpenSSH's private key file, `openssh-key-v1` (its PROTOCOL.key).

use super::public::{self, RSA};
use super::wire::{self, Field, Reader};
use crate::format::bytes::{Secret, concat, join, name};
use crate::format::fault::{damaged, misshapen, unsupported_protection};
use crate::format::protection::cipher::{Cipher, Mode};
use crate::format::protection::kdf::Kdf;
use crate::format::protection::lock::{Lock, fresh_bytes};
use crate::format::{Entry, Format};
use crate::key::stored::{Stored, StoredFactor};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::{PrivateKey, Result};

pub(in crate::format) const MAGIC: &[u8] = b"openssh-key-v1\0";

/// The file's length, as far as `start` shows it. After the magic come the cipher, the key
/// derivation and its options, the count of keys, the public key, the private section and any tag.
pub(in crate::format) fn length(start: &[u8]) -> usize {
    use Field::{Bytes, String as S};
    let cipher = Reader(&start[MAGIC.len()..]).string().ok().and_then(name).and_then(Cipher::named);
    wire::length(start, &[Bytes(MAGIC.len()), S, S, S, Bytes(4), S, S, Bytes(tag_length(cipher))])
}

/// The length of the tag after the private section, which only GCM has.
fn tag_length(cipher: Option<Cipher>) -> usize {
    if let Some(Cipher::Aes(_, Mode::Gcm(length))) = cipher { length } else { 0 }
}

pub(in crate::format) fn read(bytes: &[u8]) -> Result<Entry> {
    let mut fields = Reader(&bytes[MAGIC.len()..]);
    let (cipher, kdf, mut options) = (fields.string()?, fields.string()?, Reader(fields.string()?));
    // The count of keys, which OpenSSH requires to be 1.
    if fields.word()? != 1 {
        return Err(misshapen());
    }
    let (_, public) = public::read_numbers(fields.string()?)?;
    if cipher == b"none" {
        let mut entry = Entry::new(Format::OpenSsh, public);
        entry.fill(read_section(fields.string()?)?.ok_or_else(misshapen)?)?;
        return Ok(entry);
    }

    let unsupported = |method: &[u8]| {
        let remedy = "`ssh-keygen -p -Z aes256-ctr -f FILE`";
        name(method).map_or_else(misshapen, |name| unsupported_protection(name, remedy))
    };
    let cipher = name(cipher).and_then(Cipher::named).ok_or_else(|| unsupported(cipher))?;
    if kdf != b"bcrypt" {
        return Err(unsupported(kdf));
    }
    let (salt, kdf) = (options.string()?, Kdf::Bcrypt { rounds: options.word()?.into() });
    let length = (fields.word()? as usize).saturating_add(tag_length(Some(cipher)));
    let lock = Lock::new(kdf, salt, cipher, None, fields.bytes(length)?)?;
    Ok(Entry::locked(Format::OpenSsh, Some(public), lock, |plain, _| read_section(plain)))
}

/// Reads the private section. Returns `None` if its two check words differ, which is how a wrong
/// passphrase shows.
fn read_section(bytes: &[u8]) -> Result<Option<Entry>> {
    let mut fields = Reader(bytes);
    // The result may be public, as the user is told whether the passphrase is right.
    if !Choice::equal_bytes(fields.bytes(4)?, fields.bytes(4)?).declassify() {
        return Ok(None);
    }
    if fields.string()? != RSA {
        return Err(misshapen());
    }
    let [n, e, d, q_inverse, p, q, comment] = [(); 7].map(|()| fields.string());
    let factors =
        [StoredFactor::new(p?, None, Some(q_inverse?)), StoredFactor::new(q?, None, None)];
    let mut entry = Entry::new(Format::OpenSsh, Stored::new(n?, e?)?.with_secrets(d?, factors)?);
    entry.notes.set_comment(comment?);
    let padding: Vec<u8> = (1..=fields.0.len()).map(|count| count as u8).collect();
    // The result may be public, as the padding is the same in every sound file.
    if !Choice::equal_bytes(fields.0, &padding).declassify() {
        return Err(damaged("its padding does not count 1, 2, 3"));
    }
    Ok(Some(entry))
}

/// Writes a key of two primes. With a passphrase, it is protected by `kdf` and AES-256-CTR.
pub(in crate::format) fn write(
    key: &PrivateKey,
    comment: &str,
    passphrase: Option<&[u8]>,
    kdf: Kdf,
) -> Result<Secret> {
    let (cipher, kdf, options, section) = match (passphrase, kdf) {
        // The check word matters only under a passphrase. Without one it is fixed, so that a seed
        // always gives the same file.
        (None, _) => ("none", "none", Secret::default(), write_section(key, comment, &[0; 4], 8)),
        (Some(passphrase), Kdf::Bcrypt { rounds }) => {
            let salt = fresh_bytes()?;
            let plain = write_section(key, comment, &fresh_bytes()?[..4], 16);
            let derived = kdf.derive(passphrase, &salt, [32, 16, 0])?;
            // In counter mode, encryption and decryption are the same operation.
            let sealed =
                Cipher::Aes(256, Mode::Ctr).decrypt(&derived[..32], &derived[32..], &plain)?;
            let options = concat(&[&wire::string(&salt)[..], &(rounds as u32).to_be_bytes()]);
            ("aes256-ctr", "bcrypt", options, sealed)
        }
        _ => unreachable!("only bcrypt protects an OpenSSH key"),
    };
    let header = [cipher.as_bytes(), kdf.as_bytes(), &options].map(wire::string);
    let keys = [&public::write_blob(&key.public)[..], &section].map(wire::string);
    Ok(concat(&[MAGIC, &join(&header), &1u32.to_be_bytes(), &join(&keys)]))
}

/// The private section, with the word `check` twice, and padded to a multiple of `block` bytes.
fn write_section(key: &PrivateKey, comment: &str, check: &[u8], block: usize) -> Secret {
    let (p, q) = (&key.factors[0], &key.factors[1]);
    let [n, e] = [key.public.modulus(), key.public.exponent()].map(Limbs::from_biguint);
    let numbers = join(&[&n, &e, &key.d, &p.coefficient, &p.prime, &q.prime].map(wire::integer));
    let section =
        concat(&[check, check, &wire::string(RSA), &numbers, &wire::string(comment.as_bytes())]);
    let padding: Vec<u8> =
        (1..).take(section.len().next_multiple_of(block) - section.len()).collect();
    concat(&[&section[..], &padding])
}
