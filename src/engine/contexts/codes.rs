//! The codes of all the contexts, and how they learn.

use alloc::vec::Vec;

use super::group::{CODE_SPACE, Context, Entry, Group, MAX_LENGTH, Position, SLOTS};
use crate::Result;
use crate::huffman::{Huffman, MAX_SYMBOLS};
use crate::memory::{self, Boxed, try_clone_fields};

/// The context of order 0.
pub(super) const ROOT: usize = 0;

/// These take 24 MiB.
const MAX_GROUPS: usize = 1 << 18;
/// More than one byte can add: a group to each of four contexts, and three new contexts.
const GROUPS_PER_BYTE: usize = 8;

/// What each use adds to the count of a byte, and of the escape.
const BYTE_STEP: u16 = 3;
const ESCAPE_STEP: u16 = 2;
const FIRST_ESCAPE_COUNT: u16 = 1;

/// Each use of a context takes something from its budget, and the code is rebuilt when that is
/// spent. Long codewords and new bytes cost most, since a rebuild can shorten those.
const FIRST_BUDGET: i16 = 150;
const BUDGET_PER_ENTRY: i16 = 20;
const COST_PER_EXTRA_BIT: i16 = 12;
const COST_OF_NEW_BYTE: i16 = 64;

/// A rebuild halves the counts if their mean is above about this.
const HALVING_MEAN: u32 = 16;

pub(super) struct Codes {
    pub groups: Vec<Group>,
    scratch: Boxed<Scratch>,
}

#[derive(Clone, Copy)]
struct Scratch {
    entries: [Entry; MAX_SYMBOLS],
    huffman: Huffman,
}

try_clone_fields!(Scratch);
try_clone_fields!(Codes: groups, scratch);

impl Codes {
    pub fn new() -> Result<Self> {
        let blank =
            || Scratch { entries: [Entry::default(); MAX_SYMBOLS], huffman: Huffman::BLANK };
        let mut codes =
            Self { groups: memory::reserved(4 * GROUPS_PER_BYTE)?, scratch: Boxed::new(blank)? };
        codes.clear();
        Ok(codes)
    }

    /// Leaves only an empty root.
    pub fn clear(&mut self) {
        self.groups.clear();
        self.add_context(ROOT);
    }

    pub fn is_full(&self) -> bool {
        self.groups.len() > MAX_GROUPS - GROUPS_PER_BYTE
    }

    /// Must come before the contexts and entries of one byte are added.
    #[inline(always)]
    pub fn make_room(&mut self) -> Result<()> {
        memory::reserve(&mut self.groups, GROUPS_PER_BYTE)
    }

    #[inline(always)]
    pub fn context(&self, context: usize) -> Context {
        self.groups[context].context
    }

    #[inline(always)]
    pub fn find_byte(&self, context: usize, byte: u8) -> Option<Position> {
        let mut group = context;
        loop {
            if let Some(slot) = self.groups[group].find_byte(byte) {
                return Some(Position::new(group, slot));
            }
            group = self.groups[group].next as usize;
            if group == 0 {
                return None;
            }
        }
    }

    /// The entry whose codeword is at the top of `window`.
    #[inline(always)]
    pub fn find_codeword(&self, context: usize, window: u64) -> Position {
        let mut group = context;
        loop {
            if let Some(slot) =
                self.groups[group].find_codeword((window >> (64 - MAX_LENGTH)) as u16)
            {
                return Position::new(group, slot);
            }
            group = self.groups[group].next as usize;
        }
    }

    /// Counts a byte that this context has coded, and returns the context that follows it.
    #[inline(always)]
    pub fn count(&mut self, context: usize, entry: Position) -> usize {
        let group = &mut self.groups[entry.group()];
        group.counts[entry.slot()] += BYTE_STEP;
        let successor = group.successors[entry.slot()] as usize;
        let extra_bits = group.length(entry.slot()) as i16 - 1;
        self.spend(context, 1 + extra_bits * COST_PER_EXTRA_BIT);
        successor
    }

    /// A new context has only its escape, whose codeword is empty.
    #[inline(always)]
    pub fn add_context(&mut self, shorter: usize) -> usize {
        let index = self.groups.len();
        let mut group = Group::VACANT;
        group.counts[0] = FIRST_ESCAPE_COUNT;
        group.context = Context {
            shorter: shorter as u32,
            escape: Position::new(index, 0),
            size: 0,
            budget: FIRST_BUDGET,
        };
        self.groups.push(group);
        index
    }

    /// Gives a new byte half of the code's last codeword, and counts the escape.
    #[inline(always)]
    pub fn add_byte(&mut self, context: usize, byte: u8, successor: usize) {
        let Context { escape, size, .. } = self.context(context);
        self.groups[escape.group()].counts[escape.slot()] += ESCAPE_STEP;
        self.groups[context].context.size += 1;

        let mut group = context;
        while self.groups[group].next != 0 {
            group = self.groups[group].next as usize;
        }
        let last_slot = usize::from(size) % SLOTS;
        let length = self.groups[group].lengthen_last(last_slot);
        if last_slot == SLOTS - 1 {
            self.groups[group].next = self.groups.len() as u32;
            group = self.groups.len();
            self.groups.push(Group::VACANT);
        }
        let entry = Entry { successor: successor as u32, count: BYTE_STEP, byte, is_byte: true };
        self.groups[group].set((last_slot + 1) % SLOTS, entry, length, CODE_SPACE);

        if length == MAX_LENGTH {
            self.rebuild(context);
        } else {
            self.spend(context, COST_OF_NEW_BYTE);
        }
    }

    #[inline(always)]
    fn spend(&mut self, context: usize, cost: i16) {
        let budget = &mut self.groups[context].context.budget;
        *budget -= cost;
        if *budget <= 0 {
            self.rebuild(context);
        }
    }

    /// Sorts a context's entries by count, and gives them a canonical Huffman code.
    #[inline(never)]
    fn rebuild(&mut self, context: usize) {
        let size = usize::from(self.context(context).size) + 1;
        let Scratch { entries, huffman } = &mut *self.scratch;
        let entries = &mut entries[..size];
        let total = gather_sorted(&self.groups, context, entries);
        let lengths = huffman.lengths(entries.iter().map(|entry| entry.count.into()), total);
        let halves = total > HALVING_MEAN * (size as u32 + 2);

        let (mut index, mut end) = (context, 0);
        let mut escape = Position::default();
        for (entries, lengths) in entries.chunks(SLOTS).zip(lengths.chunks(SLOTS)) {
            let group = &mut self.groups[index];
            for (slot, (&entry, &length)) in entries.iter().zip(lengths).enumerate() {
                end += CODE_SPACE >> length;
                let count = if halves { entry.count.div_ceil(2) } else { entry.count };
                group.set(slot, Entry { count, ..entry }, length.into(), end);
                if !entry.is_byte {
                    escape = Position::new(index, slot);
                }
            }
            index = group.next as usize;
        }
        let context = &mut self.groups[context].context;
        context.escape = escape;
        context.budget = BUDGET_PER_ENTRY * size as i16;
    }
}

/// Copies a context's entries, the highest count first, and returns their total. They are nearly
/// in order already, which suits an insertion sort.
#[inline(always)]
fn gather_sorted(groups: &[Group], context: usize, entries: &mut [Entry]) -> u32 {
    let (mut group, mut total) = (&groups[context], 0);
    for index in 0..entries.len() {
        if index > 0 && index.is_multiple_of(SLOTS) {
            group = &groups[group.next as usize];
        }
        let entry = group.entry(index % SLOTS);
        total += u32::from(entry.count);
        let mut place = index;
        while place > 0 && entries[place - 1].count < entry.count {
            entries[place] = entries[place - 1];
            place -= 1;
        }
        entries[place] = entry;
    }
    total
}
