//! Writing several keys as one JWK set.

use std::collections::HashMap;

use zeroize::Zeroizing;

use super::encoder::LABELS;
use crate::error::invalid;
use crate::format::bytes::Secret;
use crate::format::named::jwk;
use crate::format::{Encoder, KeyFile};
use crate::secret::secrecy::wiping_stack;
use crate::{PrivateKey, PublicKey, Result};

/// Collects keys to be written as one JWK set. Each key is added with an [`Encoder`], which supplies
/// its `kid`, `use` and `alg`. A key with no `kid` gets its thumbprint if the encoder's format is
/// [`JwkSet`](crate::format::Format::JwkSet), and none if it is [`Jwk`](crate::format::Format::Jwk).
///
/// ```
/// use rsakit::format::{Encoder, Format, JwkSet, KeyFile};
///
/// let key = rsakit::PrivateKey::generate(2048)?;
/// let mut set = JwkSet::new();
/// set.add_public(&Encoder::new(Format::JwkSet).key_id("2031").algorithm("RS256"), key.public_key())?;
/// assert_eq!(KeyFile::parse(&set.to_json())?.select("2031")?.algorithm(), Some("RS256"));
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct JwkSet {
    /// The JSON of each RSA key.
    objects: Vec<Secret>,
    /// The JWKs that are not RSA, each with the index of the RSA key that it goes before.
    others: Vec<(usize, Secret)>,
    /// For each combination of `kid`, `use` and `alg`, the index in `objects` of the key that has it.
    places: HashMap<[Option<String>; 3], usize>,
}

impl JwkSet {
    /// Starts an empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a public key, unless the set has it already with the same members.
    ///
    /// # Errors
    ///
    /// As [`Encoder::public_key`], or if a different JWK has the same `kid`, `use` and `alg`.
    pub fn add_public(&mut self, encoder: &Encoder<'_>, key: &PublicKey) -> Result<()> {
        self.add(encoder, key, None)
    }

    /// Adds a private key.
    ///
    /// # Errors
    ///
    /// As [`add_public`](Self::add_public).
    pub fn add_private(&mut self, encoder: &Encoder<'_>, key: &PrivateKey) -> Result<()> {
        wiping_stack(|| self.add(encoder, &key.public, Some(key)))
    }

    /// Carries over the JWKs in `file` that are not RSA, such as EC keys. Call it just before you
    /// add the file's RSA keys, and all will keep their order.
    ///
    /// # Errors
    ///
    /// If one of them may hold a secret.
    pub fn add_others(&mut self, file: &KeyFile) -> Result<()> {
        for jwk in file.other_jwks() {
            let Some(json) = &jwk.public_json else {
                let kid = jwk.kid.as_ref().map(|kid| format!(" {kid:?}")).unwrap_or_default();
                let cause = format!("the key{kid} is not RSA, and may hold a secret");
                return Err(invalid(cause, "put only its public half in the set, or take it out"));
            };
            self.others.push((self.objects.len() + jwk.place, json.clone()));
        }
        Ok(())
    }

    fn add(
        &mut self,
        encoder: &Encoder<'_>,
        key: &PublicKey,
        private: Option<&PrivateKey>,
    ) -> Result<()> {
        if !encoder.is_jwk() {
            let cause = format!("a JWK set cannot hold {}", encoder.format);
            return Err(invalid(cause, "use an encoder for Format::JwkSet"));
        }
        encoder.check(key, private.is_some())?;
        let labels = encoder.labels(key, private.is_some());
        let object = jwk::write(key, private, &labels);
        let mut names = LABELS.map(|name| labels.get(name).map(|value| value.to_string()));
        // A JWK with no kid goes by its thumbprint, so it clashes only with a copy of its own key.
        let kid = names[0].get_or_insert_with(|| key.jwk_thumbprint()).clone();
        let place = *self.places.entry(names).or_insert(self.objects.len());
        if place == self.objects.len() {
            self.objects.push(object);
        } else if self.objects[place] != object {
            let cause = format!("two keys of the set would have the kid {kid}");
            return Err(invalid(cause, "give each key a kid of its own"));
        }
        Ok(())
    }

    /// Returns the set as JSON. The result is secret if any of its keys is private.
    pub fn to_json(&self) -> Zeroizing<Vec<u8>> {
        let others = self.others.iter().map(|(place, json)| (*place, &json[..]));
        let mut all =
            Vec::from_iter(others.chain(self.objects.iter().map(|it| &it[..]).enumerate()));
        all.sort_by_key(|(place, _)| *place);
        jwk::write_set(&Vec::from_iter(all.into_iter().map(|(_, json)| json)))
    }
}
