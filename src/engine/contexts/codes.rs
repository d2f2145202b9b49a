//! The codes of all the contexts, and how they learn.

use alloc::vec::Vec;

use super::group::{Context, Group, MAX_LENGTH, Position, SLOTS};
use super::rebuild::CodeBuilder;
use crate::Result;
use crate::memory::{self, Boxed, try_clone_fields};
use crate::options::MAX_ORDER;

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

/// A count rises by at most three times this between two halvings, and so always fits 16 bits.
const MAX_BUDGET: usize = 10_000;
const COST_PER_EXTRA_BIT: i16 = 12;
const COST_OF_NEW_BYTE: i16 = 64;

pub(super) struct Codes {
    pub groups: Vec<Group>,
    builder: Boxed<CodeBuilder>,
    budget_per_entry: usize,
}

try_clone_fields!(Codes: groups, builder);

impl Codes {
    pub fn new(order: u32) -> Result<Self> {
        let mut codes = Self {
            groups: memory::reserved(4 * GROUPS_PER_BYTE)?,
            builder: Boxed::new(|| CodeBuilder::BLANK)?,
            // The highest order is chosen for size, and the others for speed.
            budget_per_entry: if order == MAX_ORDER { 20 } else { 32 },
        };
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

    /// Counts a byte that this context has coded, and returns the context that follows it.
    #[inline(always)]
    pub fn count(&mut self, context: usize, entry: Position) -> usize {
        let group = &mut self.groups[entry.group];
        group.counts[entry.slot] += BYTE_STEP;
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

    /// Gives a new byte half of the code's last codeword, and counts the escape.
    #[inline(always)]
    pub fn add_byte(&mut self, context: usize, byte: u8, successor: usize) {
        let (escape, size) = (self.context(context).escape(), self.context(context).size);
        self.groups[escape.group].counts[escape.slot] += ESCAPE_STEP;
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
        self.groups[group].set_last((last_slot + 1) % SLOTS, byte, length, BYTE_STEP, successor);

        if spend(&mut self.groups[context], COST_OF_NEW_BYTE) || length == MAX_LENGTH {
            self.rebuild(context);
        }
    }

    #[inline(never)]
    pub fn rebuild(&mut self, context: usize) {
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
