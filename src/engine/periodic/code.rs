//! The canonical code, as a table for the encoder and one for the decoder.

use super::lengths::{ESCAPE, MAX_LENGTH, Ranking};

const LOOKUP_SIZE: usize = 1 << MAX_LENGTH;

/// A letter in the high byte, and in the low byte its codeword's length. The escape is all zero,
/// so a stream that reaches one stays there.
pub(super) type Entry = u16;

#[derive(Clone)]
pub(super) struct Code {
    /// Each letter's codeword; for an uncounted letter, the escape's and then the letter.
    pub bits: [u32; 256],
    pub lengths: [u8; 256],
    /// By the next [`MAX_LENGTH`] bits of input.
    pub lookup: [Entry; LOOKUP_SIZE],
    pub escape_length: u32,
}

impl Code {
    /// Before anything is counted, the escape's codeword is empty: each letter is itself.
    pub fn plain() -> Self {
        Self {
            bits: std::array::from_fn(|letter| letter as u32),
            lengths: [8; 256],
            lookup: [0; LOOKUP_SIZE],
            escape_length: 0,
        }
    }

    #[inline(always)]
    pub fn cost(&self, counts: &[u16; 256]) -> u32 {
        counts
            .iter()
            .zip(&self.lengths)
            .map(|(&count, &length)| u32::from(count) * u32::from(length))
            .sum()
    }

    /// Returns the number of symbols.
    #[inline(always)]
    pub fn rebuild<const DECODING: bool>(
        &mut self,
        counts: &[u16; 256],
        escape_count: u16,
    ) -> usize {
        let ranking = Ranking::new(counts, escape_count);
        let mut symbols = ranking.symbols();
        let mut escape_bits = 0;
        // Codewords count up from all zeros, heaviest symbol first.
        let mut slot = 0;
        for (length, count) in ranking.length_counts().into_iter().enumerate() {
            let unread = MAX_LENGTH - length;
            let these;
            (symbols, these) = symbols.split_at(symbols.len() - usize::from(count));
            for &symbol in these.iter().rev() {
                let bits = (slot >> unread) as u32;
                let entry = if symbol == ESCAPE {
                    (escape_bits, self.escape_length) = (bits, length as u32);
                    0
                } else {
                    self.bits[usize::from(symbol as u8)] = bits;
                    self.lengths[usize::from(symbol as u8)] = length as u8;
                    symbol << 8 | length as u16
                };
                if DECODING {
                    self.lookup[slot..][..1 << unread].fill(entry);
                }
                slot += 1 << unread;
            }
        }
        for (letter, &count) in counts.iter().enumerate() {
            let is_escaped = count == 0;
            self.bits[letter] =
                if is_escaped { escape_bits << 8 | letter as u32 } else { self.bits[letter] };
            self.lengths[letter] =
                if is_escaped { self.escape_length as u8 + 8 } else { self.lengths[letter] };
        }
        ranking.symbols().len()
    }
}
