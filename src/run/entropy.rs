//! A closure as a random generator, so that `entropy` takes the same path as `rng`.

use core::convert::Infallible;

use rand_core::{TryCryptoRng, TryRng, utils};

pub(crate) struct Entropy<'a>(pub(crate) &'a mut dyn FnMut(&mut [u8]));

impl TryRng for Entropy<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        utils::next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        (self.0)(bytes);
        Ok(())
    }
}

impl TryCryptoRng for Entropy<'_> {}
