//! RSA as a textbook first gives it: no padding, no constant time, no wiping. It is not safe.

use core::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::seed::seeded;
use super::{Block, EuclidRow, PrimeSearch};
use crate::Result;
use crate::arith::euclid::extended_euclid;
use crate::arith::modulo::residue;
use crate::arith::{IntoInt, gcd, power};
use crate::error::{check_bits, check_count, invalid};
use crate::heap::*;
use crate::primality::{ADVERSARIAL_ROUNDS, is_prime};
use crate::prime::class::numbers_of;

/// The sizes of a random modulus. The greatest also bounds the numbers that are given.
const SIZES: RangeInclusive<usize> = 8..=4096;

const USUAL_EXPONENT: u32 = 65537;

/// How many primes p are tried before giving up. In a very small key, some p have no q that suits
/// the exponent.
const PATIENCE: usize = 256;

/// A toy key, with the working that leads to it. **Never use it for real secrets.**
///
/// ```
/// let rsa = rsakit::learn::TextbookRsa::from_primes(61u8, 53u8, Some(17u8.into()))?;
/// assert_eq!((rsa.n(), rsa.phi()), (&3233u32.into(), &3120u32.into()));
/// assert_eq!(rsa.encrypt(65)?, 2790u32.into());
/// assert_eq!(rsa.decrypt(2790)?, 65u32.into());
/// let blocks = rsa.round_trip(b"A");
/// assert_eq!(blocks[0].encrypted, 2790u32.into());
/// assert_eq!(rsakit::learn::Block::join(&blocks), b"A");
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextbookRsa {
    p: BigUint,
    q: BigUint,
    n: BigUint,
    phi: BigUint,
    e: BigUint,
    d: BigUint,
    table: Vec<EuclidRow>,
}

impl TextbookRsa {
    /// The key of two given primes. Without an exponent it takes 65537 if that is below phi and
    /// coprime to it, and otherwise the least number that is coprime.
    ///
    /// # Errors
    ///
    /// Unless `p` and `q` are different primes and `e` is above 1 and coprime to phi, each of up to
    /// 4096 bits.
    pub fn from_primes(
        p: impl Into<BigUint>,
        q: impl Into<BigUint>,
        e: Option<BigUint>,
    ) -> Result<Self> {
        let (p, q) = (p.into(), q.into());
        e.iter().try_for_each(check_exponent)?;
        for (name, number) in [("p", &p), ("q", &q)] {
            check_length(name, number)?;
            if !is_prime(number) {
                let cause = format!("{name} = {number} is not prime");
                return Err(invalid(cause, "choose two primes"));
            }
        }
        if p == q {
            return Err(invalid(format!("p and q are both {p}"), "choose two different primes"));
        }
        let phi = (&p - 1u8) * (&q - 1u8);
        let e = e.unwrap_or_else(|| suitable_exponent(&phi));
        let mut table = Vec::new();
        let last =
            extended_euclid(&phi.clone().into(), &e.clone().into(), |row| table.push(row.clone()));
        if !last.remainder.is_one() {
            let shared = last.remainder;
            let cause =
                format!("e = {e} and phi = {phi} share the factor {shared}, so no d exists");
            return Err(invalid(cause, format!("try the exponent {}", suitable_exponent(&phi))));
        }
        Ok(Self { n: &p * &q, d: residue(&last.y, &phi), p, q, phi, e, table })
    }

    /// A key of random primes that suit `e`, whose modulus has exactly `bits` bits, from 8 to 4096.
    /// The same `seed` gives the same key.
    ///
    /// With the key come the numbers of candidates that the [searches](PrimeSearch) for p and for q
    /// tried. A number that would not suit `e` is passed over, and is not counted.
    ///
    /// # Errors
    ///
    /// If the size is out of range, or no primes of that size suit `e`.
    pub fn from_seed(bits: usize, e: Option<BigUint>, seed: u64) -> Result<(Self, [usize; 2])> {
        check_count("make a textbook key of", bits, "bits", SIZES)?;
        e.iter().try_for_each(check_exponent)?;
        let suits = |p: &BigUint| e.iter().all(|e| gcd(e.clone(), p - 1u8).is_one());
        let (least, most) = numbers_of(bits).into_inner();
        let random = &mut seeded(seed);
        let mut find = |range, wanted: &dyn Fn(&BigUint) -> bool| {
            let search = PrimeSearch::among(range, wanted, ADVERSARIAL_ROUNDS, random)?;
            Some((search.prime().clone(), search.candidates().len()))
        };
        for _ in 0..PATIENCE {
            let Some((p, tried_for_p)) = find(numbers_of(bits / 2), &suits) else { break };
            // These are the numbers whose product with p has exactly `bits` bits.
            let range = &least / &p + 1u8..=&most / &p;
            if let Some((q, tried_for_q)) = find(range, &|q| suits(q) && *q != p) {
                return Ok((Self::from_primes(p, q, e)?, [tried_for_p, tried_for_q]));
            }
        }
        let cause = format!("no primes for a key of {bits} bits suit this exponent");
        Err(invalid(cause, "choose a larger size, or an exponent with fewer small factors"))
    }

    /// The first prime.
    pub fn p(&self) -> &BigUint {
        &self.p
    }

    /// The second prime.
    pub fn q(&self) -> &BigUint {
        &self.q
    }

    /// The modulus, p * q.
    pub fn n(&self) -> &BigUint {
        &self.n
    }

    /// (p - 1) * (q - 1).
    pub fn phi(&self) -> &BigUint {
        &self.phi
    }

    /// The public exponent.
    pub fn e(&self) -> &BigUint {
        &self.e
    }

    /// The private exponent: the inverse of e mod phi.
    pub fn d(&self) -> &BigUint {
        &self.d
    }

    /// The extended Euclidean algorithm on phi and e. The last row but one has y = d mod phi.
    pub fn euclid_table(&self) -> &[EuclidRow] {
        &self.table
    }

    /// c = m^e mod n.
    ///
    /// # Errors
    ///
    /// Unless `m` is from 0 to n - 1.
    pub fn encrypt<M>(&self, m: impl IntoInt<M>) -> Result<BigUint> {
        self.raise(&m.into_int(), &self.e)
    }

    /// m = c^d mod n.
    ///
    /// # Errors
    ///
    /// Unless `c` is from 0 to n - 1.
    pub fn decrypt<M>(&self, c: impl IntoInt<M>) -> Result<BigUint> {
        self.raise(&c.into_int(), &self.d)
    }

    fn raise(&self, block: &BigInt, exponent: &BigUint) -> Result<BigUint> {
        let Some(block) = &block.to_biguint() else {
            let cause = format!("the block {block} is negative");
            return Err(invalid(cause, "give one from 0 to n - 1"));
        };
        if *block >= self.n {
            let cause = format!("the block {block} is not below n = {}", self.n);
            return Err(invalid(cause, "split the message into smaller blocks, or use a larger n"));
        }
        Ok(power(block, exponent, &self.n))
    }

    /// The bits in a block: the most whole bytes that are always below n, or else 4 or 2 bits.
    pub fn block_bits(&self) -> usize {
        match self.n.bits() as usize - 1 {
            room @ 8.. => room - room % 8,
            room => 1 << room.ilog2(),
        }
    }

    /// Splits `message` into blocks, and encrypts and decrypts each.
    pub fn round_trip(&self, message: &[u8]) -> Vec<Block> {
        let bits: Vec<u8> =
            message.iter().flat_map(|byte| (0..8).rev().map(move |i| byte >> i & 1)).collect();
        let block = |bits: &[u8]| {
            let plain = bits.iter().fold(BigUint::ZERO, |number, &bit| number * 2u8 + bit);
            let encrypted = power(&plain, &self.e, &self.n);
            let decrypted = power(&encrypted, &self.d, &self.n);
            Block { bits: bits.len(), plain, encrypted, decrypted }
        };
        bits.chunks(self.block_bits()).map(block).collect()
    }
}

fn suitable_exponent(phi: &BigUint) -> BigUint {
    let coprime = |e: &u32| gcd(*e, phi.clone()).is_one();
    let usual = Some(USUAL_EXPONENT).filter(|&e| *phi > e.into());
    usual.into_iter().chain(3..).find(coprime).unwrap_or(USUAL_EXPONENT).into()
}

fn check_exponent(e: &BigUint) -> Result<()> {
    check_length("e", e)?;
    if e.bit(0) && !e.is_one() {
        return Ok(());
    }
    let problem = if e.is_one() { "changes nothing" } else { "is even, as phi is, so no d exists" };
    Err(invalid(format!("the exponent {e} {problem}"), "choose an odd exponent of at least 3"))
}

fn check_length(name: &str, number: &BigUint) -> Result<()> {
    check_bits(name, number.bits(), *SIZES.end(), "small numbers show the steps best")
}
