//! The memory of all the codes. Each is in one piece, and moves to the end when it outgrows its room.
//! When the memory is used up, the codes slide together over the gaps.
//!
//! A context of n entries never takes more than the format allows for its ⌈n / 8⌉ groups.

use alloc::vec::Vec;

use super::code::{Code, MAX_CAPACITY, MAX_WORDS, Words};
use super::rules::{GROUP_SIZE, MAX_LENGTH, Rules};
use crate::Result;
use crate::memory::{self, try_clone_fields};

/// A context goes by its index in the list of all.
#[derive(Clone, Copy)]
pub(super) struct Context {
    start: u32,
    /// The order in the low byte, and above it [`shorter`](Self::shorter).
    link: u32,
    /// This is 0 for a context that has only its escape. It has no code yet, and takes no bits.
    pub entries: u16,
    /// What is left to spend before the code is rebuilt.
    pub budget: i16,
    pub escape: u16,
    half_capacity: u8,
    lengths: u8,
}

impl Context {
    pub const fn new(shorter: usize, order: u8, budget: i16) -> Self {
        let link = (shorter as u32) << 8 | order as u32;
        Self { start: 0, link, entries: 0, budget, escape: 0, half_capacity: 0, lengths: 0 }
    }

    #[inline(always)]
    pub fn order(&self) -> u8 {
        self.link as u8
    }

    /// The same context without its oldest byte.
    #[inline(always)]
    pub fn shorter(&self) -> usize {
        self.link as usize >> 8
    }

    #[inline(always)]
    pub fn code(&self, order: usize) -> Code {
        let has_successors = order > 1;
        let lengths = if has_successors { usize::from(self.lengths % 32) } else { MAX_LENGTH + 1 };
        let capacity = 2 * usize::from(self.half_capacity);
        Code { lengths, capacity, entries: self.entries.into(), has_successors }
    }
}

/// Most contexts of a high order never get more entries than this.
pub(super) const FIRST_CAPACITY: usize = 4;

/// The words are cleared this many at a time, as they come into use.
const GROWTH: usize = 512;

/// In a code's first word, this marks a gap. The rest of the word is then its size.
const GAP: u16 = 0x8000;

pub(super) struct Heap {
    /// After the codes, there is always room for one more.
    words: Vec<u16>,
    used: usize,
    limit: usize,
    order: usize,
}

try_clone_fields!(Heap: words);

impl Heap {
    pub fn new(rules: &Rules) -> Result<Self> {
        // The contexts of order 1 are always there. Any others come out of their groups' memory.
        let group_size = GROUP_SIZE - if rules.order > 1 { size_of::<Context>() } else { 0 };
        let limit = rules.groups * group_size / 2 + MAX_WORDS;
        let mut words = memory::reserved(if rules.is_limited { limit } else { MAX_WORDS })?;
        words.resize(MAX_WORDS, 0);
        Ok(Self { words, used: 0, limit, order: rules.order })
    }

    pub fn clear(&mut self) {
        self.used = 0;
    }

    #[inline(always)]
    pub fn words(&self, context: &Context) -> &Words {
        let start = context.start as usize;
        self.words[start..start + MAX_WORDS].as_array().expect("its length")
    }

    #[inline(always)]
    pub fn words_mut(&mut self, context: &Context) -> &mut Words {
        let start = context.start as usize;
        self.words[start..start + MAX_WORDS].as_mut_array().expect("its length")
    }

    /// Just a code's own words, and the room after all the codes.
    #[inline(always)]
    pub fn with_spare_room(&mut self, context: &Context) -> (&mut [u16], &mut Words) {
        let size = context.code(self.order).size();
        let (codes, room) = self.words.split_at_mut(self.used);
        (
            &mut codes[context.start as usize..][..size],
            room.first_chunk_mut().expect("there is room"),
        )
    }

    /// Gives a context a new code, from the room after all the others.
    #[inline(always)]
    pub fn allocate(
        &mut self,
        contexts: &mut [Context],
        index: usize,
        capacity: usize,
    ) -> Result<()> {
        self.place_at_end(&mut contexts[index], index, capacity);
        self.keep_room(contexts)
    }

    /// Moves a full code to where it has room for more entries.
    #[inline(never)]
    pub fn enlarge(&mut self, contexts: &mut [Context], index: usize) -> Result<()> {
        const STEP: usize = 16;
        let (old, old_start) = (contexts[index].code(self.order), contexts[index].start as usize);
        let capacity = match old.capacity {
            small @ ..16 => 2 * small,
            large => MAX_CAPACITY.min(large + (1 << (large.ilog2() - 1))),
        };
        let (start, new) = (self.used, self.place_at_end(&mut contexts[index], index, capacity));
        // A list is copied in whole steps, and the next one overwrites what is too much.
        let marks = (self.words[start], self.words[start + new.lengths]);
        for (from, to, length) in [
            (0, 0, old.lengths),
            (old.last_entries(), new.last_entries(), old.lengths),
            (old.symbols(), new.symbols(), old.entries),
            (old.counts(), new.counts(), old.entries),
            (old.successors(), new.successors(), if old.has_successors { old.entries } else { 0 }),
        ] {
            for done in (0..length).step_by(STEP) {
                let source = old_start + from + done;
                self.words.copy_within(source..source + STEP, start + to + done);
            }
        }
        (self.words[start], self.words[start + new.lengths]) = marks;
        self.words[old_start] = GAP | old.size() as u16;
        self.keep_room(contexts)
    }

    #[inline(always)]
    fn place_at_end(&mut self, context: &mut Context, index: usize, capacity: usize) -> Code {
        // A code of n entries has no codeword longer than n − 1.
        context.lengths = capacity.min(MAX_LENGTH + 1) as u8;
        (context.start, context.half_capacity) = (self.used as u32, (capacity / 2) as u8);
        let (code, words) = (context.code(self.order), self.words_mut(context));
        // The code's two free words lead back to its context. The first also tells where the second is.
        (words[0], words[code.lengths]) = ((code.lengths << 8 | index >> 16) as u16, index as u16);
        self.used += code.size();
        code
    }

    #[inline(always)]
    fn keep_room(&mut self, contexts: &mut [Context]) -> Result<()> {
        if self.used + MAX_WORDS > self.words.len() { self.make_room(contexts) } else { Ok(()) }
    }

    #[cold]
    fn make_room(&mut self, contexts: &mut [Context]) -> Result<()> {
        if self.used + MAX_WORDS > self.limit {
            self.close_gaps(contexts);
        }
        if self.used + MAX_WORDS > self.words.len() {
            let length = self.limit.min(self.used + MAX_WORDS + GROWTH);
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
            let size = context.code(self.order).size();
            self.words.copy_within(from..from + size, to);
            context.start -= (from - to) as u32;
            (from, to) = (from + size, to + size);
        }
        self.used = to;
    }
}
