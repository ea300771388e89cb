//! What a file's keys are called: their names and their fingerprints.

use std::borrow::Cow;

use crate::format::model::entry::Entry;

/// The length of the shortest fingerprint, which is MD5's.
const SHORTEST_FINGERPRINT: usize = 32;

/// The indices of the entries that have `which` for a name or a fingerprint.
pub(super) fn find(entries: &[Entry], which: &str) -> Vec<usize> {
    let fingerprint = (which.len() >= SHORTEST_FINGERPRINT).then(|| plain_fingerprint(which));
    let fits = |entry: &Entry| {
        let all = || entry.fingerprints.get_or_init(|| fingerprints(entry).collect());
        names(entry).any(|name| name == which) || fingerprint.iter().any(|it| all().contains(it))
    };
    (0..entries.len()).filter(|&i| fits(&entries[i])).collect()
}

/// The entry's `kid`, its comment and its certificate's subject.
pub(super) fn names(entry: &Entry) -> impl Iterator<Item = Cow<'_, str>> {
    let own = [entry.key_id(), entry.comment()].into_iter().flatten().map(Cow::from);
    own.chain(entry.subject().map(Cow::from))
}

fn fingerprints(entry: &Entry) -> impl Iterator<Item = String> {
    let public = entry.stored().and_then(|it| it.public_key().ok()).map(|key| {
        [
            key.ssh_fingerprint(),
            key.github_fingerprint(),
            key.jwk_thumbprint(),
            key.spki_fingerprint(),
            key.ec2_imported_fingerprint(),
        ]
    });
    let private = entry.private_key().ok().map(|key| key.ec2_created_fingerprint());
    public.into_iter().flatten().chain(private).map(|text| plain_fingerprint(&text))
}

/// A fingerprint in the form in which it is compared: without `SHA256:`, padding or colons, and in
/// lower case if it is hex.
fn plain_fingerprint(text: &str) -> String {
    let text = text.trim_start_matches("SHA256:").trim_end_matches('=').replace(':', "");
    if text.bytes().all(|byte| byte.is_ascii_hexdigit()) { text.to_lowercase() } else { text }
}
