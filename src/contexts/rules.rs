//! The constants of the format. docs/contexts.md specifies each, and a change to any would make old
//! data unreadable. The other constants in this folder are tuning, or belong to the layout in memory.

use crate::block::block_size;
use crate::method::{ContextParameters, MAX_ORDER};

/// No codeword is longer.
pub(super) const MAX_LENGTH: usize = 15;

/// What each use adds to the count of a symbol, and of the escape.
pub(super) const SYMBOL_STEP: u16 = 3;
pub(super) const ESCAPE_STEP: u16 = 2;
pub(super) const FIRST_ESCAPE_COUNT: u16 = 1;

/// A rebuild halves the counts if their mean is above about this.
pub(super) const HALVING_MEAN: u32 = 16;

/// Each use of a context takes something from its budget, and the code is rebuilt when that is
/// spent. Long codewords and new symbols cost most, since a rebuild can shorten those.
pub(super) const FIRST_BUDGET: i16 = 150;
pub(super) const COST_PER_EXTRA_BIT: i16 = 12;
pub(super) const COST_OF_NEW_SYMBOL: i16 = 64;

/// A count rises by at most three times this between two halvings, and so always fits 16 bits.
const MAX_BUDGET: usize = 10_000;

pub(super) const MIN_REPEAT: usize = 4;
pub(super) const REPEAT_LENGTHS: usize = 64;
pub(super) const MAX_REPEAT: usize = MIN_REPEAT + REPEAT_LENGTHS - 1;

/// A repeat's number takes this many bits: one for its distance, and the rest for its length.
pub(super) const REPEAT_BITS: u32 = 1 + REPEAT_LENGTHS.ilog2();

/// The hash of three bytes is the top of their product with this.
pub(super) const HASH_FACTOR: u32 = 0x9E37_79B1;
pub(super) const HASH_BITS: u32 = 14;

pub(crate) const MAX_WINDOW: usize = 1 << 20;

/// The contexts' memory is counted in groups of entries, however it is really used.
pub(super) const ENTRIES_PER_GROUP: usize = 8;
pub(super) const GROUP_SIZE: usize = 96;
const MAX_GROUPS: usize = 1 << 18;

/// The contexts are forgotten when fewer groups than this are left.
pub(super) const SPARE_GROUPS: usize = 8;

/// What a limit sets aside for the handle, for rebuilding a code, and for the slack of the buffers.
pub(super) const FIXED_MEMORY: usize = 12 << 10;

/// A block that is not one of codewords starts with one of these bytes. The contexts learn from the
/// first two kinds as if they had coded them.
pub(super) const STORED: u8 = 0;
pub(super) const PERIODIC: u8 = 1;
pub(super) const PERIODIC_UNLEARNED: u8 = 2;

/// What follows from a stream's parameters.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub order: usize,
    pub has_repeats: bool,
    /// Whether the memory is limited. It is then all reserved at the start, since a vector that
    /// grows needs its old and its new size at once.
    pub is_limited: bool,
    pub block: usize,
    /// The greatest distance of a repeat.
    pub window: usize,
    /// The size of the table of positions, which is a power of two.
    pub positions: usize,
    pub groups: usize,
}

impl Rules {
    pub fn of(ContextParameters { order, repeats, memory }: ContextParameters) -> Self {
        let block = block_size(memory);
        let total = memory.map_or(usize::MAX, |memory| memory as usize);
        let (window, positions) = if repeats {
            ((total / 4).min(MAX_WINDOW), 1 << (total / 64).ilog2().min(HASH_BITS))
        } else {
            (0, 0)
        };
        // The frame has a block's bytes and its codewords. The window has room for two more.
        let blocks = if repeats { 4 } else { 2 };
        let left = total - FIXED_MEMORY - blocks * block - window - 4 * positions;
        let groups = (left / GROUP_SIZE).min(MAX_GROUPS);
        let (order, is_limited) = (order as usize, memory.is_some());
        Self { order, has_repeats: repeats, is_limited, block, window, positions, groups }
    }

    #[inline(always)]
    pub fn has_successors(&self) -> bool {
        self.order > 1
    }

    /// The budget of a code that has just been rebuilt.
    #[inline(always)]
    pub fn budget(&self, entries: usize) -> i16 {
        // The highest order is chosen for size, and the others for speed.
        let per_entry = match self.order {
            0 | 1 if self.has_repeats => 200,
            order if order == MAX_ORDER as usize => 20,
            _ => 32,
        };
        MAX_BUDGET.min(entries * (per_entry + entries / 4)) as i16
    }
}
