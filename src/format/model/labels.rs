//! The members of a JWK beside its numbers, kept as the file has them.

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

#[derive(Clone, Default)]
pub(in crate::format) struct Labels {
    members: Vec<Member>,
    pub(super) kid: Option<String>,
    pub(super) purpose: Option<String>,
    pub(super) algorithm: Option<String>,
    pub(super) operations: Option<Vec<String>>,
}

impl Labels {
    pub(in crate::format) const MAX_MEMBERS: usize = 100;

    /// From the name and the text of each member.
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

    /// A later member takes the place of one with its name.
    fn put(&mut self, member: Member) {
        self.members.retain(|earlier| earlier.name != member.name);
        self.members.push(member);
    }

    pub(in crate::format) fn set(&mut self, name: &str, value: impl Into<Value>) {
        let [json_name, value] =
            [name.into(), value.into()].map(|it: Value| json::strict(it.to_string().as_bytes()));
        self.put(Member { name: name.into(), json: json_name.zip(value).map(Into::into) });
    }

    /// The value of a member that holds no secret.
    pub(in crate::format) fn get(&self, name: &str) -> Option<Value> {
        let [_, json] = self.members.iter().find(|member| member.name == name)?.json.as_ref()?;
        serde_json::from_slice(json).ok().filter(|value: &Value| !value.is_null())
    }

    /// The DER of each certificate in `x5c`.
    pub(in crate::format) fn certificates(&self) -> Vec<Secret> {
        let all: Vec<Value> = match self.get("x5c") {
            Some(Value::Array(all)) => all,
            other => other.into_iter().collect(),
        };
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

    /// The labels of a private key's public half, which does the counterpart of each operation.
    pub(in crate::format) fn for_public_half(&self) -> Self {
        let mut public = self.clone();
        public.members.retain(|member| PUBLIC.contains(&member.name.as_str()));
        if let Some(all) = &self.operations {
            let mut allowed: Vec<&str> = Vec::new();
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

    /// The names of the members that are not written with `kept`.
    #[cfg(feature = "cli")]
    pub(in crate::format) fn missing_from(&self, kept: &Self) -> Vec<&str> {
        let is_kept =
            |name: &str| kept.members.iter().any(|it| it.name == name && it.json.is_some());
        self.members
            .iter()
            .map(|member| member.name.as_str())
            .filter(|name| !is_kept(name))
            .collect()
    }

    /// Each member, with a comma before it.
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
