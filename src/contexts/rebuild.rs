//! Giving a context a new code: its entries are sorted by count, and get canonical codewords.

use super::group::{Group, MARKS, MAX_LENGTH, Position, SLOTS};
use crate::huffman::{CanonicalCode, Huffman, MAX_SYMBOLS};
use crate::memory::try_clone_fields;

/// The counts are halved if their mean is above about this.
const HALVING_MEAN: u32 = 16;

const MAX_GROUPS: usize = MAX_SYMBOLS.div_ceil(SLOTS);

/// A count in the high half, and in the low half the complement of its entry's index. So the larger
/// of two keys has the higher count, or else the earlier entry.
type Key = u32;

#[derive(Clone, Copy)]
pub(super) struct CodeBuilder {
    /// The entries as they were, by index.
    values: [[u8; SLOTS]; MAX_GROUPS],
    lengths: [[u8; SLOTS]; MAX_GROUPS],
    successors: [[u32; SLOTS]; MAX_GROUPS],
    keys: [[Key; SLOTS]; MAX_GROUPS],
    huffman: Huffman,
}

try_clone_fields!(CodeBuilder);

impl CodeBuilder {
    pub const BLANK: Self = Self {
        values: [[0; SLOTS]; MAX_GROUPS],
        lengths: [[0; SLOTS]; MAX_GROUPS],
        successors: [[0; SLOTS]; MAX_GROUPS],
        keys: [[0; SLOTS]; MAX_GROUPS],
        huffman: Huffman::BLANK,
    };

    /// `size` is the number of entries, with the escape. Returns the escape's new position.
    #[inline(always)]
    pub fn rebuild(&mut self, groups: &mut [Group], context: usize, size: usize) -> Position {
        let total = self.gather(groups, context, size);
        let keys = &mut self.keys.as_flattened_mut()[..size];
        sort_falling(keys);
        let new_lengths = self.huffman.lengths(keys.iter().map(|key| key >> 16), total);
        let halves = total > HALVING_MEAN * (size as u32 + 2);

        let (mut index, mut code) = (context, CanonicalCode::<MAX_LENGTH>::default());
        let mut escape = Position { group: context, slot: 0 };
        for (keys, new_lengths) in keys.chunks(SLOTS).zip(new_lengths.chunks(SLOTS)) {
            let group = &mut groups[index];
            for (slot, (&key, &length)) in keys.iter().zip(new_lengths).enumerate() {
                let old = usize::from(!key as u16);
                let mark = self.lengths.as_flattened()[old] & MARKS;
                code.skip(1, length.into());
                group.ends[slot] = code.covered as u16;
                group.lengths[slot] = length | mark;
                group.values[slot] = self.values.as_flattened()[old];
                group.successors[slot] = self.successors.as_flattened()[old];
                group.counts[slot] = (key >> 16) as u16;
                if mark == 0 {
                    escape = Position { group: index, slot };
                }
            }
            if halves {
                group.counts = group.counts.map(|count| count.div_ceil(2));
            }
            index = group.next as usize;
        }
        escape
    }

    /// Copies a context's entries, and returns the total of their counts.
    #[inline(always)]
    fn gather(&mut self, groups: &[Group], mut index: usize, size: usize) -> u32 {
        let mut totals = [0; SLOTS];
        for number in 0..size.div_ceil(SLOTS) {
            let group = &groups[index];
            self.values[number] = group.values;
            self.lengths[number] = group.lengths;
            self.successors[number] = group.successors;
            for (slot, count) in group.counts.map(u32::from).into_iter().enumerate() {
                self.keys[number][slot] =
                    count << 16 | u32::from(!((number * SLOTS + slot) as u16));
                totals[slot] += count;
            }
            index = group.next as usize;
        }
        totals.iter().sum()
    }
}

/// The keys are nearly in order already, which suits an insertion sort.
#[inline(always)]
fn sort_falling(keys: &mut [Key]) {
    for index in 1..keys.len() {
        let (key, mut place) = (keys[index], index);
        while place > 0 && keys[place - 1] < key {
            keys[place] = keys[place - 1];
            place -= 1;
        }
        keys[place] = key;
    }
}
