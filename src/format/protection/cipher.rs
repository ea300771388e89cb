//! The ciphers that protect key files.

use std::fmt;

use aes::cipher::block_padding::NoPadding;
use aes::cipher::consts::{U12, U16};
use aes::cipher::{
    BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, BlockSizeUser,
    InnerIvInit, KeyInit, KeyIvInit, StreamCipher,
};
use aes::{Aes128, Aes192, Aes256};
use aes_gcm::{AeadInOut, AesGcm};
use rc2::Rc2;
use rc4::Rc4;

use crate::Result;
use crate::format::bytes::{Secret, concat};
use crate::format::fault::{misshapen, wrong_passphrase};
use crate::secret::choice::Choice;

pub(in crate::format) const GCM_TAG_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Cipher {
    /// AES, with the size of its key in bits: 128, 192 or 256.
    Aes(usize, Mode),
    /// DES in CBC mode, with its number of keys. Two or three make it 3DES.
    Des(usize),
    /// RC2 in CBC mode, with a key of `bytes` bytes whose effective strength is `bits`.
    Rc2 { bytes: usize, bits: usize },
    /// RC4, with the size of its key in bytes.
    Rc4(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Mode {
    Cbc,
    Ctr,
    /// GCM, with the size in bytes of the tag that follows the ciphertext.
    Gcm(usize),
}

impl Cipher {
    /// The cipher that OpenSSL or OpenSSH calls `name`.
    pub(in crate::format) fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace('-', "");
        match name.as_str() {
            "desede3cbc" | "3descbc" => return Some(Self::Des(3)),
            "desedecbc" => return Some(Self::Des(2)),
            "descbc" => return Some(Self::Des(1)),
            "rc2cbc" => return Some(Self::Rc2 { bytes: 16, bits: 128 }),
            _ => {}
        }
        let (bits, mode) = name.strip_prefix("aes")?.split_at_checked(3)?;
        let mode = match mode {
            "cbc" => Mode::Cbc,
            "ctr" => Mode::Ctr,
            "gcm@openssh.com" => Mode::Gcm(GCM_TAG_BYTES),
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
            Self::Des(keys) => 8 * keys,
            Self::Rc2 { bytes, .. } | Self::Rc4(bytes) => bytes,
        }
    }

    pub(in crate::format) fn iv_length(self) -> usize {
        match self {
            Self::Aes(_, Mode::Gcm(_)) => 12,
            Self::Aes(..) => 16,
            Self::Des(_) | Self::Rc2 { .. } => 8,
            Self::Rc4(_) => 0,
        }
    }

    pub(super) fn is_weak(self) -> bool {
        !matches!(self, Self::Aes(..) | Self::Des(3))
    }

    /// Whether this cipher can give a ciphertext as long as `sealed`. If not, the file was cut
    /// short.
    pub(super) fn could_have_made(self, sealed: &[u8]) -> bool {
        let in_blocks = matches!(self, Self::Aes(_, Mode::Cbc) | Self::Des(_) | Self::Rc2 { .. });
        sealed.len() >= if in_blocks { 1 } else { GCM_TAG_BYTES }
            && (!in_blocks || sealed.len().is_multiple_of(self.iv_length()))
    }

    /// Decrypts `sealed`. Padding is not removed or checked, since what is inside states its own
    /// length.
    pub(in crate::format) fn decrypt(self, key: &[u8], iv: &[u8], sealed: &[u8]) -> Result<Secret> {
        let mut data = concat(&[sealed]);
        let done = match self {
            Self::Aes(128, mode) => mode.decrypt::<Aes128>(key, iv, &mut data),
            Self::Aes(192, mode) => mode.decrypt::<Aes192>(key, iv, &mut data),
            Self::Aes(_, mode) => mode.decrypt::<Aes256>(key, iv, &mut data),
            Self::Des(1) => decrypt_cbc(des::Des::new_from_slice(key).ok(), iv, &mut data),
            Self::Des(2) => decrypt_cbc(des::TdesEde2::new_from_slice(key).ok(), iv, &mut data),
            Self::Des(_) => decrypt_cbc(des::TdesEde3::new_from_slice(key).ok(), iv, &mut data),
            Self::Rc2 { bits, .. } => {
                decrypt_cbc(Some(Rc2::new_with_eff_key_len(key, bits)), iv, &mut data)
            }
            Self::Rc4(_) => {
                Rc4::new_from_slice(key).ok().map(|mut rc4| rc4.apply_keystream(&mut data))
            }
        };
        done.map(|()| data).ok_or_else(wrong_passphrase)
    }
}

/// Encrypts whole blocks. The caller pads them, since each format does that in its own way.
pub(in crate::format) fn encrypt_cbc<C: BlockCipherEncrypt + KeyInit>(
    key: &[u8],
    iv: &[u8],
    plain: &[u8],
) -> Result<Secret> {
    let mut data = concat(&[plain]);
    let cipher = cbc::Encryptor::<C>::new_from_slices(key, iv).map_err(|_| misshapen())?;
    cipher.encrypt_padded::<NoPadding>(&mut data, plain.len()).map_err(|_| misshapen())?;
    Ok(data)
}

impl Mode {
    fn decrypt<C>(self, key: &[u8], iv: &[u8], data: &mut Vec<u8>) -> Option<()>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + KeyInit,
    {
        match self {
            Self::Cbc => decrypt_cbc(C::new_from_slice(key).ok(), iv, data),
            Self::Ctr => {
                ctr::Ctr128BE::<C>::new_from_slices(key, iv).ok()?.try_apply_keystream(data).ok()
            }
            Self::Gcm(tag_length) => {
                let cipher = AesGcm::<C, U12>::new_from_slice(key).ok()?;
                let (nonce, length) = (iv.try_into().ok()?, data.len().checked_sub(tag_length)?);
                let (text, tag) = data.split_at_mut(length);
                // `aes-gcm` needs the tag's length at compile time, and here the file gives it. So
                // the tag is checked by hand. Encrypting the ciphertext gives the plaintext, as GCM
                // is a counter mode. Encrypting that again gives the full tag.
                cipher.encrypt_inout_detached(nonce, &[], text.into()).ok()?;
                let again: &mut [u8] = &mut concat(&[text]);
                let whole = cipher.encrypt_inout_detached(nonce, &[], again.into()).ok()?;
                // The result may be public, as the user is told whether the passphrase is right.
                let is_right = Choice::equal_bytes(&whole[..tag_length], tag).declassify();
                is_right.then(|| data.truncate(length))
            }
        }
    }
}

fn decrypt_cbc<C: BlockCipherDecrypt>(cipher: Option<C>, iv: &[u8], data: &mut [u8]) -> Option<()> {
    let cipher = cbc::Decryptor::inner_iv_slice_init(cipher?, iv).ok()?;
    cipher.decrypt_padded::<NoPadding>(data).ok().map(drop)
}

impl fmt::Display for Cipher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Aes(bits, Mode::Cbc) => write!(f, "AES-{bits}-CBC"),
            Self::Aes(bits, Mode::Ctr) => write!(f, "AES-{bits}-CTR"),
            Self::Aes(bits, Mode::Gcm(_)) => write!(f, "AES-{bits}-GCM"),
            Self::Des(1) => f.write_str("DES-CBC"),
            Self::Des(2) => f.write_str("3DES-CBC with two keys"),
            Self::Des(_) => f.write_str("3DES-CBC"),
            Self::Rc2 { bits, .. } => write!(f, "RC2-{bits}-CBC"),
            Self::Rc4(bytes) => write!(f, "RC4-{}", 8 * bytes),
        }
    }
}
