//! Lines of `name = value`, as in a textbook or a script. A file holds one such key.

use super::mistakes;
use crate::format::bytes::{Secret, concat, is_line_end, join, span};
use crate::format::codec::integer::{self, MAX_DIGITS};
use crate::format::fault::{mistaken, past_limit, twice};
use crate::format::model::numbers::secret_numbers;
use crate::format::{Entry, Format};
use crate::key::stored::{Stored, StoredFactor};
use crate::secret::limbs::Limbs;
use crate::{BigUint, PrivateKey, PublicKey, Result};

/// For each number: the name that rsakit writes, and then the other names that it reads. Case and
/// underscores are ignored.
const NAMES: [&[&str]; 11] = [
    &["n", "modulus"],
    &["e", "publicexponent", "exponent"],
    &["d", "privateexponent"],
    &["p", "prime1"],
    &["q", "prime2"],
    &["dp", "dmp1", "exponent1"],
    &["dq", "dmq1", "exponent2"],
    &["qi", "qinv", "iqmp", "coefficient"],
    &["r3", "r", "prime3"],
    &["r4", "prime4"],
    &["r5", "prime5"],
];

/// If n, p or d has this many digits, the text is taken for a key even if it also has prose.
const TELLING_DIGITS: usize = 64;

const SYNTAX: &str =
    "write each number on one line as name = value, in decimal or with 0x before hex";

/// What the lines of a text say, gathered before it is known whether they describe a key.
#[derive(Default)]
struct Statements<'a> {
    /// The text of each number in [`NAMES`].
    values: [Option<&'a [u8]>; NAMES.len()],
    /// A name that has two values.
    repeated: Option<&'static str>,
    /// The first line with digits that have no name. They may be the rest of a number that was
    /// wrapped, so such a file is refused.
    loose_digits: Option<usize>,
    /// Whether there is text that is neither a statement, digits nor a `#` comment.
    has_prose: bool,
}

/// Reads the key in `text`. Returns `None` if the text does not seem to describe a key at all.
pub(in crate::format) fn read(text: &[u8]) -> Option<Result<Entry>> {
    let mut said = Statements::default();
    let lines = text.split(|&byte| byte == b'\n').zip(1..);
    for (line, number) in lines {
        line.split(|&byte| is_line_end(byte)).for_each(|line| said.line(line, number));
    }
    let is_long =
        |value: &&[u8]| span(value, |byte| byte.is_ascii_alphanumeric()).0.len() >= TELLING_DIGITS;
    let has_long = ["n", "p", "d"].iter().filter_map(|name| said.text(name)).any(|it| is_long(&it));
    let has_pair = said.text("e").and(said.text("n").or(said.text("p"))).is_some();
    let is_key = has_long || has_pair && !said.has_prose;
    is_key.then(|| Ok(Entry::new(Format::Numbers, said.stored()?)))
}

/// The name and the value of `name = value` or `name: value`.
fn statement(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (name, rest) = span(text.trim_ascii(), |byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let ([b':', b'=', value @ ..] | [b'=' | b':', value @ ..]) = rest.trim_ascii_start() else {
        return None;
    };
    name.first().is_some_and(u8::is_ascii_alphabetic).then_some((name, value.trim_ascii()))
}

impl<'a> Statements<'a> {
    /// Takes in the line with this `number`. Commas or semicolons may separate statements on it.
    fn line(&mut self, line: &'a [u8], number: usize) {
        let (line, _comment) = span(line, |byte| byte != b'#');
        for part in line.split(|byte| b",;".contains(byte)).map(<[u8]>::trim_ascii) {
            match statement(part) {
                Some((name, value)) => self.set(name, value),
                None if part.is_empty() => {}
                None if part[0].is_ascii_digit() || part.iter().all(u8::is_ascii_hexdigit) => {
                    self.loose_digits.get_or_insert(number);
                }
                None => self.has_prose = true,
            }
        }
    }

    fn set(&mut self, name: &[u8], value: &'a [u8]) {
        let letters = || name.iter().filter(|&&byte| byte != b'_').map(u8::to_ascii_lowercase);
        let fits = |names: &&[&str]| names.iter().any(|known| letters().eq(known.bytes()));
        let Some(i) = NAMES.iter().position(fits) else { return };
        // Drop the quotes of a string, or the letter that Python 2 and JavaScript put after a large
        // number.
        let ([b'"' | b'\'', value @ .., b'"' | b'\''] | [value @ .., b'L' | b'n'] | value) = value;
        if self.values[i].replace(value).is_some_and(|earlier| earlier != value) {
            self.repeated = Some(NAMES[i][0]);
        }
    }

    fn text(&self, name: &str) -> Option<&'a [u8]> {
        self.values[NAMES.iter().position(|names| names[0] == name)?]
    }

    fn number(&self, name: &str) -> Result<Option<Secret>> {
        let Some(text) = self.text(name) else { return Ok(None) };
        if text.len() > MAX_DIGITS {
            return Err(past_limit(format_args!("{MAX_DIGITS} digits for a number"), SYNTAX));
        }
        let fault = || mistaken(format_args!("its {name} is not in decimal or 0x hex"), SYNTAX);
        integer::read(text).map(Some).ok_or_else(fault)
    }

    /// The key's numbers, with n or d worked out from the primes if the text lacks it.
    fn stored(&self) -> Result<Stored> {
        if let Some(name) = self.repeated {
            return Err(twice(name).with_hint("keep one key in a file"));
        } else if let Some(line) = self.loose_digits {
            return Err(mistaken(format_args!("line {line} has digits with no name"), SYNTAX));
        }
        let lacks = |name: &str| {
            mistaken(format_args!("it has no {name}"), "give n and e; n, e and d; or p, q and e")
        };
        let (n, d) = (self.number("n")?, self.number("d")?);
        let e = self.number("e")?.ok_or_else(|| lacks("exponent e"))?;
        let primes = self.primes(n.as_ref())?;
        let derived = match (&n, &d) {
            (Some(_), Some(_)) => None,
            _ if primes.is_empty() => None,
            _ => Some(PrivateKey::from_primes(&primes, BigUint::from_bytes_be(&e))?),
        };
        let derived_n = derived.as_ref().map(|key| Secret::new(key.public.modulus().to_bytes_be()));
        let n = n.or(derived_n).ok_or_else(|| lacks("modulus n"))?;
        let public = mistakes::public_key(&n, &e)?;
        let Some(d) = d.or(derived.map(|key| key.private_exponent())) else {
            return self.check_public_exponent().map(|()| public);
        };
        let crt = [self.number("dp")?, self.number("dq")?, self.number("qi")?];
        let [dp, dq, qi] = crt.each_ref().map(|number| number.as_ref().map(|bytes| &bytes[..]));
        let values = [(dp, qi), (dq, None)].into_iter().chain(std::iter::repeat((None, None)));
        let factors =
            primes.iter().zip(values).map(|(prime, (d, t))| StoredFactor::new(prime, d, t));
        public.with_secrets(&d, factors)
    }

    /// The primes that the text gives. If it gives n and only one prime, the other is their
    /// quotient.
    fn primes(&self, n: Option<&Secret>) -> Result<Vec<Secret>> {
        let all = ["p", "q", "r3", "r4", "r5"]
            .into_iter()
            .filter_map(|name| self.number(name).transpose());
        let mut primes = all.collect::<Result<Vec<Secret>>>()?;
        if let ([known], Some(n)) = (&primes[..], n) {
            let known = Limbs::from_be_bytes(known).trimmed();
            let other = (known.public_bits() > 1).then(|| Limbs::from_be_bytes(n).div_rem(&known));
            // Whether the remainder is zero may be public, as it is zero for every sound key.
            let (other, _) =
                other.filter(|(_, remainder)| remainder.equals_word(0).declassify()).ok_or_else(
                    || mistaken("its one prime does not divide n", "check both numbers"),
                )?;
            primes.insert(usize::from(self.text("p").is_some()), other.to_shortest_be_bytes());
        }
        Ok(primes)
    }

    /// Refuses an exponent that may be 65537 in hex without its `0x`. Only a public key needs this
    /// check, since a private key with the wrong exponent fails validation.
    fn check_public_exponent(&self) -> Result<()> {
        let n_is_hex = matches!(self.text("n"), Some([b'0', b'x' | b'X', ..]));
        let e = self.text("e").unwrap_or_default();
        if e == b"010001" || e == b"10001" && n_is_hex {
            let hint = "write e = 65537, or e = 0x2711 if 10001 is meant";
            return Err(mistaken("its e may be 65537 in hex, without 0x", hint));
        }
        Ok(())
    }
}

/// Each number of a key as text, with its name, for showing the key or storing it in a format of
/// your own.
///
/// The names are `n` and `e`. If `private` is given, which must be the private half of `key`, then
/// `d`, `p`, `q`, `dp`, `dq` and `qi` follow, and `r3`, `d3` and `t3` for a third prime, and so on.
/// The digits are ASCII: decimal, or with `in_hex`, hex after `0x`. They are wiped on drop and leave
/// no copy in memory, as printing a [`BigUint`] would.
///
/// ```
/// let key = rsakit::PrivateKey::generate(2048)?;
/// let numbers = rsakit::format::named_numbers(key.public_key(), None, true);
/// let (name, digits) = &numbers[1];
/// assert_eq!((&name[..], &digits[..]), ("e", &b"0x10001"[..]));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn named_numbers(
    key: &PublicKey,
    private: Option<&PrivateKey>,
    in_hex: bool,
) -> Vec<(String, Secret)> {
    let public = [key.modulus(), key.exponent()].map(Limbs::from_biguint);
    let numbers = public.iter().chain(private.into_iter().flat_map(secret_numbers));
    let further = (3..).flat_map(|i| ["r", "d", "t"].map(|letter| format!("{letter}{i}")));
    let names = NAMES[..8].iter().map(|names| names[0].to_owned()).chain(further);
    names.zip(numbers.map(|number| integer::write(number, in_hex))).collect()
}

pub(in crate::format) fn write(key: &PublicKey, private: Option<&PrivateKey>) -> Secret {
    let line =
        |(name, digits): (String, Secret)| concat(&[name.as_bytes(), b" = ", &digits, b"\n"]);
    join(&named_numbers(key, private, false).into_iter().map(line).collect::<Vec<Secret>>())
}
