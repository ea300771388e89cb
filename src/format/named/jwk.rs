//! JSON Web Keys (RFC 7517, and RFC 7518 section 6.3). A set needs no reader of its own, since the
//! search of a text finds each key inside it.

use std::sync::Arc;

use base64ct::Base64UrlUnpadded;

use super::mistakes;
use crate::format::asn1::certificate;
use crate::format::bytes::{Secret, concat, join, name};
use crate::format::codec::json::{self, Members, unquoted};
use crate::format::codec::radix::{Alphabet, decode_base64, encode_base64};
use crate::format::fault::{cut_short, damaged, no_key, other_kind, past_limit, twice};
use crate::format::model::labels::Labels;
use crate::format::model::numbers::secret_numbers;
use crate::format::model::skipped::OtherJwk;
use crate::format::{Entry, Format};
use crate::key::stored::{Stored, StoredFactor};
use crate::secret::limbs::Limbs;
use crate::{BigUint, PrivateKey, PublicKey, Result};

/// The members that this reader looks up. The first [`KEY_MEMBERS`] make up an RSA key. `crv` names
/// the curve of another kind of key, and `r` and `t` belong to the objects in `oth`.
const NAMES: [&str; 13] =
    ["kty", "n", "e", "d", "p", "q", "dp", "dq", "qi", "oth", "crv", "r", "t"];

/// How many of [`NAMES`] belong to an RSA key itself. Every other member is kept as a label.
const KEY_MEMBERS: usize = 10;

/// The most text in one JWK. That is room for hundreds of certificates in its `x5c`, and it bounds
/// the memory for every list in the key, as none is read until the key is known to fit.
const MAX_BYTES: usize = 1 << 20;

/// The text of each member in [`NAMES`] that an object has.
struct Object<'a> {
    values: [Option<&'a [u8]>; NAMES.len()],
    /// The names and the text of the other members.
    others: Vec<(&'a [u8], &'a [u8])>,
}

/// Reads the object that starts `text`. Returns `None` if it is not a key, and in either case how
/// many bytes of `text` were read.
pub(in crate::format) fn read(text: &[u8]) -> (Option<Result<Entry>>, usize) {
    let mut members = Members::new(text);
    let object = Object::new(&mut members);
    // An object with no "kty" is still a key if it has an "e" and an "n" as long as a modulus.
    let has_numbers = object.get("n").is_some_and(|n| n.len() > 80) && object.get("e").is_some();
    let length = text.len() - members.rest.len();
    let found = if object.get("kty").is_none() && !has_numbers {
        json::repeated_name(text, |name| name == b"keys").map(|name| Err(twice(name)))
    } else if length > MAX_BYTES {
        Some(Err(past_limit("1 MiB for one JWK", "check that this is the key's file")))
    } else if !members.closed {
        Some(Err(cut_short()))
    } else {
        let mut objects = [text].into_iter().chain(object.other_primes());
        let repeated = objects.find_map(|text| json::repeated_name(text, |_| true));
        Some(repeated.map_or_else(|| object.entry(), |name| Err(twice(name))))
    };
    (found, length)
}

/// Reads `object`, a JWK whose key is not RSA. It counts as public only if it has a member that
/// holds a public key, and none that holds a secret or could spell one with escapes.
pub(in crate::format) fn read_other(object: &[u8], place: usize) -> Option<Box<OtherJwk>> {
    let has = |wanted: fn(&[u8]) -> bool| Members::new(object).any(|(name, _)| wanted(name));
    let is_public = has(|name| matches!(name, b"x" | b"pub" | b"x5c"))
        && !has(|name| matches!(name, b"d" | b"k" | b"priv" | b"seed") || name.contains(&b'\\'));
    let labels = Labels::read(&Vec::from_iter(Members::new(object).find(|it| it.0 == b"kid")));
    let public_json = if is_public { Some(json::strict(object)?) } else { None };
    Some(Box::new(OtherJwk { kid: labels.ok()?.kid, public_json, place }))
}

impl<'a> Object<'a> {
    fn new(members: &mut Members<'a>) -> Self {
        let mut object = Self { values: [None; NAMES.len()], others: Vec::new() };
        for (name, value) in members {
            let place = NAMES.iter().position(|known| known.as_bytes() == name);
            if place.is_none_or(|i| i >= KEY_MEMBERS) && object.others.len() <= Labels::MAX_MEMBERS
            {
                object.others.push((name, value));
            }
            if let Some(i) = place.filter(|_| value != b"null" && value != b"None") {
                object.values[i] = Some(value);
            }
        }
        object
    }

    fn get(&self, name: &str) -> Option<&'a [u8]> {
        self.values[NAMES.iter().position(|known| *known == name)?]
    }

    /// The text of the object for each prime after p and q.
    fn other_primes(&self) -> impl Iterator<Item = &'a [u8]> {
        json::objects(self.get("oth").unwrap_or_default())
    }

    fn entry(&self) -> Result<Entry> {
        // A manifest of `rsakit inspect --json` may lie in a folder of keys, and is not a faulty one.
        if self.get("kty").is_none() && self.others.iter().any(|it| it.0 == b"fingerprints") {
            return Err(no_key(
                ", only what rsakit inspect says of one",
                "give the key's own file",
            ));
        }
        let word = |member: &str| name(unquoted(self.get(member)?).trim_ascii());
        match (self.get("kty").map_or(Some("RSA"), |_| word("kty")), word("crv")) {
            // Azure's Key Vault writes RSA-HSM for a key that is held in hardware.
            (Some("RSA" | "rsa" | "RSA-HSM"), _) => {}
            (Some("oct"), _) => return Err(other_kind("symmetric (oct)")),
            (Some(kind), Some(curve)) => return Err(other_kind(format_args!("{kind} ({curve})"))),
            (Some(kind), None) => return Err(other_kind(kind)),
            (None, _) => return Err(damaged("its \"kty\" names no kind of key")),
        }
        let labels = Labels::read(&self.others)?;
        let certificates = labels.certificates();
        let mut chain = certificates.iter().map(|der| certificate::read_one(der)).peekable();
        let stored = match (self.get("n"), chain.peek()) {
            (None, Some(Ok(first))) if self.get("d").is_none() => first.stored().cloned(),
            (None, Some(Err(skipped))) => return Err(skipped.error.clone()),
            _ => Some(self.stored()?),
        };
        let mut entry = Entry::new(Format::Jwk, stored);
        let has_stray_secret = !entry.is_private()
            && ["q", "dp", "dq", "qi", "oth"].iter().any(|name| self.get(name).is_some());
        entry.notes.is_partial =
            has_stray_secret || labels.len() < self.others.len() || word("kty") == Some("RSA-HSM");
        entry.notes.warnings.extend(labels.conflict());
        entry.notes.labels = Some(Arc::new(labels));
        for found in chain {
            let certificate =
                found.map_or_else(|it| it.certificate, |mut it| it.notes.certificates.pop());
            let Some(certificate) = certificate else {
                entry.notes.warnings.push("a certificate in its \"x5c\" cannot be read".into());
                break;
            };
            entry.notes.certificates.push(certificate);
        }
        Ok(entry)
    }

    /// The key's numbers. It is a private key if it has "d" or "p".
    fn stored(&self) -> Result<Stored> {
        let mut stored = mistakes::public_key(&self.required("n")?, &self.required("e")?)?;
        if self.get("d").or(self.get("p")).is_some() {
            let has_primes = self.get("p").and(self.get("q")).is_some();
            let first =
                [("p", "dp", "qi"), ("q", "dq", "")].into_iter().map(|names| self.factor(names));
            let others = self
                .other_primes()
                .map(|other| Object::new(&mut Members::new(other)).factor(("r", "d", "t")));
            let factors = first.chain(others).take_while(|_| has_primes);
            stored = stored.with_secrets(&self.required("d")?, factors)?;
        }
        Ok(stored)
    }

    /// A prime and its CRT values, from the members with these three names.
    fn factor(&self, (prime, exponent, coefficient): (&str, &str, &str)) -> Result<StoredFactor> {
        let (exponent, coefficient) = (self.number(exponent)?, self.number(coefficient)?);
        let [exponent, coefficient] = [&exponent, &coefficient].map(|n| n.as_ref().map(|n| &n[..]));
        StoredFactor::new(&self.required(prime)?, exponent, coefficient)
    }

    fn required(&self, name: &str) -> Result<Secret> {
        self.number(name)?.ok_or_else(|| damaged(format_args!("it has no \"{name}\"")))
    }

    /// The bytes of the number `name`, or `None` if the member is missing or empty.
    fn number(&self, name: &str) -> Result<Option<Secret>> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let text = unquoted(value);
        mistakes::check_text(name, text)?;
        let (bytes, end) = decode_base64(text, Alphabet::Either, usize::MAX);
        let digits = text.iter().filter(|&&byte| Alphabet::Either.has(byte)).count();
        let spaces =
            text.iter().filter(|&&byte| byte == b'=' || byte.is_ascii_whitespace()).count();
        // Every character must be a digit, padding or white space: skipping any other could hide a
        // lost digit. An unquoted literal such as 257 or NaN is refused, as it would pass for
        // base64.
        let is_whole = digits + spaces == text.len() && text[end..].trim_ascii().is_empty();
        if !is_whole || json::is_literal(value) || digits % 4 == 1 {
            return Err(damaged(format_args!("its \"{name}\" is not a number in base64url")));
        }
        Ok(Some(bytes).filter(|bytes| !bytes.is_empty()))
    }
}

/// A public number as a JWK writes it.
pub(in crate::format) fn public_number(n: &BigUint) -> String {
    encode_base64::<Base64UrlUnpadded>(&n.to_bytes_be()).iter().copied().map(char::from).collect()
}

/// Writes the JWK of `key`, with the secrets of `private` if it is given.
pub(in crate::format) fn write(
    key: &PublicKey,
    private: Option<&PrivateKey>,
    labels: &Labels,
) -> Secret {
    let member = |(i, number): (usize, &Limbs)| {
        let before = match i {
            ..6 => &format!(r#","{}""#, NAMES[3 + i]),
            6 => r#","oth":[{"r""#,
            _ => [r#"},{"r""#, r#","d""#, r#","t""#][i % 3],
        };
        let digits = encode_base64::<Base64UrlUnpadded>(&number.to_shortest_be_bytes());
        concat(&[before.as_bytes(), b":\"", &digits, b"\""])
    };
    let [n, e] = [key.modulus(), key.exponent()].map(public_number);
    let public = format!(r#","n":"{n}","e":"{e}""#);
    let secrets = private.into_iter().flat_map(secret_numbers);
    let secrets = Vec::from_iter(secrets.enumerate().map(member));
    let end: &[u8] = if secrets.len() > 6 { b"}]}" } else { b"}" };
    concat(&[br#"{"kty":"RSA""#, &labels.write(), public.as_bytes(), &join(&secrets), end])
}

/// A JWK set of `keys`, which are JWKs already written, with one on each line.
pub(in crate::format) fn write_set(keys: &[&[u8]]) -> Secret {
    let mut parts: Vec<&[u8]> = vec![b"{\"keys\":["];
    for (i, key) in keys.iter().enumerate() {
        parts.extend([&b",\n"[usize::from(i == 0)..], key]);
    }
    parts.push(b"\n]}\n");
    join(&parts)
}
