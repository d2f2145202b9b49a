//! The memory of all the codes. Each is in one piece, and moves to the end when it outgrows its room.
//! When the memory is used up, the codes slide together over the gaps.
//!
//! A context of n entries never takes more than the format allows for its ⌈n / 8⌉ groups.

use alloc::vec::Vec;

use super::code::{Code, OVERREAD};
use super::rules::{GROUP_SIZE, Rules};
use crate::Result;
use crate::huffman::MAX_SYMBOLS;
use crate::memory::{self, try_clone_fields};

/// A context goes by its index in the list of all.
#[derive(Clone, Copy)]
pub(super) struct Context {
    symbols: u32,
    /// The same context without its oldest byte.
    pub shorter: u32,
    /// This is 0 for a context that has only its escape. It has no code yet, and takes no bits.
    pub entries: u16,
    /// What is left to spend before the code is rebuilt.
    pub budget: i16,
    pub escape: u16,
    half_capacity: u8,
    pub order: u8,
}

impl Context {
    pub const fn new(shorter: usize, order: u8, budget: i16) -> Self {
        let shorter = shorter as u32;
        Self { symbols: 0, shorter, entries: 0, budget, escape: 0, half_capacity: 0, order }
    }

    #[inline(always)]
    pub fn code(&self) -> Code {
        let (symbols, entries) = (self.symbols as usize, self.entries.into());
        Code { symbols, capacity: 2 * usize::from(self.half_capacity), entries }
    }
}

const MAX_CAPACITY: usize = MAX_SYMBOLS.next_multiple_of(2);

/// No code takes more words.
const LARGEST_CODE: usize = 32 + 3 * MAX_CAPACITY;

/// The words are cleared this many at a time, as they come into use.
const GROWTH: usize = 512;

/// In a code's first word, this marks a gap. The rest of the word is then its size.
const GAP: u16 = 0x8000;

pub(super) struct Heap {
    /// After the codes, there is always room to read past the last, and to sort the largest.
    pub words: Vec<u16>,
    used: usize,
    spare: usize,
    limit: usize,
    /// The lists that a code has for each entry.
    lists: usize,
}

try_clone_fields!(Heap: words);

impl Heap {
    pub fn new(rules: &Rules, has_successors: bool) -> Result<Self> {
        // For a moment, a code that moves or is sorted needs its room twice.
        let limit = rules.groups * (GROUP_SIZE - size_of::<Context>()) / 2 + LARGEST_CODE;
        let mut words = memory::reserved(if rules.is_limited { limit } else { OVERREAD })?;
        words.resize(OVERREAD, 0);
        Ok(Self { words, used: 0, spare: OVERREAD, limit, lists: 2 + usize::from(has_successors) })
    }

    pub fn clear(&mut self) {
        self.used = 0;
    }

    /// The codes, and then the spare room.
    #[inline(always)]
    pub fn with_spare_room(&mut self) -> &mut [u16] {
        &mut self.words[..self.used + self.spare]
    }

    fn size_of(&self, code: Code) -> usize {
        2 * code.lengths() + self.lists * code.capacity
    }

    /// Gives a context's code room for more entries.
    #[inline(never)]
    pub fn enlarge(&mut self, contexts: &mut [Context], context: usize) -> Result<()> {
        let capacity = match contexts[context].code().capacity {
            // Most contexts of a high order never get a second symbol.
            0 if contexts[context].order > 1 => 2,
            0 => 8,
            small @ ..16 => 2 * small,
            large => MAX_CAPACITY.min(large + (1 << (large.ilog2() - 1))),
        };
        let mut new = Code { symbols: 0, capacity, entries: 0 };
        self.make_room(contexts, self.size_of(new))?;

        let old = contexts[context].code();
        new.symbols = self.used + 2 * new.lengths();
        self.used += self.size_of(new);
        if old.capacity > 0 {
            for (from, to, length) in [
                (old.last_codewords(), new.last_codewords(), old.lengths()),
                (old.last_entries(), new.last_entries(), old.lengths()),
                (old.symbols, new.symbols, old.entries),
                (old.counts(), new.counts(), old.entries),
                (old.successors(), new.successors(), (self.lists - 2) * old.entries),
            ] {
                self.words.copy_within(from..from + length, to);
            }
            self.words[old.last_codewords()] = GAP | self.size_of(old) as u16;
        }
        // The code's two free words lead back to its context. The first also tells where the second is.
        self.words[new.last_codewords()] = (new.lengths() << 8 | context >> 16) as u16;
        self.words[new.last_entries()] = context as u16;
        contexts[context].symbols = new.symbols as u32;
        contexts[context].half_capacity = (capacity / 2) as u8;
        self.spare = self.spare.max(self.lists * capacity);
        self.make_room(contexts, self.spare)
    }

    #[inline(always)]
    fn make_room(&mut self, contexts: &mut [Context], size: usize) -> Result<()> {
        if self.used + size > self.limit {
            self.close_gaps(contexts);
        }
        if self.used + size > self.words.len() {
            let length = self.limit.min(self.used + size + GROWTH);
            memory::reserve_within(&mut self.words, length, self.limit)?;
            self.words.resize(length, 0);
        }
        Ok(())
    }

    #[cold]
    fn close_gaps(&mut self, contexts: &mut [Context]) {
        let (mut from, mut to) = (0, 0);
        while from < self.used {
            let first = self.words[from];
            if first & GAP != 0 {
                from += usize::from(first - GAP);
                continue;
            }
            let [high_bits, lengths] = first.to_le_bytes().map(usize::from);
            let context = &mut contexts[high_bits << 16 | usize::from(self.words[from + lengths])];
            let size = self.size_of(context.code());
            self.words.copy_within(from..from + size, to);
            context.symbols -= (from - to) as u32;
            (from, to) = (from + size, to + size);
        }
        self.used = to;
    }
}
