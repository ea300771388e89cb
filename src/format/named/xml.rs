//! The `RSAKeyValue` of .NET and of XML signatures, and .NET's serialised `RSAParameters`.
//!
//! Either is a flat list of elements that hold base64. It is read here because an XML crate would
//! copy their text into memory that is not wiped. No entity is ever expanded.

use base64ct::Base64;

use super::mistakes;
use crate::format::bytes::{Secret, concat, find, join, span};
use crate::format::codec::radix::{Alphabet, decode_base64, encode_base64};
use crate::format::fault::{cut_short, damaged, twice};
use crate::format::model::numbers::secret_numbers;
use crate::format::{Entry, Format};
use crate::key::stored::{Stored, StoredFactor};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// The names of the element that holds a key.
const ROOTS: [&[u8]; 3] = [b"RSAKeyValue", b"RSAParameters", b"RSAKeyPair"];

/// The elements that hold the numbers, in the order in which .NET writes them.
const NAMES: [&str; 8] = ["Modulus", "Exponent", "P", "Q", "DP", "DQ", "InverseQ", "D"];

/// If `text` starts with the opening tag of a key, reads that key. Also returns how many bytes of
/// `text` it takes.
pub(in crate::format) fn read(text: &[u8]) -> Option<(Result<Entry>, usize)> {
    let root = local_name(&text[1..]);
    if !ROOTS.contains(&root) {
        return None;
    }
    let mut rest = &text[1..];
    let found = elements(&mut rest, root).and_then(numbers).map(|it| Entry::new(Format::Xml, it));
    Some((found, text.len() - rest.len()))
}

/// The name that starts a tag, without its namespace.
fn local_name(tag: &[u8]) -> &[u8] {
    let tag = &tag[..tag.len().min(64)];
    let name = span(tag, |byte| byte.is_ascii_alphanumeric() || b":_".contains(&byte)).0;
    name.rsplit(|&byte| byte == b':').next().unwrap_or_default()
}

/// The text of each element in [`NAMES`] that a key has.
type Values<'a> = [Option<&'a [u8]>; NAMES.len()];

/// The text of each known element up to the end of `root`.
fn elements<'a>(rest: &mut &'a [u8], root: &[u8]) -> Result<Values<'a>> {
    let mut values = [None; NAMES.len()];
    // Returns the text up to the next `end`, and moves past that `end`.
    let mut take_until = |end: &str| -> Result<&'a [u8]> {
        let at = find(rest, end);
        let (before, after) = rest.split_at(at.unwrap_or(rest.len()));
        *rest = after.get(end.len()..).unwrap_or_default();
        at.map(|_| before).ok_or_else(cut_short)
    };
    // The index in `NAMES` of the element whose opening tag came last.
    let mut open: Option<usize> = None;
    take_until(">")?;
    loop {
        let (text, tag) = (take_until("<")?, take_until(">")?);
        let data = tag.strip_prefix(b"![CDATA[").and_then(|it| it.strip_suffix(b"]]"));
        let (text, tag) = match data.filter(|_| text.trim_ascii().is_empty()) {
            Some(data) if take_until("<")?.trim_ascii().is_empty() => (data, take_until(">")?),
            Some(_) => return Err(damaged("it has text both inside CDATA and after it")),
            None => (text, tag),
        };
        if let Some(i) = open.take().filter(|_| !text.trim_ascii().is_empty()) {
            if !tag.starts_with(b"/") {
                return Err(damaged(format_args!(
                    "its <{}> is not closed after its text",
                    NAMES[i]
                )));
            } else if values[i].replace(text).is_some() {
                return Err(twice(format_args!("<{}>", NAMES[i])));
            }
        }
        match tag {
            [b'/', name @ ..] if local_name(name) == root => return Ok(values),
            [b'/', ..] | [.., b'/'] => {}
            [b'!', b'-', b'-', ..] if !tag.ends_with(b"--") => _ = take_until("-->")?,
            _ => open = NAMES.iter().position(|name| name.as_bytes() == local_name(tag)),
        }
    }
}

/// The key's numbers. It is a private key if it has any beside the modulus and the exponent.
fn numbers(values: Values<'_>) -> Result<Stored> {
    let mut all: [Option<Secret>; NAMES.len()] = Default::default();
    for ((number, text), name) in all.iter_mut().zip(values).zip(NAMES) {
        *number = text.map(|text| decode(name, text.trim_ascii())).transpose()?;
    }
    let get = |i: usize| all[i].as_ref().map(|number| &number[..]);
    let required =
        |i: usize| get(i).ok_or_else(|| damaged(format_args!("it has no <{}>", NAMES[i])));
    let [n, e, p, q, dp, dq, qi, d] = std::array::from_fn(|i| i);
    let public = mistakes::public_key(required(n)?, required(e)?)?;
    if all[p..].iter().all(Option::is_none) {
        return Ok(public);
    }
    let factors = get(p).zip(get(q)).map(|(p, q)| {
        [StoredFactor::new(p, get(dp), get(qi)), StoredFactor::new(q, get(dq), None)]
    });
    public.with_secrets(required(d)?, factors.into_iter().flatten())
}

fn decode(name: &str, text: &[u8]) -> Result<Secret> {
    mistakes::check_text(name, text)?;
    // Only line breaks and indentation are skipped. Skipping anything else could hide a lost digit.
    let lines = text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let mut digits = Secret::new(Vec::with_capacity(text.len()));
    lines.for_each(|line| digits.extend_from_slice(line));
    let (bytes, used) = decode_base64(&digits, Alphabet::Standard, usize::MAX);
    let is_whole = used == digits.len() && encode_base64::<Base64>(&bytes).len() == used;
    let is_plain = digits.iter().all(|&byte| Alphabet::Standard.has(byte) || byte == b'=');
    if !is_whole || !is_plain {
        return Err(damaged(format_args!("its <{name}> is not a number in base64")));
    }
    Ok(bytes)
}

/// Writes `key`, with the secrets of `private` if it is given, which must have two primes. .NET
/// requires d to be as long as the modulus, and each of the other secrets to be half as long.
pub(in crate::format) fn write(key: &PublicKey, private: Option<&PrivateKey>) -> Result<Secret> {
    let mut numbers = Vec::from([key.modulus(), key.exponent()].map(|n| n.to_bytes_be().into()));
    if let Some(private) = private {
        let half = key.size().div_ceil(2);
        if private.factors.iter().any(|factor| factor.prime.public_bits() > 8 * half) {
            let cause = "the key's primes are of unequal sizes, which .NET XML cannot hold";
            return Err(Error::new(ErrorKind::Unsupported, cause).with_hint("write it as PKCS#8"));
        }
        numbers.extend(secret_numbers(private).skip(1).map(|number| number.to_be_bytes(half)));
        numbers.push(private.d.to_be_bytes(key.size()));
    }
    let element = |(name, number): (&str, Secret)| {
        let (open, close) = (format!("<{name}>"), format!("</{name}>"));
        concat(&[open.as_bytes(), &encode_base64::<Base64>(&number), close.as_bytes()])
    };
    let all = Vec::from_iter(NAMES.into_iter().zip(numbers).map(element));
    Ok(concat(&[b"<RSAKeyValue>", &join(&all), b"</RSAKeyValue>\n"]))
}
