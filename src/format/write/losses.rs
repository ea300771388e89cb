//! Whether replacing a file with an encoder's output would lose anything.
//!
//! Nothing here predicts what a format keeps. The output is read back, and all that was read from
//! the old file must be found in it.

use std::collections::HashSet;

use super::encoder::LABELS;
use crate::Result;
use crate::error::invalid;
use crate::format::model::certificate;
use crate::format::model::entry::Identity;
use crate::format::{Encoder, Entry, KeyFile};

const OTHER_KEYS: &str = "its other keys";

/// One thing that a file says about a key.
#[derive(PartialEq, Eq, Hash)]
enum Fact<'a> {
    IsPrivate(bool),
    Comment(&'a str),
    /// The name and the value of a member of its JWK.
    Member(&'a str, Option<&'a [u8]>),
    Restriction(String),
}

/// All that `entry` says, each paired with the key that it is about. Certificates are compared
/// separately, by their DER.
fn facts(entry: &Entry) -> impl Iterator<Item = (Identity<'_>, Fact<'_>)> {
    let key = entry.certificate().is_none().then(|| Fact::IsPrivate(entry.is_private()));
    let members = entry.notes.labels.iter().flat_map(|labels| labels.members());
    let restriction = entry.restriction().filter(|_| entry.notes.labels.is_none());
    key.into_iter()
        .chain(entry.comment().map(Fact::Comment))
        .chain(members.map(|(name, value)| Fact::Member(name, value)))
        .chain(restriction.map(Fact::Restriction))
        .map(|fact| (entry.identity(), fact))
}

impl Encoder<'_> {
    /// Checks that `bytes`, which this encoder wrote, can replace the unlocked file `old`. They are
    /// read back, and must have every key, certificate, name, restriction and JWK member of `old`,
    /// except what the encoder's settings change.
    ///
    /// It compares only what was read, so ask [`KeyFile::is_read_whole`] too.
    ///
    /// # Errors
    ///
    /// If something would be lost, which the error names, or if the bytes cannot be read back.
    pub fn check_replacement(&self, old: &KeyFile, bytes: &[u8]) -> Result<()> {
        let mut new = KeyFile::parse_for_set(bytes)?;
        new.unlock(self.passphrase.unwrap_or_default())?;
        let mut private = new.entries().iter().filter(|it| it.is_private());
        private.try_for_each(|it| it.private_key().map(drop))?;
        let Some(lost) = self.first_loss(old, &new) else { return Ok(()) };
        let cause = format!("the new contents would lose {lost}");
        Err(invalid(cause, "choose another name for the output"))
    }

    /// Names the first thing that `old` has and `new` lacks, unless a setting changed it.
    fn first_loss(&self, old: &KeyFile, new: &KeyFile) -> Option<String> {
        let renewed = self.renewed(old);
        let certificates: HashSet<_> =
            new.certificates().map(|it| &it.der).chain(&renewed).collect();
        let jwks: HashSet<_> = new.other_jwks().map(|it| it.public_json.as_deref()).collect();
        if !old.certificates().all(|it| certificates.contains(&it.der)) {
            return Some("a certificate".into());
        } else if old.skipped.iter().any(|it| it.certificate.is_none() && it.jwk.is_none())
            || old.other_jwks().any(|it| !jwks.contains(&it.public_json.as_deref()))
        {
            return Some(OTHER_KEYS.into());
        }

        let kept: HashSet<_> = new.entries().iter().flat_map(facts).collect();
        let has = |key, is_private| kept.contains(&(key, Fact::IsPrivate(is_private)));
        let is_set =
            |name| LABELS.iter().zip(self.labels).any(|(own, to)| *own == name && to.is_some());
        // When the certificate is renewed, an old issuer may go, and its friendly name with it.
        let is_renewed =
            |it: &Entry| it.certificate().is_some_and(|own| renewed.contains(&own.der));
        let staying = old.entries().iter().filter(|it| !is_renewed(it) || has(it.identity(), true));
        let wanted = staying.flat_map(facts);
        let lost = wanted.filter(|fact| !kept.contains(fact)).find_map(|(key, fact)| match fact {
            Fact::IsPrivate(true) if has(key, false) => Some("the private key".into()),
            Fact::IsPrivate(_) => Some(OTHER_KEYS.into()),
            Fact::Comment(_) if self.comment.is_some() && (has(key, true) || has(key, false)) => {
                None
            }
            Fact::Comment(text) => Some(format!("the name or comment \"{text}\"")),
            Fact::Member(name, _) => (!is_set(name)).then(|| format!("its JWK's \"{name}\"")),
            Fact::Restriction(_) => Some("the key's restriction".into()),
        });

        // Two entries for one key may differ only in what a setting changes, such as their
        // comments. Losing one of them would pass the test above, so count them too.
        let is_key = |it: &&Entry| it.certificate().is_none();
        let copies = old.entries().iter().filter(is_key).map(|it| Vec::from_iter(facts(it)));
        let labelled: HashSet<_> = copies.filter(|facts| facts.len() > 1).collect();
        let is_short = new.entries().iter().filter(is_key).count() < labelled.len();
        lost.or_else(|| is_short.then(|| "another entry for the same key".into()))
    }

    /// The DER of the chain in `old`, if the encoder was given a new certificate in its place.
    fn renewed(&self, old: &KeyFile) -> HashSet<Vec<u8>> {
        let key = self.issuers.and_then(|_| old.main_entry().ok()?.stored());
        let all = Vec::from_iter(old.certificates());
        let chain = key.into_iter().flat_map(|key| certificate::chain(&all, &[], &key.n, &key.e));
        chain.map(|it| it.der.clone()).collect()
    }
}
