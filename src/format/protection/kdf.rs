//! The functions that turn a passphrase into a key, and the limits on what a file may ask of them.

use std::fmt;

use argon2::{Algorithm, Argon2, Block, Params, Version};
use zeroize::Zeroizing;

use super::hashing::{Prf, Purpose, pkcs12_spellings};
use super::memory::work_space;
use super::scrypt::scrypt;
use crate::format::bytes::{Secret, concat};
use crate::format::fault::{damaged, wrong_passphrase};
use crate::{Error, ErrorKind, Result};

pub(in crate::format) const MAX_ITERATIONS: u64 = 10_000_000;
const MAX_BCRYPT_ROUNDS: u64 = 4096;
const MAX_MEMORY: u64 = 1 << 30;
const MAX_MEMORY_OVER_PASSES: u64 = 16 << 30;
/// The salt is limited because scrypt hashes it again for each 32 bytes of its first buffer.
const MAX_SALT_BYTES: usize = 1024;

/// A key derivation function, with the settings that a file gives for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Kdf {
    /// The usual derivation of PBES2, with the HMAC of `prf`.
    Pbkdf2 { prf: Prf, iterations: u64 },
    /// The derivation of PBES1.
    Pbkdf1 { prf: Prf, iterations: u64 },
    /// The derivation of RFC 7292, appendix B.
    Pkcs12 { prf: Prf, iterations: u64 },
    /// scrypt, with a table of `n` blocks of 128 * `r` bytes, run `p` times.
    Scrypt { n: u64, r: u64, p: u64 },
    /// OpenSSH's bcrypt_pbkdf.
    Bcrypt { rounds: u64 },
    /// The derivation of PuTTY's version 3.
    Argon2 { variant: Algorithm, kib: u64, passes: u64, lanes: u64 },
    /// OpenSSL's EVP_BytesToKey, with one round of MD5.
    LegacyPem,
    /// The derivation of PuTTY's version 2. It gives the cipher's key, an IV of zeros, and the
    /// MAC's key.
    Ppk2,
}

impl Kdf {
    /// Refuses settings that are impossible or past the limits. Every setting that passes fits in
    /// 32 bits.
    pub(in crate::format) fn check(self, salt: &[u8]) -> Result<()> {
        const MEMORY: &str = "1 GiB, and 16 GiB over all passes";
        let fits = |bytes: u64, passes: u64| {
            bytes <= MAX_MEMORY && bytes.saturating_mul(passes) <= MAX_MEMORY_OVER_PASSES
        };
        let (within, limit, possible) = match self {
            Self::Pbkdf2 { iterations, .. }
            | Self::Pbkdf1 { iterations, .. }
            | Self::Pkcs12 { iterations, .. } => {
                (iterations <= MAX_ITERATIONS, "10 million iterations", iterations > 0)
            }
            Self::Bcrypt { rounds } => {
                (rounds <= MAX_BCRYPT_ROUNDS, "4096 rounds", rounds > 0 && !salt.is_empty())
            }
            Self::Scrypt { n, r, p } => {
                let blocks = |count: u64| count.saturating_mul(r).saturating_mul(128);
                let possible = n > 1 && n.is_power_of_two() && r > 0 && p > 0;
                // Beside its table of n blocks, scrypt holds p + 1 more. The first MiB of those is
                // not counted, so that a table of exactly 1 GiB is allowed.
                let beside = blocks(p.saturating_add(1)).saturating_sub(1 << 20);
                (fits(blocks(n).saturating_add(beside), p), MEMORY, possible)
            }
            Self::Argon2 { kib, passes, lanes, .. } => {
                let possible = passes > 0 && (1..=kib / 8).contains(&lanes) && salt.len() >= 8;
                (fits(kib.saturating_mul(1024), passes), MEMORY, possible)
            }
            Self::LegacyPem | Self::Ppk2 => return Ok(()),
        };
        if !within {
            let cause = format!("the key's protection ({self}) is past the limit of {limit}");
            return Err(Error::new(ErrorKind::LimitExceeded, cause).with_hint(
                "if you trust the file, protect it again at a lower cost with the tool that made it",
            ));
        }
        if possible && salt.len() <= MAX_SALT_BYTES { Ok(()) } else { Err(impossible(())) }
    }

    /// Roughly how much work one derivation takes, counted in iterations of a hash.
    pub(in crate::format) fn cost(self) -> u64 {
        match self {
            Self::Pbkdf2 { iterations, .. }
            | Self::Pbkdf1 { iterations, .. }
            | Self::Pkcs12 { iterations, .. } => iterations,
            Self::Scrypt { n, r, p } => n.saturating_mul(r).saturating_mul(p),
            Self::Bcrypt { rounds } => rounds.saturating_mul(1 << 15),
            Self::Argon2 { kib, passes, .. } => kib.saturating_mul(passes),
            Self::LegacyPem | Self::Ppk2 => 1,
        }
    }

    /// Whether this is PKCS#12's own function, which goes with 3DES and SHA-1.
    pub(in crate::format) fn is_legacy(self) -> bool {
        matches!(self, Self::Pkcs12 { .. })
    }

    /// This function, made to cost at least what `old` did in a file of the same format. Where
    /// `old` is scrypt or has a wider hash, that is kept, since more iterations are no substitute.
    pub(in crate::format) fn at_least(self, old: Self) -> Self {
        const OPENSSL_SCRYPT_COST: u64 = 16384 * 8;
        let iterations = self.cost().max(old.cost());
        match (self, old) {
            (Self::Pkcs12 { prf, .. }, _) => Self::Pkcs12 { prf, iterations },
            (_, Self::Scrypt { .. }) if old.cost() >= OPENSSL_SCRYPT_COST => old,
            (_, Self::Pbkdf2 { prf, .. }) if prf.size() > 32 => Self::Pbkdf2 { prf, iterations },
            (Self::Pbkdf2 { prf, .. }, _) => Self::Pbkdf2 { prf, iterations },
            _ if old.cost() >= self.cost() => old,
            _ => self,
        }
    }

    /// Each encoding of `passphrase` that a file's writer may have used, with the standard one
    /// first.
    pub(in crate::format) fn spellings(self, passphrase: &[u8]) -> Vec<Secret> {
        match self {
            Self::Pkcs12 { .. } => pkcs12_spellings(passphrase),
            _ => vec![concat(&[passphrase])],
        }
    }

    /// Derives a cipher's key, an IV and a MAC's key, one after another. Each has the length given,
    /// which may be 0, and together they have at most 96 bytes. The settings must have passed
    /// [`check`](Self::check).
    pub(in crate::format) fn derive(
        self,
        passphrase: &[u8],
        salt: &[u8],
        lengths: [usize; 3],
    ) -> Result<Secret> {
        let length = lengths.iter().sum();
        let mut key = Zeroizing::new(vec![0; length]);
        match self {
            Self::Pbkdf2 { prf, iterations } => {
                prf.pbkdf2(passphrase, salt, iterations as u32, &mut key);
            }
            Self::Pbkdf1 { prf, iterations } => {
                key.copy_from_slice(&prf.repeated(&[passphrase, salt], iterations)[..length]);
            }
            Self::Pkcs12 { prf, iterations } => {
                let (own, rest) = key.split_at_mut(lengths[0]);
                let (iv, mac) = rest.split_at_mut(lengths[1]);
                for (purpose, part) in [(Purpose::Key, own), (Purpose::Iv, iv), (Purpose::Mac, mac)]
                {
                    prf.pkcs12(purpose, [passphrase, salt], iterations, part);
                }
            }
            Self::Scrypt { n, r, p } => {
                scrypt(passphrase, salt, [n, r, p].map(|count| count as usize), &mut key)?;
            }
            Self::Bcrypt { rounds } => {
                let work = &mut Zeroizing::new([0; 96])[..];
                // After `check`, only an empty passphrase can make this fail, and OpenSSH never
                // protects a key with one.
                bcrypt_pbkdf::bcrypt_pbkdf_with_memory(
                    passphrase,
                    salt,
                    rounds as u32,
                    &mut key,
                    work,
                )
                .map_err(|_| wrong_passphrase())?;
            }
            Self::Argon2 { variant, kib, passes, lanes } => {
                let cost = Params::new(kib as u32, passes as u32, lanes as u32, Some(length))
                    .map_err(impossible)?;
                let mut work = work_space(cost.block_count(), Block::new())?;
                Argon2::new(variant, Version::V0x13, cost)
                    .hash_password_into_with_memory(passphrase, salt, &mut key, &mut work[..])
                    .map_err(impossible)?;
            }
            Self::LegacyPem => {
                let first = Prf::Md5.repeated(&[passphrase, salt], 1);
                let second = Prf::Md5.repeated(&[&first, passphrase, salt], 1);
                key.copy_from_slice(&concat(&[&first, &second])[..length]);
            }
            Self::Ppk2 => {
                let [first, second] =
                    [0, 1].map(|i| Prf::Sha1.repeated(&[&[0, 0, 0, i], passphrase], 1));
                let mac_key =
                    Prf::Sha1.repeated(&[b"putty-private-key-file-mac-key", passphrase], 1);
                key.copy_from_slice(
                    &concat(&[&first, &second[..12], &[0; 16], &mac_key])[..length],
                );
            }
        }
        Ok(key)
    }
}

fn impossible<E>(_: E) -> Error {
    damaged("the settings of its protection are impossible")
}

impl fmt::Display for Kdf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pbkdf2 { prf, iterations } => {
                write!(f, "PBKDF2-HMAC-{prf} with {iterations} iterations")
            }
            Self::Pbkdf1 { prf, iterations } => {
                write!(f, "PBES1 on {prf} with {iterations} iterations")
            }
            Self::Pkcs12 { prf, iterations } => {
                write!(f, "PKCS#12's function on {prf} with {iterations} iterations")
            }
            Self::Scrypt { n, r, p } => write!(f, "scrypt with N = {n}, r = {r}, p = {p}"),
            Self::Bcrypt { rounds } => write!(f, "bcrypt with {rounds} rounds"),
            Self::Argon2 { variant, kib, passes, .. } => {
                write!(f, "{variant:?} with {kib} KiB and {passes} passes")
            }
            Self::LegacyPem => f.write_str("one round of MD5 (legacy PEM, weak)"),
            Self::Ppk2 => f.write_str("one round of SHA-1 (PPK 2, weak)"),
        }
    }
}
