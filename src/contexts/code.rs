//! One context's Huffman code.
//!
//! Its entries lie in the order of their codewords, and a later codeword is never shorter. So the code
//! is canonical, and no codeword is stored. It is enough to know, for each length, the last entry and the
//! last codeword that have at most that length. One vector comparison with either list gives the length,
//! and a subtraction then leads from an entry to its codeword or back.

use super::rules::{ESCAPE_STEP, FIRST_ESCAPE_COUNT, HALVING_MEAN, MAX_LENGTH, SYMBOL_STEP};
use crate::bits::BitReader;
use crate::cpu::search::{SYMBOLS_AT_ONCE, find_masked, first_at_least};
use crate::huffman::{MAX_SYMBOLS, Queues, least_weight, length_counts};

/// A byte, a repeat, or the escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Symbol(u16);

impl Symbol {
    pub const ESCAPE: Self = Self(384);
    const BITS: u32 = 9;

    #[inline(always)]
    pub fn byte(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    pub fn repeat(number: u8) -> Self {
        Self(256 + u16::from(number))
    }

    #[inline(always)]
    pub fn is_byte(self) -> bool {
        self.0 < 256
    }

    /// The byte, or the repeat's number.
    #[inline(always)]
    pub fn value(self) -> u8 {
        self.0 as u8
    }
}

/// Codewords are compared with ones appended up to [`MAX_LENGTH`] bits. A code's last is then this.
const LAST_CODEWORD: u16 = (1 << MAX_LENGTH) - 1;

pub(super) const MAX_CAPACITY: usize = MAX_SYMBOLS.next_multiple_of(2);

/// No code takes more words.
pub(super) const MAX_WORDS: usize = 2 * (MAX_LENGTH + 1) + 3 * MAX_CAPACITY.next_multiple_of(16);

/// The words from a code's start on. With a fixed size, few indexes need a bounds check.
pub(super) type Words = [u16; MAX_WORDS];

/// Where the first list starts.
const LAST_CODEWORDS: usize = 0;

/// From this many entries on, a counting sort goes before the insertion sort.
const MIN_COUNTING_SORT: usize = 40;

/// The counting sort does not tell counts apart that are this high.
const BUCKETS: usize = 64;

/// The shape of a code. Its [`Words`] hold these lists, one after another:
///
/// | list | its size | what it has |
/// |---|---|---|
/// | last codewords | `lengths` | by length |
/// | last entries | `lengths` | by length, or −1 if no codeword is that short |
/// | symbols | `capacity` | each with its successor's high bits above it |
/// | counts | `capacity` | |
/// | successors | `capacity`, or none | their low 16 bits |
///
/// No codeword has the length 0, so the first word of the first two lists is free for other uses.
#[derive(Clone, Copy)]
pub(super) struct Code {
    pub lengths: usize,
    pub capacity: usize,
    pub entries: usize,
    pub has_successors: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Codeword {
    pub bits: u64,
    pub length: u32,
}

#[inline(always)]
fn vector<const N: usize>(words: &Words, start: usize) -> &[u16; N] {
    words[start..start + N].as_array().expect("its length")
}

/// The first length at which a list reaches `value`. What follows the longest length does not matter.
#[inline(always)]
fn first_length(words: &Words, list: usize, value: u16) -> usize {
    1 + first_at_least(vector(words, list + 1), value)
}

impl Code {
    #[inline(always)]
    pub fn last_entries(self) -> usize {
        self.lengths
    }

    #[inline(always)]
    pub fn symbols(self) -> usize {
        2 * self.lengths
    }

    #[inline(always)]
    pub fn counts(self) -> usize {
        self.symbols() + self.capacity
    }

    #[inline(always)]
    pub fn successors(self) -> usize {
        self.symbols() + 2 * self.capacity
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.successors() + if self.has_successors { self.capacity } else { 0 }
    }

    /// The bits of a word that are its symbol.
    #[inline(always)]
    fn symbol_mask(self) -> u16 {
        if self.has_successors { (1 << Symbol::BITS) - 1 } else { u16::MAX }
    }

    #[inline(always)]
    pub fn successor(self, words: &Words, entry: usize) -> usize {
        let high_bits = usize::from(words[self.symbols() + entry] >> Symbol::BITS);
        high_bits << 16 | usize::from(words[self.successors() + entry])
    }

    #[inline(always)]
    pub fn find(self, words: &Words, symbol: Symbol) -> Option<usize> {
        let find_from = |first: usize| {
            let symbols = vector(words, self.symbols() + first);
            Some(first + find_masked(symbols, self.symbol_mask(), symbol.0)?)
        };
        let (mut found, mut first) = (find_from(0), SYMBOLS_AT_ONCE);
        while found.is_none() && first < self.entries.min(MAX_CAPACITY) {
            found = find_from(first);
            first += SYMBOLS_AT_ONCE;
        }
        found.filter(|&entry| entry < self.entries)
    }

    #[inline(always)]
    pub fn codeword(self, words: &Words, entry: usize) -> Codeword {
        let length = first_length(words, self.last_entries(), entry as u16);
        let entries_after = usize::from(words[self.last_entries() + length]) - entry;
        let last = usize::from(words[LAST_CODEWORDS + length]) >> (MAX_LENGTH - length);
        Codeword { bits: (last - entries_after) as u64, length: length as u32 }
    }

    /// Reads a codeword. Unless it is the escape, this returns its symbol, its entry and its length.
    #[inline(always)]
    pub fn take_codeword(
        self,
        words: &Words,
        reader: &mut BitReader<'_>,
    ) -> Option<(Symbol, usize, u32)> {
        if self.entries == 0 {
            return None;
        }
        let bits = (reader.peek_near_end() >> (64 - MAX_LENGTH)) as u16;
        let length = first_length(words, LAST_CODEWORDS, bits);
        let distance = usize::from(words[LAST_CODEWORDS + length] - bits);
        let entries_after = distance >> (MAX_LENGTH - length);
        let entry = usize::from(words[self.last_entries() + length]) - entries_after;
        // The remainder changes nothing, but saves bounds checks.
        let entry = entry % MAX_CAPACITY.next_power_of_two();
        let symbol = Symbol(words[self.symbols() + entry] & self.symbol_mask());
        reader.position += length;
        (symbol != Symbol::ESCAPE).then_some((symbol, entry, length as u32))
    }

    /// Writes a new code: the escape, which has been sent once, and a first symbol.
    #[inline(always)]
    pub fn start(self, words: &mut Words, symbol: Symbol, successor: usize) {
        words[self.symbols()] = Symbol::ESCAPE.0;
        words[self.counts()] = FIRST_ESCAPE_COUNT + ESCAPE_STEP;
        self.put_last(words, 1, 1, symbol, successor);
    }

    /// Gives a new last entry half of the code's last codeword, and returns the length of the halves.
    #[inline(always)]
    pub fn append(self, words: &mut Words, symbol: Symbol, successor: usize) -> usize {
        let length = first_length(words, LAST_CODEWORDS, LAST_CODEWORD);
        words[LAST_CODEWORDS + length] = LAST_CODEWORD - (1 << (MAX_LENGTH - length));
        words[self.last_entries() + length] = self.entries as u16 - 2;
        self.put_last(words, self.entries, length + 1, symbol, successor);
        length + 1
    }

    #[inline(always)]
    fn put_last(
        self,
        words: &mut Words,
        entry: usize,
        length: usize,
        symbol: Symbol,
        successor: usize,
    ) {
        words[LAST_CODEWORDS + length] = LAST_CODEWORD;
        words[self.last_entries() + length] = entry as u16;
        words[self.symbols() + entry] = symbol.0 | ((successor >> 16) as u16) << Symbol::BITS;
        words[self.counts() + entry] = SYMBOL_STEP;
        if self.has_successors {
            words[self.successors() + entry] = successor as u16;
        }
    }

    /// Sorts the entries by count, and gives them Huffman's lengths. `words` are just the code's.
    #[inline(always)]
    pub fn rebuild(self, words: &mut [u16], spare: &mut Words, queues: &mut Queues) {
        let entries = self.entries;
        let (by_length, by_entry) = words.split_at_mut(2 * self.lengths);
        if entries >= MIN_COUNTING_SORT {
            let spare = &mut spare[..by_entry.len()];
            spare.copy_from_slice(by_entry);
            Entries::of(by_entry, self).sort_roughly(&Entries::of(spare, self));
        }
        let mut sorted = Entries::of(by_entry, self);
        let total = sorted.sort();

        let (least, halving) = (least_weight(total), total > HALVING_MEAN * (entries as u32 + 2));
        for (weight, count) in queues[..entries].iter_mut().rev().zip(sorted.counts) {
            *weight = least.max((*count).into());
            *count -= *count / 2 * u16::from(halving);
        }

        let (last_codewords, last_entries) = by_length.split_at_mut(self.lengths);
        let (mut codeword, mut entry) = (u16::MAX, u16::MAX);
        for (length, count) in (1..).zip(length_counts(queues, entries)) {
            codeword = codeword.wrapping_add(count << (MAX_LENGTH - length));
            entry = entry.wrapping_add(count);
            (last_codewords[length], last_entries[length]) = (codeword, entry);
        }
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
    fn of(lists: &'a mut [u16], code: Code) -> Self {
        let (symbols, rest) = lists.split_at_mut(code.capacity);
        let (counts, successors) = rest.split_at_mut(code.capacity);
        Self {
            symbols: &mut symbols[..code.entries],
            counts: &mut counts[..code.entries],
            successors,
        }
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
