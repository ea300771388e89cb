//! A JWK's labels: all of its members other than `kty` and the key's numbers.

use serde_json::Value;

use crate::Result;
use crate::format::bytes::{Secret, concat, join, one_line};
use crate::format::codec::json::{self, unquoted};
use crate::format::codec::radix::{Alphabet, decode_base64};
use crate::format::fault::past_limit;

/// The members that are known to hold no secret, in the order in which they are written. Any
/// other may hold one, so it never passes from a private key to its public half.
const PUBLIC: [&str; 12] =
    ["kid", "use", "alg", "key_ops", "x5u", "x5c", "x5t", "x5t#S256", "ext", "iat", "nbf", "exp"];

#[derive(Clone)]
struct Member {
    name: String,
    /// The name and the value as strict JSON, unless the file's text cannot be made so.
    json: Option<[Secret; 2]>,
}

/// Every label as the file has it, and the four that rsakit acts on as text that is safe to show.
#[derive(Clone, Default)]
pub(in crate::format) struct Labels {
    members: Vec<Member>,
    pub(in crate::format) kid: Option<String>,
    pub(super) purpose: Option<String>,
    pub(super) algorithm: Option<String>,
    pub(super) operations: Option<Vec<String>>,
}

impl Labels {
    pub(in crate::format) const MAX_MEMBERS: usize = 100;

    /// Reads the labels from each member's name and the JSON text of its value.
    pub(in crate::format) fn read(members: &[(&[u8], &[u8])]) -> Result<Self> {
        if members.len() > Self::MAX_MEMBERS {
            let limit = format!("{} further members in a JWK", Self::MAX_MEMBERS);
            return Err(past_limit(limit, "check that this is the key's file"));
        }
        let mut labels = Self::default();
        for &(name, value) in members {
            let json = json::strict(&concat(&[b"\"", name, b"\""])).zip(json::strict(value));
            labels.put(Member {
                name: one_line(name).unwrap_or_default(),
                json: json.map(Into::into),
            });
        }
        let get = |name: &str| {
            let (_, value) = members.iter().rfind(|(found, _)| *found == name.as_bytes())?;
            Some(*value).filter(|&value| value != b"null" && value != b"None")
        };
        let text = |name: &str| {
            let exact = serde_json::from_slice::<String>(get(name)?).ok();
            one_line(exact.as_ref().map_or(unquoted(get(name)?), String::as_bytes))
        };
        let operations = get("key_ops").map(|array| {
            let words = array.split(|byte| !byte.is_ascii_alphanumeric());
            words.filter_map(one_line).take(16).collect()
        });
        Ok(Self {
            kid: text("kid"),
            purpose: text("use"),
            algorithm: text("alg"),
            operations,
            ..labels
        })
    }

    pub(in crate::format) fn len(&self) -> usize {
        self.members.len()
    }

    /// The name of each member, and its value if that can be written as strict JSON.
    pub(in crate::format) fn members(&self) -> impl Iterator<Item = (&str, Option<&[u8]>)> {
        self.members
            .iter()
            .map(|it| (it.name.as_str(), it.json.as_ref().map(|[_, value]| &value[..])))
    }

    /// A message, if `use`, `alg` and `key_ops` disagree on whether the key signs or encrypts
    /// (RFC 7517, section 4.3).
    pub(in crate::format) fn conflict(&self) -> Option<String> {
        let values = |name: &'static str| {
            let all = self.values(name).into_iter();
            all.filter_map(move |value| Some((name, purpose(value.as_str()?)?, value)))
        };
        let (first, wanted, value) = values("use").chain(values("alg")).next()?;
        let (name, found, other) =
            values("alg").chain(values("key_ops")).find(|it| it.1 != wanted)?;
        let (value, other) = (value.as_str()?, other.as_str()?);
        let by = if first == "alg" { format!(", as the alg {value} does") } else { String::new() };
        Some(format!("the {name} {other} goes with the use {found}, and not {wanted}{by}"))
    }

    /// Adds `member`, in place of any that has the same name.
    fn put(&mut self, member: Member) {
        self.members.retain(|earlier| earlier.name != member.name);
        self.members.push(member);
    }

    pub(in crate::format) fn set(&mut self, name: &str, value: impl Into<Value>) {
        let [json_name, value] =
            [name.into(), value.into()].map(|it| json::strict(it.to_string().as_bytes()));
        self.put(Member { name: name.into(), json: json_name.zip(value).map(Into::into) });
    }

    /// The value of a member. It is parsed into memory that is not wiped, so ask only for one that
    /// holds no secret.
    pub(in crate::format) fn get(&self, name: &str) -> Option<Value> {
        let [_, json] = self.members.iter().find(|member| member.name == name)?.json.as_ref()?;
        serde_json::from_slice(json).ok().filter(|value: &Value| !value.is_null())
    }

    /// The items of a member that should be an array. A single value counts as one item.
    fn values(&self, name: &str) -> Vec<Value> {
        match self.get(name) {
            Some(Value::Array(all)) => all,
            other => other.into_iter().collect(),
        }
    }

    /// The DER of each certificate in `x5c`.
    pub(in crate::format) fn certificates(&self) -> Vec<Secret> {
        let all = self.values("x5c");
        let texts = all.iter().map(|text| text.as_str().unwrap_or_default().as_bytes());
        texts.map(|text| decode_base64(text, Alphabet::Either, usize::MAX).0).collect()
    }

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

    /// The labels for the public half of a private key. Only the [`PUBLIC`] members stay, and each
    /// of the `key_ops` becomes its public counterpart, as `sign` becomes `verify`.
    pub(in crate::format) fn for_public_half(&self) -> Self {
        let mut public = self.clone();
        public.members.retain(|member| PUBLIC.contains(&member.name.as_str()));
        if let Some(all) = &self.operations {
            let mut allowed = Vec::new();
            for operation in all {
                let operation = match operation.as_str() {
                    "sign" => "verify",
                    "decrypt" => "encrypt",
                    "unwrapKey" => "wrapKey",
                    other => other,
                };
                if !allowed.contains(&operation) {
                    allowed.push(operation);
                }
            }
            public.set("key_ops", allowed);
        }
        public
    }

    /// The members as JSON, each with a comma before it, to follow `kty` in the key's object.
    pub(in crate::format) fn write(&self) -> Secret {
        let mut members: Vec<&Member> = self.members.iter().collect();
        let rank = |member: &&Member| PUBLIC.iter().position(|name| *name == member.name);
        members.sort_by_key(|member| rank(member).unwrap_or(PUBLIC.len()));
        let pairs = members.iter().filter_map(|member| member.json.as_ref());
        join(
            &pairs.flat_map(|[name, value]| [&b","[..], name, b":", value]).collect::<Vec<&[u8]>>(),
        )
    }
}

/// Which `use`, `sig` or `enc`, goes with a value of `use`, `alg` or `key_ops`.
fn purpose(name: &str) -> Option<&'static str> {
    match name.as_bytes() {
        b"enc" | b"encrypt" | b"decrypt" | b"wrapKey" | b"unwrapKey" => Some("enc"),
        [b'R', b'S', b'A', b'-' | b'1', ..] => Some("enc"),
        b"sig" | b"sign" | b"verify" | [b'R' | b'P', b'S', b'0'..=b'9', ..] => Some("sig"),
        _ => None,
    }
}
