//! A segment's code: its codeword lengths, and the table in which they are sent.

use super::super::lengths::Ranking;
use super::take;
use crate::bits::BitString;
use crate::error::require;
use crate::{Error, Result};

/// By letter.
pub(super) type Counts = [u16; 256];

/// A length has four bits.
pub(super) const MAX_LENGTH: usize = 15;

/// The table has a mask that tells which ranges of this many letters have any codeword.
const RANGE: usize = 8;
const RANGES: usize = 256 / RANGE;

/// The escape's length, the mask, and four bits for each letter.
const MAX_TABLE_BYTES: usize = 1 + RANGES / 8 + 256 / 2;

/// The lengths of a code. A length of 0 means that there is no codeword.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub letters: [u8; 256],
    pub escape: u8,
}

impl Lengths {
    /// A Huffman code for the data that `sample` was taken from.
    #[inline(never)]
    pub fn fit(sample: &Counts) -> Self {
        // The letters that the sample missed are about as frequent as those that it saw once.
        let seen_once = sample.iter().map(|&count| u16::from(count == 1)).sum();
        let mut ranking = Ranking::new(sample, seen_once);
        let length_counts = ranking.length_counts();
        let mut heaviest_first = ranking.symbols().iter().rev();
        let mut by_symbol = [0; 257];
        for (length, count) in (0..).zip(length_counts) {
            for &symbol in heaviest_first.by_ref().take(count.into()) {
                by_symbol[usize::from(symbol)] = length;
            }
        }
        let [letters @ .., escape] = by_symbol;
        Self { letters, escape }
    }

    /// The bits that this code spends on letters with these counts.
    #[inline(never)]
    pub fn cost(&self, counts: &Counts) -> u32 {
        let mut bits = 0;
        for (&count, &length) in counts.iter().zip(&self.letters) {
            let length = if length == 0 { self.escape + 8 } else { length };
            bits += u32::from(count) * u32::from(length);
        }
        bits
    }

    #[inline(never)]
    pub fn write(&self, output: &mut BitString) -> Result<()> {
        let mut table = [0; MAX_TABLE_BYTES];
        let (mut mask, mut size) = (0u32, 1 + RANGES / 8);
        for (index, range) in self.letters.as_chunks::<RANGE>().0.iter().enumerate() {
            if *range != [0; RANGE] {
                mask |= 1 << index;
                for &[first, second] in range.as_chunks().0 {
                    table[size] = first << 4 | second;
                    size += 1;
                }
            }
        }
        table[0] = self.escape;
        table[1..][..RANGES / 8].copy_from_slice(&mask.to_le_bytes());
        output.push_bytes(&table[..size])
    }

    /// Reads a table, and advances `input`. The code is complete: every string of bits starts with
    /// a codeword.
    #[inline(never)]
    pub fn read(input: &mut &[u8]) -> Result<Self> {
        let [escape, mask @ ..] = take::<{ 1 + RANGES / 8 }>(input)?;
        let mask = u32::from_le_bytes(mask);
        let mut letters = [0; 256];
        for (index, range) in letters.as_chunks_mut::<RANGE>().0.iter_mut().enumerate() {
            if mask & 1 << index != 0 {
                let bytes = take::<{ RANGE / 2 }>(input)?;
                for (pair, byte) in range.as_chunks_mut().0.iter_mut().zip(bytes) {
                    *pair = [byte >> 4, byte & 15];
                }
            }
        }

        require(usize::from(escape) <= MAX_LENGTH, Error::Corrupt)?;
        let whole = 1u32 << MAX_LENGTH;
        let share = |length: u8| (whole >> length) % whole;
        let shares: u32 = letters.iter().map(|&length| share(length)).sum();
        require(shares + share(escape) == whole, Error::Corrupt)?;
        Ok(Self { letters, escape })
    }
}
