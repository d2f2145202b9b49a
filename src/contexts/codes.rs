//! The codes of all the contexts, and how they learn.

use alloc::vec::Vec;

use super::group::{
    Context, Group, MAX_LENGTH, Position, SLOTS, Symbol, find_codeword, find_symbol,
};
use super::rebuild::CodeBuilder;
use super::sizes::Sizes;
use crate::Result;
use crate::bits::{BitReader, BitWriter};
use crate::memory::{self, Boxed, try_clone_fields};
use crate::method::{ContextParameters, MAX_ORDER};

/// The context of order 0.
pub(super) const ROOT: usize = 0;

/// More than one symbol can add: a group to each of four contexts, and three new contexts.
const GROUPS_PER_SYMBOL: usize = 8;

/// What each use adds to the count of a symbol, and of the escape.
const SYMBOL_STEP: u16 = 3;
const ESCAPE_STEP: u16 = 2;
const FIRST_ESCAPE_COUNT: u16 = 1;

/// Each use of a context takes something from its budget, and the code is rebuilt when that is
/// spent. Long codewords and new symbols cost most, since a rebuild can shorten those.
const FIRST_BUDGET: i16 = 150;

/// A count rises by at most three times this between two halvings, and so always fits 16 bits.
const MAX_BUDGET: usize = 10_000;
const COST_PER_EXTRA_BIT: i16 = 12;
const COST_OF_NEW_SYMBOL: i16 = 64;

pub(super) struct Codes {
    pub groups: Vec<Group>,
    builder: Boxed<CodeBuilder>,
    budget_per_entry: usize,
    max_groups: usize,
    /// By byte: the context of order 1, or [`ROOT`] if there is none. It saves a search of the root.
    after_byte: Boxed<[u32; 256]>,
}

try_clone_fields!(Codes: groups, builder, after_byte);

impl Codes {
    pub fn new(parameters: ContextParameters, sizes: Sizes) -> Result<Self> {
        let capacity = if sizes.is_limited { sizes.groups } else { 4 * GROUPS_PER_SYMBOL };
        let mut codes = Self {
            groups: memory::reserved(capacity)?,
            max_groups: sizes.groups,
            after_byte: Boxed::new(|| [ROOT as u32; 256])?,

            builder: Boxed::new(|| CodeBuilder::BLANK)?,
            // The highest order is chosen for size, and the others for speed.
            budget_per_entry: match parameters {
                ContextParameters { order: MAX_ORDER, .. } => 20,
                ContextParameters { order: 0 | 1, repeats: true, .. } => 200,
                _ => 32,
            },
        };
        codes.clear();
        Ok(codes)
    }

    /// Leaves only an empty root.
    pub fn clear(&mut self) {
        self.groups.clear();
        self.after_byte.fill(ROOT as u32);
        self.add_context(ROOT);
    }

    pub fn is_full(&self) -> bool {
        self.groups.len() > self.max_groups - GROUPS_PER_SYMBOL
    }

    /// Must come before the contexts and entries of one symbol are added.
    #[inline(always)]
    pub fn make_room(&mut self) -> Result<()> {
        memory::reserve(&mut self.groups, GROUPS_PER_SYMBOL)
    }

    #[inline(always)]
    pub fn context(&self, context: usize) -> Context {
        self.groups[context].context
    }

    /// The context that follows a byte.
    #[inline(always)]
    pub fn successor(&self, entry: Position) -> usize {
        self.groups[entry.group].successors[entry.slot] as usize
    }

    /// After an escape from `context`, the next shorter one that has other symbols. A shorter context
    /// has all the symbols of a longer one, so one of the same size cannot help, and costs no bits.
    /// `note_miss` is called for each context that is left behind.
    #[inline(always)]
    pub fn next_to_try(
        &self,
        mut context: usize,
        mut note_miss: impl FnMut(usize),
    ) -> Option<usize> {
        let size = self.context(context).size;
        loop {
            note_miss(context);
            if context == ROOT {
                return None;
            }
            context = self.context(context).shorter as usize;
            if self.context(context).size > size {
                return Some(context);
            }
        }
    }

    /// The longest context that these bytes end with, and its order.
    #[inline(always)]
    pub fn longest_context(&self, bytes: &[u8]) -> (usize, usize) {
        'suffixes: for start in 0..bytes.len() {
            let mut context = self.after_byte[usize::from(bytes[start])] as usize;
            if context == ROOT {
                continue;
            }
            for &byte in &bytes[start + 1..] {
                let Some(entry) = find_symbol(&self.groups, context, Symbol::byte(byte)) else {
                    continue 'suffixes;
                };
                context = self.successor(entry);
            }
            return (context, bytes.len() - start);
        }
        (ROOT, 0)
    }

    #[inline(always)]
    pub fn put_codeword(&self, entry: Position, writer: &mut BitWriter<'_>) {
        let group = &self.groups[entry.group];
        writer.put(group.codeword(entry.slot), group.length(entry.slot));
    }

    /// Reads one codeword. Returns its entry, and its symbol unless it is the escape.
    #[inline(always)]
    pub fn take_codeword(
        &self,
        context: usize,
        reader: &mut BitReader<'_>,
    ) -> (Position, Option<Symbol>) {
        let entry = find_codeword(&self.groups, context, reader.peek());
        let group = &self.groups[entry.group];
        reader.position += group.length(entry.slot) as usize;
        (entry, group.symbol(entry.slot))
    }

    /// Counts a symbol that this context has coded, and returns the context that follows a byte.
    #[inline(always)]
    pub fn count(&mut self, context: usize, entry: Position) -> usize {
        let group = &mut self.groups[entry.group];
        group.counts[entry.slot] += SYMBOL_STEP;
        let successor = group.successors[entry.slot] as usize;
        let extra_bits = group.length(entry.slot) as i16 - 1;
        if spend(&mut self.groups[context], 1 + extra_bits * COST_PER_EXTRA_BIT) {
            self.rebuild(context);
        }
        successor
    }

    /// A new context has only its escape, whose codeword is empty.
    #[inline(always)]
    pub fn add_context(&mut self, shorter: usize) -> usize {
        let index = self.groups.len();
        let mut group = Group::VACANT;
        group.counts[0] = FIRST_ESCAPE_COUNT;
        group.context.shorter = shorter as u32;
        group.context.budget = FIRST_BUDGET;
        group.context.set_escape(Position { group: index, slot: 0 });
        self.groups.push(group);
        index
    }

    /// Gives a new symbol half of the code's last codeword, and counts the escape.
    #[inline(always)]
    pub fn add_symbol(&mut self, context: usize, symbol: Symbol, successor: usize) {
        let (escape, size) = (self.context(context).escape(), self.context(context).size);
        self.groups[escape.group].counts[escape.slot] += ESCAPE_STEP;
        self.groups[context].context.size += 1;
        if context == ROOT && symbol.is_byte() {
            self.after_byte[usize::from(symbol.value)] = successor as u32;
        }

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
        self.groups[group].set_last(
            (last_slot + 1) % SLOTS,
            symbol,
            length,
            SYMBOL_STEP,
            successor,
        );

        if spend(&mut self.groups[context], COST_OF_NEW_SYMBOL) || length == MAX_LENGTH {
            self.rebuild(context);
        }
    }

    /// Brings every code up to date with its counts.
    pub fn rebuild_all(&mut self) {
        for context in 0..self.groups.len() {
            // A context's later groups have a size of 0.
            if self.context(context).size > 0 {
                self.rebuild(context);
            }
        }
    }

    #[inline(never)]
    fn rebuild(&mut self, context: usize) {
        let size = usize::from(self.context(context).size) + 1;
        let escape = self.builder.rebuild(&mut self.groups, context, size);
        let context = &mut self.groups[context].context;
        context.set_escape(escape);
        context.budget = MAX_BUDGET.min(size * (self.budget_per_entry + size / 4)) as i16;
    }
}

/// Returns whether the context's budget is used up.
#[inline(always)]
fn spend(first_group: &mut Group, cost: i16) -> bool {
    first_group.context.budget -= cost;
    first_group.context.budget <= 0
}
