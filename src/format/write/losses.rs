//! What a file has that a copy of its keys would lack.
//!
//! Nothing here predicts what a format keeps. A reader marks whatever it passes over or alters, and
//! all that it does take from the old file must be found again by reading the new one.

use std::collections::HashSet;

use super::encoder::LABELS;
use crate::Result;
use crate::format::model::certificate;
use crate::format::model::entry::Identity;
use crate::format::model::notes::THE_REST;
use crate::format::{Encoder, Entry, KeyFile};

const OTHER_KEYS: &str = "its other keys";
const A_CERTIFICATE: &str = "a certificate";

/// One thing that a file says about a key.
#[derive(PartialEq, Eq, Hash)]
enum Fact<'a> {
    IsPrivate(bool),
    Comment(&'a str),
    /// The name and the value of a member of its JWK.
    Member(&'a str, Option<&'a [u8]>),
    Restriction(String),
}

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

/// Names something that would be lost if the output of `encoder` replaced `old`. It finds only the
/// losses that can be seen before `old` is unlocked; [`first_loss`] finds the others.
pub fn evident_loss(
    old: &KeyFile,
    retired: &HashSet<usize>,
    encoder: &Encoder<'_>,
) -> Option<&'static str> {
    let has_more = old.has_more || old.skipped.iter().any(|skipped| skipped.is_marked);
    let has_others = old.skipped.iter().any(|skipped| skipped.certificate.is_none());
    let has_place = encoder.has_certificates() || encoder.is_jwk();
    staying(old, retired)
        .find_map(|it| it.notes.mark)
        .or(has_more.then_some(THE_REST))
        .or(has_others.then_some(OTHER_KEYS))
        .or((!has_place && old.certificates().next().is_some()).then_some(A_CERTIFICATE))
}

fn staying<'a>(file: &'a KeyFile, retired: &HashSet<usize>) -> impl Iterator<Item = &'a Entry> {
    file.entries().iter().enumerate().filter(|(i, _)| !retired.contains(i)).map(|(_, entry)| entry)
}

/// The DER of the chain in `old` that `encoder` was given other certificates for.
fn renewed(old: &KeyFile, encoder: &Encoder<'_>) -> HashSet<Vec<u8>> {
    let is_given = encoder.certificates.is_some_and(|given| !std::ptr::eq(given, old));
    let key = old.main_entry().ok().filter(|_| is_given).and_then(Entry::stored);
    let chain =
        key.map(|key| certificate::chain(&Vec::from_iter(old.certificates()), &key.n, &key.e));
    chain.iter().flatten().map(|it| it.der.clone()).collect()
}

/// Names the first thing that would be lost if `bytes`, which `encoder` wrote, replaced `old`.
/// Changes that the encoder was told to make do not count as losses, nor do the entries at the
/// indices in `retired`.
///
/// # Errors
///
/// If the bytes cannot be read back.
pub fn first_loss(
    old: &KeyFile,
    retired: &HashSet<usize>,
    encoder: &Encoder<'_>,
    bytes: &[u8],
) -> Result<Option<String>> {
    if let Some(lost) = evident_loss(old, retired, encoder) {
        return Ok(Some(lost.into()));
    }
    let entries: Vec<_> = staying(old, retired).collect();

    let mut new = KeyFile::parse(bytes)?;
    new.unlock(encoder.passphrase.unwrap_or_default())?;
    new.entries()
        .iter()
        .filter(|it| it.is_private())
        .try_for_each(|it| it.private_key().map(drop))?;

    let kept: HashSet<_> = new.certificates().map(|it| &it.der).collect();
    let renewed = renewed(old, encoder);
    let others = old.skipped.iter().flat_map(|skipped| &skipped.certificate);
    if entries
        .iter()
        .flat_map(|it| &it.notes.certificates)
        .chain(others)
        .any(|it| !kept.contains(&it.der) && !renewed.contains(&it.der))
    {
        return Ok(Some(A_CERTIFICATE.into()));
    }

    let kept: HashSet<_> = new.entries().iter().flat_map(facts).collect();
    let has = |key, is_private| kept.contains(&(key, Fact::IsPrivate(is_private)));
    let is_set =
        |name| LABELS.iter().zip(encoder.labels).any(|(own, to)| *own == name && to.is_some());
    // The name of an issuer's certificate goes when that is renewed.
    let stays = |it: &Entry| {
        it.certificate().is_none_or(|own| !renewed.contains(&own.der))
            || kept.contains(&(it.identity(), Fact::IsPrivate(true)))
    };
    let all = entries.iter().copied().filter(|it| stays(it)).flat_map(facts);
    let lost = all.filter(|fact| !kept.contains(fact)).find_map(|(key, fact)| match fact {
        Fact::IsPrivate(true) if has(key, false) => Some("the private key".into()),
        Fact::IsPrivate(_) => Some(OTHER_KEYS.into()),
        Fact::Comment(_) if encoder.comment.is_some() && (has(key, true) || has(key, false)) => {
            None
        }
        Fact::Comment(text) => Some(format!("the name or comment \"{text}\"")),
        Fact::Member(name, _) => (!is_set(name)).then(|| format!("its JWK's \"{name}\"")),
        Fact::Restriction(_) => Some("the key's restriction".into()),
    });

    // A setting changes one copy of a key, and does not excuse the loss of another.
    let is_key = |it: &&Entry| it.certificate().is_none();
    let copies = entries.into_iter().filter(is_key).map(|it| Vec::from_iter(facts(it)));
    let labelled: HashSet<_> = copies.filter(|facts| facts.len() > 1).collect();
    let is_short = new.entries().iter().filter(is_key).count() < labelled.len();
    Ok(lost.or_else(|| is_short.then(|| "another entry for the same key".into())))
}

/// Names the members of `entry`'s JWK that `encoder` would leave out. `is_private` says whether it
/// is the private key or the public one that is written.
pub fn lost_members(encoder: &Encoder<'_>, entry: &Entry, is_private: bool) -> Option<String> {
    let own = entry.notes.labels.as_ref()?;
    let kept = encoder.clone().source(entry).labels(&entry.public_key().ok()?, is_private);
    let is_lost = |name: &&str| !kept.members().any(|it| it.0 == *name && it.1.is_some());
    let lost: Vec<_> = own.members().map(|(name, _)| name).filter(is_lost).collect();
    (!lost.is_empty()).then(|| format!("its JWK's \"{}\"", lost.join("\", \"")))
}

/// Drops the `kid`, `use` and `alg` settings of `encoder`, and its default `kid`, so that it leaves
/// the members of its source's JWK as they are.
pub fn adding_no_labels(mut encoder: Encoder<'_>) -> Encoder<'_> {
    (encoder.labels, encoder.adds_kid) = ([None; 3], false);
    encoder
}

/// Drops each `kid`, `use` and `alg` setting of `encoder` for which its source already has a value,
/// so that the settings only fill in what is missing.
pub fn keeping_labels(mut encoder: Encoder<'_>) -> Encoder<'_> {
    let own = encoder.source.map(|it| [it.key_id(), it.key_use(), it.algorithm()]);
    for (setting, own) in encoder.labels.iter_mut().zip(own.unwrap_or_default()) {
        *setting = setting.filter(|_| own.is_none());
    }
    encoder
}
