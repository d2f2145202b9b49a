//! A node's bitmap: one bit for each letter, from the low bit of each byte up.

use crate::bits::padded_word;
use crate::error::require;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Bitmap<'a> {
    /// The bitmap, and whatever follows it.
    bytes: &'a [u8],
    letters: usize,
}

impl<'a> Bitmap<'a> {
    /// Takes the bitmap for a positive number of letters from the front of `input`.
    #[inline(always)]
    pub fn take(input: &mut &'a [u8], letters: usize) -> Result<Self> {
        let bitmap = Self::at_start_of(input, letters);
        let own_bytes = input.split_off(..letters.div_ceil(8)).ok_or(Error::Corrupt)?;
        require(own_bytes[own_bytes.len() - 1] & padding(letters) == 0, Error::Corrupt)?;
        Ok(bitmap)
    }

    #[inline(always)]
    pub fn at_start_of(bytes: &'a [u8], letters: usize) -> Self {
        Self { bytes, letters }
    }

    /// The bits for the letters of one vector. Those past the last letter may be anything.
    #[inline(always)]
    pub fn mask(self, vector: usize) -> u64 {
        match self.bytes.as_chunks().0.get(vector) {
            Some(&word) => u64::from_le_bytes(word),
            None => padded_word(self.bytes, 8 * vector).swap_bytes(),
        }
    }

    #[inline(always)]
    pub fn count_ones(self) -> usize {
        let (whole, rest) = (self.letters / 64, self.letters % 64);
        let words = self.bytes.as_chunks().0[..whole].iter();
        let ones: u32 = words.map(|&word| u64::from_le_bytes(word).count_ones()).sum();
        (ones + (self.mask(whole) & ((1 << rest) - 1)).count_ones()) as usize
    }
}

/// The bits of a bitmap's last byte that belong to no letter. They must be zeros.
#[inline(always)]
pub(super) fn padding(letters: usize) -> u8 {
    0xFE << ((letters - 1) % 8)
}
