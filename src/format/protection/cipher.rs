//! The ciphers that protect key files.

use std::fmt;

use aes::cipher::block_padding::{NoPadding, Pkcs7};
use aes::cipher::consts::{U12, U16};
use aes::cipher::{
    BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, BlockSizeUser,
    KeyInit, KeyIvInit, StreamCipher,
};
use aes::{Aes128, Aes192, Aes256};
use aes_gcm::{AeadInOut, AesGcm};

use crate::Result;
use crate::format::bytes::{Secret, concat};
use crate::format::fault::{misshapen, wrong_passphrase};

pub(in crate::format) const GCM_TAG_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Cipher {
    /// With a key of 128, 192 or 256 bits.
    Aes(usize, Mode),
    /// With three keys, in CBC mode.
    TripleDes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Mode {
    Cbc,
    Ctr,
    /// With the tag after the ciphertext.
    Gcm,
}

impl Cipher {
    /// The cipher that OpenSSL or OpenSSH calls `name`.
    pub(in crate::format) fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace('-', "");
        if name == "desede3cbc" || name == "3descbc" {
            return Some(Self::TripleDes);
        }
        let (bits, mode) = name.strip_prefix("aes")?.split_at_checked(3)?;
        let mode = match mode {
            "cbc" => Mode::Cbc,
            "ctr" => Mode::Ctr,
            "gcm@openssh.com" => Mode::Gcm,
            _ => return None,
        };
        bits.parse()
            .ok()
            .filter(|bits| [128, 192, 256].contains(bits))
            .map(|bits| Self::Aes(bits, mode))
    }

    pub(super) fn key_length(self) -> usize {
        match self {
            Self::Aes(bits, _) => bits / 8,
            Self::TripleDes => 24,
        }
    }

    pub(in crate::format) fn iv_length(self) -> usize {
        match self {
            Self::Aes(_, Mode::Gcm) => 12,
            Self::Aes(..) => 16,
            Self::TripleDes => 8,
        }
    }

    /// Whether the length of `sealed` suits this cipher.
    pub(super) fn could_have_made(self, sealed: &[u8]) -> bool {
        let in_blocks = matches!(self, Self::Aes(_, Mode::Cbc) | Self::TripleDes);
        sealed.len() > GCM_TAG_BYTES
            && (!in_blocks || sealed.len().is_multiple_of(self.iv_length()))
    }

    /// Any padding stays, since the contents state their own length.
    pub(in crate::format) fn decrypt(self, key: &[u8], iv: &[u8], sealed: &[u8]) -> Result<Secret> {
        let mut data = concat(&[sealed]);
        let done = match self {
            Self::Aes(128, mode) => mode.decrypt::<Aes128>(key, iv, &mut data),
            Self::Aes(192, mode) => mode.decrypt::<Aes192>(key, iv, &mut data),
            Self::Aes(_, mode) => mode.decrypt::<Aes256>(key, iv, &mut data),
            Self::TripleDes => decrypt_cbc::<des::TdesEde3>(key, iv, &mut data),
        };
        done.map(|()| data).ok_or_else(wrong_passphrase)
    }

    pub(in crate::format) fn encrypt_aes256_cbc(
        key: &[u8],
        iv: &[u8],
        plain: &[u8],
    ) -> Result<Secret> {
        let mut data = concat(&[plain, &[0; 16][plain.len() % 16..]]);
        let cipher = cbc::Encryptor::<Aes256>::new_from_slices(key, iv).map_err(|_| misshapen())?;
        cipher.encrypt_padded::<Pkcs7>(&mut data, plain.len()).map_err(|_| misshapen())?;
        Ok(data)
    }
}

impl Mode {
    fn decrypt<C>(self, key: &[u8], iv: &[u8], data: &mut [u8]) -> Option<()>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + KeyInit,
    {
        match self {
            Self::Cbc => decrypt_cbc::<C>(key, iv, data),
            Self::Ctr => {
                ctr::Ctr128BE::<C>::new_from_slices(key, iv).ok()?.try_apply_keystream(data).ok()
            }
            Self::Gcm => {
                let cipher = AesGcm::<C, U12>::new_from_slice(key).ok()?;
                let (text, tag) = data.split_last_chunk_mut::<GCM_TAG_BYTES>()?;
                cipher
                    .decrypt_inout_detached(iv.try_into().ok()?, &[], text.into(), &(*tag).into())
                    .ok()
            }
        }
    }
}

fn decrypt_cbc<C>(key: &[u8], iv: &[u8], data: &mut [u8]) -> Option<()>
where
    C: BlockCipherDecrypt + KeyInit,
{
    let cipher = cbc::Decryptor::<C>::new_from_slices(key, iv).ok()?;
    cipher.decrypt_padded::<NoPadding>(data).ok().map(drop)
}

impl fmt::Display for Cipher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Aes(bits, Mode::Cbc) => write!(f, "AES-{bits}-CBC"),
            Self::Aes(bits, Mode::Ctr) => write!(f, "AES-{bits}-CTR"),
            Self::Aes(bits, Mode::Gcm) => write!(f, "AES-{bits}-GCM"),
            Self::TripleDes => f.write_str("3DES-CBC"),
        }
    }
}
