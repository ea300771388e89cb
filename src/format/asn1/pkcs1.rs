//! PKCS#1's RSAPublicKey and RSAPrivateKey (RFC 8017, appendix A.1).

use super::der::{self, Reader, SEQUENCE};
use crate::format::bytes::Secret;
use crate::format::fault::misshapen;
use crate::key::private::Factor;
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
    let (p, q, others) = (&key.factors[0], &key.factors[1], &key.factors[2..]);
    let mut fields = vec![der::count((!others.is_empty()).into())];
    fields.extend(public_integers(&key.public));
    fields.extend(
        [&key.d, &p.prime, &q.prime, &p.exponent, &q.exponent, &p.coefficient].map(der::integer),
    );
    if !others.is_empty() {
        let write = |r: &Factor| {
            der::value(SEQUENCE, &[&r.prime, &r.exponent, &r.coefficient].map(der::integer))
        };
        fields.push(der::value(SEQUENCE, &others.iter().map(write).collect::<Vec<Secret>>()));
    }
    der::value(SEQUENCE, &fields)
}

fn public_integers(key: &PublicKey) -> [Secret; 2] {
    [key.modulus(), key.exponent()].map(|n| der::integer(&Limbs::from_biguint(n)))
}
