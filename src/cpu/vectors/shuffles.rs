//! Partitioning and merging for CPUs that can shuffle 16 bytes by a vector of indexes. The indexes
//! come from tables, by eight bits of the mask.

use super::{VECTOR_BYTES, Vector, ones_before};

pub(in crate::cpu) type Bytes = [u8; 16];

pub(in crate::cpu) trait Shuffles: Copy {
    /// The bytes at these indexes, which are below 16 or else negative. A negative one gives 0.
    fn shuffle(self, bytes: Bytes, indexes: Bytes) -> Bytes;

    /// Byte by byte, wrapping.
    fn add(self, left: Bytes, right: Bytes) -> Bytes;

    /// Byte by byte: `ones` at a positive index, or `zeros` at the complement of a negative one.
    fn shuffle_either(self, zeros: Bytes, ones: Bytes, indexes: Bytes) -> Bytes;
}

/// The positions of the ones in eight bits.
static POSITIONS: [[u8; 8]; 256] = {
    let mut positions = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, position) = (entry / 8, entry % 8);
        if bits >> position & 1 == 1 {
            positions[bits][ones_before(bits, position) as usize] = position as u8;
        }
        entry += 1;
    }
    positions
};

/// A merged byte's index is the number of ones before it or, for a zero, the complement of the
/// number of zeros before it. Both rise by 1 with each earlier one. So the indexes for 16 bits are
/// the sum of a part for the first eight and a part for the second.
static MERGES: [[Bytes; 256]; 2] = {
    let mut indexes = [[[0; 16]; 256]; 2];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, position) = (entry / 8, entry % 8);
        let (ones, is_one) = (ones_before(bits, position), bits >> position & 1 == 1);
        let zeros = position as u8 - ones;
        indexes[0][bits][position] = if is_one { ones } else { !zeros };
        indexes[0][bits][8 + position] = bits.count_ones() as u8;
        indexes[1][bits][8 + position] = if is_one { ones } else { !(zeros + 8) };
        entry += 1;
    }
    indexes
};

#[inline(always)]
fn widen(eight: [u8; 8]) -> Bytes {
    let mut bytes = [0; 16];
    bytes[..8].copy_from_slice(&eight);
    bytes
}

#[inline(always)]
pub(in crate::cpu) fn partition(
    cpu: impl Shuffles,
    mask: u64,
    bytes: &Vector,
    zeros: &mut Vector,
    ones: &mut Vector,
) {
    let mut ones_before = 0;
    for (step, &eight) in bytes.as_chunks().0.iter().enumerate() {
        let bits = (mask >> (8 * step)) as u8;
        let those_at = |bits: u8| cpu.shuffle(widen(eight), widen(POSITIONS[usize::from(bits)]));
        zeros[8 * step - ones_before..][..8].copy_from_slice(&those_at(!bits)[..8]);
        ones[ones_before..][..8].copy_from_slice(&those_at(bits)[..8]);
        ones_before += bits.count_ones() as usize;
    }
}

#[inline(always)]
pub(in crate::cpu) fn merge(
    cpu: impl Shuffles,
    mask: u64,
    zeros: &Vector,
    ones: &Vector,
) -> Vector {
    let bytes_at =
        |bytes: &Vector, start: usize| *bytes[start..].first_chunk().expect("at most 48");
    let (mut merged, mut ones_before) = ([0; VECTOR_BYTES], 0);
    for (step, bytes) in merged.as_chunks_mut().0.iter_mut().enumerate() {
        let bits = (mask >> (16 * step)) as u16;
        let [first, second] = bits.to_le_bytes();
        let indexes = cpu.add(MERGES[0][usize::from(first)], MERGES[1][usize::from(second)]);
        let (zeros, ones) = (bytes_at(zeros, 16 * step - ones_before), bytes_at(ones, ones_before));
        *bytes = cpu.shuffle_either(zeros, ones, indexes);
        ones_before += bits.count_ones() as usize;
    }
    merged
}
