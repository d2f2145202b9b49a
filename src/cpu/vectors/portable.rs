//! Vectors on any CPU, as eight words of eight bytes.

use super::{VECTOR_BYTES, Vector, VectorKernel, Vectors, ones_before};

#[derive(Clone, Copy)]
pub(in crate::cpu) struct Portable;

/// A 1 in each byte.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// How to bring the bytes that eight bits of a mask select to the low end of a word. Padding would take
/// a tenth of their table.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Moves {
    selected: u64,
    /// The bytes that move down by 1, then those that move by 2, and then by 4.
    by_step: [u64; 3],
    count: u32,
}

/// A byte moves by the number of zeros before it, one binary digit of that in each step.
static MOVES: [Moves; 256] = {
    let mut table = [Moves { selected: 0, by_step: [0; 3], count: 0 }; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, position) = (entry / 8, entry % 8);
        if bits >> position & 1 == 1 {
            table[bits].selected |= 0xFF << (8 * position);
            table[bits].count += 1;
            let distance = ones_before(!bits, position) as usize;
            let mut step = 0;
            while step < 3 {
                let position_now = position - distance % (1 << step);
                if distance >> step & 1 == 1 {
                    table[bits].by_step[step] |= 0xFF << (8 * position_now);
                }
                step += 1;
            }
        }
        entry += 1;
    }
    table
};

impl Moves {
    #[inline(always)]
    fn compress(&self, mut word: u64) -> u64 {
        word &= self.selected;
        for (step, bytes) in self.by_step.into_iter().enumerate() {
            let moving = word & bytes;
            word = (word ^ moving) | moving >> (8 << step);
        }
        word
    }

    /// The reverse of [`compress`](Self::compress).
    #[inline(always)]
    fn expand(&self, mut word: u64) -> u64 {
        for (step, bytes) in self.by_step.into_iter().enumerate().rev() {
            word ^= (word ^ word << (8 << step)) & bytes;
        }
        word & self.selected
    }
}

/// The moves for the zeros and for the ones in one byte of a mask.
#[inline(always)]
fn moves_for(mask: u64, index: usize) -> (&'static Moves, &'static Moves) {
    let bits = (mask >> (8 * index)) as u8;
    (&MOVES[usize::from(!bits)], &MOVES[usize::from(bits)])
}

impl Vectors for Portable {
    #[inline(always)]
    fn run<K: VectorKernel>(self, kernel: K) -> K::Output {
        kernel.baseline(self)
    }

    #[inline(always)]
    fn test_bit(self, bytes: &Vector, bit: u8) -> u64 {
        let mut mask = 0;
        for (index, &word) in bytes.as_chunks().0.iter().enumerate() {
            let bits = u64::from_le_bytes(word) >> bit & LOW_BITS;
            // The product has these eight bits side by side in its top byte.
            mask |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * index);
        }
        mask
    }

    #[inline(always)]
    fn shift_in(self, bytes: &Vector, mask: u64) -> Vector {
        let mut result = *bytes;
        for (index, word) in result.as_chunks_mut().0.iter_mut().enumerate() {
            let (_, ones) = moves_for(mask, index);
            *word = (u64::from_le_bytes(*word) << 1 | ones.selected & LOW_BITS).to_le_bytes();
        }
        result
    }

    #[inline(always)]
    fn look_up(self, indexes: &Vector, table: &[u8; 256], size: usize) -> Vector {
        if size == 1 {
            return [table[0]; VECTOR_BYTES];
        }
        core::array::from_fn(|index| table[usize::from(indexes[index])])
    }

    #[inline(always)]
    fn partition(self, mask: u64, bytes: &Vector, zeros: &mut Vector, ones: &mut Vector) {
        let (mut next_zero, mut next_one) = (0, 0);
        for (index, &word) in bytes.as_chunks().0.iter().enumerate() {
            let (word, (zero_moves, one_moves)) =
                (u64::from_le_bytes(word), moves_for(mask, index));
            zeros[next_zero..next_zero + 8]
                .copy_from_slice(&zero_moves.compress(word).to_le_bytes());
            ones[next_one..next_one + 8].copy_from_slice(&one_moves.compress(word).to_le_bytes());
            next_zero += zero_moves.count as usize;
            next_one += one_moves.count as usize;
        }
    }

    #[inline(always)]
    fn merge(self, mask: u64, zeros: &Vector, ones: &Vector) -> Vector {
        let word_at = |bytes: &Vector, start: usize| {
            u64::from_le_bytes(*bytes[start..].first_chunk().expect("at most 56"))
        };
        let (mut merged, mut next_zero, mut next_one) = ([0; VECTOR_BYTES], 0, 0);
        for (index, word) in merged.as_chunks_mut().0.iter_mut().enumerate() {
            let (zero_moves, one_moves) = moves_for(mask, index);
            let from_zeros = zero_moves.expand(word_at(zeros, next_zero));
            *word = (from_zeros | one_moves.expand(word_at(ones, next_one))).to_le_bytes();
            next_zero += zero_moves.count as usize;
            next_one += one_moves.count as usize;
        }
        merged
    }
}
