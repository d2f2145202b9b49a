//! The canonical code, as a table for the encoder and one for the decoder.

use super::lengths::{ESCAPE, MAX_LENGTH, Ranking};
use crate::huffman::CanonicalCode;

const VECTOR: usize = 16;
const LOOKUP_SIZE: usize = (1 << MAX_LENGTH) + VECTOR;

/// A letter in the high byte, and in the low byte its codeword's length. The escape is all zero,
/// so a stream that reaches one stays there.
pub(super) type Entry = u16;

/// The bits at the top of a word, and their number in its low byte.
pub(super) type Codeword = u64;

fn codeword(bits: usize, length: usize) -> Codeword {
    (bits as u64) << (64 - length) | length as u64
}

/// Each side completes only its own table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Encoder,
    Decoder,
}

#[derive(Clone, Copy)]
pub(super) struct Code {
    /// For an uncounted letter, the escape's codeword and then the letter.
    pub codewords: [Codeword; 256],
    lengths: [u8; 256],
    /// By the next [`MAX_LENGTH`] bits of input.
    pub lookup: [Entry; LOOKUP_SIZE],
    pub escape_length: u32,
}

impl Code {
    /// Before anything is counted, the escape's codeword is empty: each letter is itself.
    pub fn plain() -> Self {
        Self {
            codewords: core::array::from_fn(|letter| codeword(letter, 8)),
            lengths: [8; 256],
            lookup: [0; LOOKUP_SIZE],
            escape_length: 0,
        }
    }

    /// The bits that this code spends on letters with these counts.
    #[inline(never)]
    pub fn cost(&self, counts: &[u16; 256]) -> u32 {
        counts
            .iter()
            .zip(&self.lengths)
            .map(|(&count, &length)| u32::from(count) * u32::from(length))
            .sum()
    }

    /// Returns the number of symbols.
    pub fn rebuild(&mut self, counts: &[u16; 256], escape_count: u16, side: Side) -> usize {
        let mut ranking = Ranking::new(counts, escape_count);
        let length_counts = ranking.length_counts();
        let mut symbols = ranking.symbols();
        let (mut escape_bits, mut escape_length) = (0, 0);
        let mut code = CanonicalCode::<{ MAX_LENGTH as u32 }>::default();
        for (length, count) in length_counts.into_iter().enumerate() {
            let (lighter, of_this_length) = symbols.split_at(symbols.len() - usize::from(count));
            symbols = lighter;
            for &symbol in of_this_length.iter().rev() {
                let letter = usize::from(symbol as u8);
                let first_slot = code.covered as usize;
                let bits = code.next_codeword(length as u32) as usize;
                let entry = if symbol == ESCAPE {
                    escape_bits = bits;
                    escape_length = length;
                    0
                } else {
                    self.codewords[letter] = codeword(bits, length);
                    self.lengths[letter] = length as u8;
                    symbol << 8 | length as u16
                };
                if side == Side::Decoder {
                    self.point_at(first_slot, 1 << (MAX_LENGTH - length), entry);
                }
            }
        }
        self.escape_length = escape_length as u32;
        for (length, &count) in self.lengths.iter_mut().zip(counts) {
            *length = if count == 0 { escape_length as u8 + 8 } else { *length };
        }
        if side == Side::Encoder {
            for (letter, (old, &count)) in self.codewords.iter_mut().zip(counts).enumerate() {
                let escaped = codeword(escape_bits << 8 | letter, escape_length + 8);
                *old = if count == 0 { escaped } else { *old };
            }
        }
        ranking.symbols().len()
    }

    /// Writes whole vectors. What goes too far is overwritten by the next symbol's entries.
    fn point_at(&mut self, slot: usize, count: usize, entry: Entry) {
        let entries = &mut self.lookup[slot..][..count.max(VECTOR)];
        entries.as_chunks_mut().0.fill([entry; VECTOR]);
    }
}
