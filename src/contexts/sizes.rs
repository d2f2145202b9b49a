//! How the context coder divides its memory. Both sides must agree, so docs/contexts.md has these rules.

use super::group::Group;
use super::repeats::{LEAD_IN, SLACK};
use crate::block::block_size;
use crate::method::ContextParameters;

/// These take 24 MiB.
const MAX_GROUPS: usize = 1 << 18;
pub(crate) const MAX_WINDOW: usize = 1 << 20;
const MAX_POSITIONS: usize = 1 << 14;

/// The handle, the workspace for rebuilding a code, and the slack of the buffers.
const FIXED_MEMORY: usize = 12 << 10;

const GROUP_SIZE: usize = 96;
const _: () = assert!(size_of::<Group>() == GROUP_SIZE);

#[derive(Clone, Copy)]
pub(super) struct Sizes {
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

impl Sizes {
    pub fn of(ContextParameters { repeats, memory, .. }: ContextParameters) -> Self {
        let block = block_size(memory);
        let total = memory.map_or(usize::MAX, |memory| memory as usize);
        let (window, positions) = if repeats {
            ((total / 4).min(MAX_WINDOW), MAX_POSITIONS.min(1 << (total / 64).ilog2()))
        } else {
            (0, 0)
        };
        // The frame has a block's bytes and its codewords. The window has room for two more.
        let blocks = if repeats { 4 } else { 2 };
        let left = total - FIXED_MEMORY - blocks * block - window - 4 * positions;
        let groups = (left / GROUP_SIZE).min(MAX_GROUPS);
        Self { is_limited: memory.is_some(), block, window, positions, groups }
    }

    pub fn total(&self) -> usize {
        FIXED_MEMORY + GROUP_SIZE * self.groups + self.window_buffer() + 4 * self.positions
    }

    /// With room for a second block, the window moves at most once for each block of new bytes.
    pub fn window_buffer(&self) -> usize {
        let spare = if self.is_limited { 2 * self.block } else { self.window };
        LEAD_IN + self.window + spare + SLACK
    }
}
