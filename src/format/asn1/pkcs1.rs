//! PKCS#1's RSAPublicKey and RSAPrivateKey (RFC 8017, appendix A.1).

use super::der::{self, Reader, SEQUENCE};
use crate::format::bytes::Secret;
use crate::format::fault::misshapen;
use crate::format::model::numbers::secret_numbers;
use crate::key::stored::{Stored, StoredFactor};
use crate::secret::limbs::Limbs;
use crate::{PrivateKey, PublicKey, Result};

pub(super) fn read_public(mut fields: Reader<'_>) -> Result<Stored> {
    let stored = Stored::new(fields.integer()?, fields.integer()?)?;
    if fields.peek().is_some() { Err(misshapen()) } else { Ok(stored) }
}

pub(super) fn read_private(mut fields: Reader<'_>) -> Result<Stored> {
    // The version is 1 if there are more than two primes. The list of primes shows that too, so
    // either version is accepted.
    if fields.count()? > 1 {
        return Err(misshapen());
    }
    let public = Stored::new(fields.integer()?, fields.integer()?)?;
    let [d, p, q, dp, dq, q_inverse] = [(); 6].map(|()| fields.integer());
    let first = [
        StoredFactor::new(p?, Some(dp?), Some(q_inverse?)),
        StoredFactor::new(q?, Some(dq?), None),
    ];
    let mut others = fields.optional(SEQUENCE)?.unwrap_or(Reader(&[]));
    let others = std::iter::from_fn(|| others.peek().map(|_| read_other_prime(&mut others)));
    public.with_secrets(d?, first.into_iter().chain(others))
}

fn read_other_prime(others: &mut Reader<'_>) -> Result<StoredFactor> {
    let mut fields = others.sequence()?;
    StoredFactor::new(fields.integer()?, Some(fields.integer()?), Some(fields.integer()?))
}

pub(in crate::format) fn write_public(key: &PublicKey) -> Secret {
    der::value(SEQUENCE, &public_integers(key))
}

pub(in crate::format) fn write_private(key: &PrivateKey) -> Secret {
    let mut fields = vec![der::count((key.factors.len() > 2).into())];
    fields.extend(public_integers(&key.public));
    fields.extend(secret_numbers(key).map(der::integer));
    // After the first nine integers come three for each further prime.
    let others = Vec::from_iter(fields.split_off(9).chunks(3).map(|r| der::value(SEQUENCE, r)));
    fields.extend((!others.is_empty()).then(|| der::value(SEQUENCE, &others)));
    der::value(SEQUENCE, &fields)
}

fn public_integers(key: &PublicKey) -> [Secret; 2] {
    [key.modulus(), key.exponent()].map(|n| der::integer(&Limbs::from_biguint(n)))
}
