//! Building a context's code anew from its counts.

use super::rules::{HALVING_MEAN, MAX_LENGTH};
use crate::huffman::{Queues, least_weight, length_counts};

/// From this many entries on, a counting sort goes before the insertion sort.
const MIN_COUNTING_SORT: usize = 40;

/// The counting sort does not tell counts apart that are this high.
const BUCKETS: usize = 64;

/// Sorts the entries by count, and gives them Huffman's lengths. The lists are those of a
/// [`Context`](super::context::Context). `spare` has room for a copy of `by_entry`.
#[inline(always)]
pub(super) fn rebuild(
    by_length: &mut [u16],
    by_entry: &mut [u16],
    (entries, capacity): (usize, usize),
    spare: &mut [u16],
    queues: &mut Queues,
) {
    if entries >= MIN_COUNTING_SORT {
        let spare = &mut spare[..by_entry.len()];
        spare.copy_from_slice(by_entry);
        Entries::of(by_entry, entries, capacity)
            .sort_roughly(&Entries::of(spare, entries, capacity));
    }
    let mut sorted = Entries::of(by_entry, entries, capacity);
    let total = sorted.sort();

    let (least, halving) = (least_weight(total), total > HALVING_MEAN * (entries as u32 + 2));
    for (weight, count) in queues[..entries].iter_mut().rev().zip(sorted.counts) {
        *weight = least.max((*count).into());
        *count -= *count / 2 * u16::from(halving);
    }

    let (last_codewords, last_entries) = by_length.split_at_mut(by_length.len() / 2);
    let (mut codeword, mut entry) = (u16::MAX, u16::MAX);
    for (length, count) in (1..).zip(length_counts(queues, entries)) {
        codeword = codeword.wrapping_add(count << (MAX_LENGTH - length));
        entry = entry.wrapping_add(count);
        (last_codewords[length], last_entries[length]) = (codeword, entry);
    }
}

/// A code's entries, to be sorted by falling count. Those of equal count keep their order.
struct Entries<'a> {
    symbols: &'a mut [u16],
    counts: &'a mut [u16],
    /// Empty if there are none.
    successors: &'a mut [u16],
}

impl<'a> Entries<'a> {
    #[inline(always)]
    fn of(lists: &'a mut [u16], entries: usize, capacity: usize) -> Self {
        let (symbols, rest) = lists.split_at_mut(capacity);
        let (counts, successors) = rest.split_at_mut(capacity);
        Self { symbols: &mut symbols[..entries], counts: &mut counts[..entries], successors }
    }

    /// The entries are nearly in order already, which suits an insertion sort. Returns their total count.
    #[inline(always)]
    fn sort(&mut self) -> u32 {
        let Self { symbols, counts, successors } = self;
        let mut total = u32::from(counts[0]);
        for entry in 1..counts.len() {
            let (symbol, count, mut place) = (symbols[entry], counts[entry], entry);
            total += u32::from(count);
            if counts[entry - 1] >= count {
                continue;
            }
            let successor = successors.get(entry).copied();
            while place > 0 && counts[place - 1] < count {
                (symbols[place], counts[place]) = (symbols[place - 1], counts[place - 1]);
                if successor.is_some() {
                    successors[place] = successors[place - 1];
                }
                place -= 1;
            }
            (symbols[place], counts[place]) = (symbol, count);
            if let Some(successor) = successor {
                successors[place] = successor;
            }
        }
        total
    }

    /// In a large code, each use takes an entry past many of equal count. A counting sort of the low
    /// counts saves those moves.
    #[inline(always)]
    fn sort_roughly(&mut self, unsorted: &Entries<'_>) {
        let bucket = |count: u16| usize::from(count).min(BUCKETS - 1);
        let mut places = [0u32; BUCKETS];
        for &count in &*unsorted.counts {
            places[bucket(count)] += 1;
        }
        let mut higher = 0;
        for place in places.iter_mut().rev() {
            higher += core::mem::replace(place, higher);
        }
        for (entry, (&symbol, &count)) in unsorted.symbols.iter().zip(&*unsorted.counts).enumerate()
        {
            let place = places[bucket(count)] as usize;
            places[bucket(count)] += 1;
            (self.symbols[place], self.counts[place]) = (symbol, count);
            if let Some(&successor) = unsorted.successors.get(entry) {
                self.successors[place] = successor;
            }
        }
    }
}
