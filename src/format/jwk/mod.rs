//! JSON Web Keys (RFC 7517, and RFC 7518 section 6.3). A set is just text with several in it.

use base64ct::Base64UrlUnpadded;
use serde_json::Value;

use super::bytes::{Secret, concat, join, name, one_line};
use super::codec::json::{self, Members, unquoted};
use super::codec::radix::{Alphabet, decode_base64, encode_base64};
use super::fault::{cut_short, damaged, other_kind};
use super::{Entry, Format};
use crate::key::stored::{Stored, StoredFactor};
use crate::secret::limbs::Limbs;
use crate::{BigUint, PrivateKey, PublicKey, Result};

const NAMES: [&str; 17] = [
    "kty", "crv", "n", "e", "d", "p", "q", "dp", "dq", "qi", "oth", "r", "t", "kid", "use", "alg",
    "key_ops",
];

/// The members that name a key and say what it is for.
#[derive(Clone, Default)]
pub(super) struct Labels {
    pub(super) kid: Option<String>,
    pub(super) purpose: Option<String>,
    pub(super) algorithm: Option<String>,
    pub(super) operations: Option<Vec<String>>,
}

/// The text of each member in [`NAMES`] that an object has.
struct Object<'a> {
    values: [Option<&'a [u8]>; NAMES.len()],
    repeated: Option<&'static str>,
}

/// Reads the object that starts `text`, if it is a key, and says how much text was looked at.
pub(super) fn read(text: &[u8]) -> (Option<Result<Entry>>, usize) {
    let mut members = Members::new(text);
    let object = Object::new(&mut members);
    // Other JSON has an "n" too, but not one of this length beside an "e".
    let has_numbers = object.get("n").is_some_and(|n| n.len() > 80) && object.get("e").is_some();
    let found = (object.get("kty").is_some() || has_numbers)
        .then(|| if members.closed { object.entry() } else { Err(cut_short()) });
    (found, text.len() - members.rest.len())
}

impl<'a> Object<'a> {
    fn new(members: &mut Members<'a>) -> Self {
        let mut object = Self { values: [None; NAMES.len()], repeated: None };
        for (name, value) in members.filter(|&(_, value)| value != b"null" && value != b"None") {
            if let Some(i) = NAMES.iter().position(|known| known.as_bytes() == name)
                && object.values[i].replace(value).is_some()
            {
                object.repeated = Some(NAMES[i]);
            }
        }
        object
    }

    fn get(&self, name: &str) -> Option<&'a [u8]> {
        self.values[NAMES.iter().position(|known| *known == name)?]
    }

    fn entry(&self) -> Result<Entry> {
        let word = |member: &str| name(unquoted(self.get(member)?).trim_ascii());
        match (self.get("kty").map_or(Some("RSA"), |_| word("kty")), word("crv")) {
            // Key vaults mark a key in hardware so.
            (Some("RSA" | "rsa" | "RSA-HSM"), _) => {}
            (Some("oct"), _) => return Err(other_kind("symmetric (oct)")),
            (Some(kind), Some(curve)) => return Err(other_kind(format_args!("{kind} ({curve})"))),
            (Some(kind), None) => return Err(other_kind(kind)),
            (None, _) => return Err(damaged("its \"kty\" names no kind of key")),
        }
        if let Some(name) = self.repeated {
            return Err(damaged(format_args!("it has \"{name}\" twice")));
        }
        let mut stored = Stored::new(&self.required("n")?, &self.required("e")?)?;
        if self.get("d").or(self.get("p")).is_some() {
            let has_primes = self.get("p").and(self.get("q")).is_some();
            let first =
                [("p", "dp", "qi"), ("q", "dq", "")].into_iter().map(|names| self.factor(names));
            let others = json::objects(self.get("oth").unwrap_or_default())
                .map(|other| Object::new(&mut Members::new(other)).factor(("r", "d", "t")));
            let factors = first.chain(others).take_while(|_| has_primes);
            stored = stored.with_secrets(&self.required("d")?, factors)?;
        }
        let mut entry = Entry::new(Format::Jwk, stored);
        entry.labels = Some(Box::new(self.labels()));
        Ok(entry)
    }

    fn factor(&self, (prime, exponent, coefficient): (&str, &str, &str)) -> Result<StoredFactor> {
        let (exponent, coefficient) = (self.number(exponent)?, self.number(coefficient)?);
        let [exponent, coefficient] = [&exponent, &coefficient].map(|n| n.as_ref().map(|n| &n[..]));
        StoredFactor::new(&self.required(prime)?, exponent, coefficient)
    }

    fn required(&self, name: &str) -> Result<Secret> {
        self.number(name)?.ok_or_else(|| damaged(format_args!("it has no \"{name}\"")))
    }

    fn number(&self, name: &str) -> Result<Option<Secret>> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let text = unquoted(value);
        let (bytes, end) = decode_base64(text, Alphabet::Either, usize::MAX);
        let digits = text.iter().filter(|&&byte| Alphabet::Either.has(byte)).count();
        let spaces =
            text.iter().filter(|&&byte| byte == b'=' || byte.is_ascii_whitespace()).count();
        // A number does not state its length, so nothing in it may be passed over. And a JSON
        // number such as 65537 would pass for base64.
        let is_json_number = text.len() == value.len() && text.iter().all(u8::is_ascii_digit);
        let is_whole = digits + spaces == text.len() && text[end..].trim_ascii().is_empty();
        if !is_whole || is_json_number || digits % 4 == 1 {
            return Err(damaged(format_args!("its \"{name}\" is not a number in base64url")));
        }
        Ok(Some(bytes).filter(|bytes| !bytes.is_empty()))
    }

    fn labels(&self) -> Labels {
        let text = |name: &str| {
            let value = self.get(name)?;
            let exact = serde_json::from_slice::<String>(value).ok();
            one_line(exact.as_ref().map_or(unquoted(value), String::as_bytes))
        };
        let operations = self.get("key_ops").map(|array| {
            let words = array.split(|byte| !byte.is_ascii_alphanumeric());
            words.filter_map(one_line).take(16).collect()
        });
        Labels { kid: text("kid"), purpose: text("use"), algorithm: text("alg"), operations }
    }
}

impl Labels {
    /// The members that limit the key's use, in words.
    pub(super) fn restriction(&self) -> Option<String> {
        let operations = self.operations.as_ref().map(|all| all.join(" "));
        let members = [("use", &self.purpose), ("alg", &self.algorithm), ("key_ops", &operations)];
        let present: Vec<String> = members
            .iter()
            .filter_map(|(name, value)| Some(format!("{name} = {}", value.as_ref()?)))
            .collect();
        (!present.is_empty()).then(|| format!("JWK {}", present.join(", ")))
    }

    /// Each member, with a comma before it.
    fn write(&self, is_private: bool) -> String {
        let operations = self.operations.as_ref().map(|all| {
            let mut allowed: Vec<&str> = Vec::new();
            for operation in all {
                // The public half does the counterpart of what the private half may do.
                let operation = match operation.as_str() {
                    "sign" if !is_private => "verify",
                    "decrypt" if !is_private => "encrypt",
                    "unwrapKey" if !is_private => "wrapKey",
                    other => other,
                };
                if !allowed.contains(&operation) {
                    allowed.push(operation);
                }
            }
            Value::from(allowed)
        });
        [("kid", &self.kid), ("use", &self.purpose), ("alg", &self.algorithm)]
            .map(|(name, text)| (name, text.as_deref().map(Value::from)))
            .into_iter()
            .chain([("key_ops", operations)])
            .filter_map(|(name, value)| Some(format!(",\"{name}\":{}", value?)))
            .collect()
    }
}

/// A public number as a JWK writes it.
pub(super) fn public_number(n: &BigUint) -> String {
    encode_base64::<Base64UrlUnpadded>(&n.to_bytes_be()).iter().copied().map(char::from).collect()
}

fn start(key: &PublicKey, labels: &str) -> String {
    let [n, e] = [key.modulus(), key.exponent()].map(public_number);
    format!(r#"{{"kty":"RSA"{labels},"n":"{n}","e":"{e}""#)
}

pub(super) fn write_public(key: &PublicKey, labels: &Labels) -> Secret {
    concat(&[start(key, &labels.write(false)).as_bytes(), b"}\n"])
}

pub(super) fn write_private(key: &PrivateKey, labels: &Labels) -> Secret {
    let member = |(before, n): (&str, &Limbs)| {
        let digits = encode_base64::<Base64UrlUnpadded>(&n.to_shortest_be_bytes());
        concat(&[before.as_bytes(), b":\"", &digits, b"\""])
    };
    let (p, q, others) = (&key.factors[0], &key.factors[1], &key.factors[2..]);
    let mut members = vec![
        (r#","d""#, &key.d),
        (r#","p""#, &p.prime),
        (r#","q""#, &q.prime),
        (r#","dp""#, &p.exponent),
        (r#","dq""#, &q.exponent),
        (r#","qi""#, &p.coefficient),
    ];
    for (i, r) in others.iter().enumerate() {
        let open = if i == 0 { r#","oth":[{"r""# } else { r#"},{"r""# };
        members.extend([(open, &r.prime), (r#","d""#, &r.exponent), (r#","t""#, &r.coefficient)]);
    }
    let members = join(&members.into_iter().map(member).collect::<Vec<Secret>>());
    let end: &[u8] = if others.is_empty() { b"}\n" } else { b"}]}\n" };
    concat(&[start(&key.public, &labels.write(true)).as_bytes(), &members, end])
}
