//! The table that `dynhuff_inline.h` follows to decode. Its format is part of the C interface.
//!
//! The format says nothing of how a tree is kept. A tree fills in as much of its code as suits it, and
//! any entry may tell the caller to ask the library. Here an entry's index is a place.

use super::NodeId;

/// What the bits so far lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Entry(u32);

impl Entry {
    /// The caller must ask the library what follows.
    pub(crate) const ASK: Self = Self::ask_with_note(0);

    /// A table that holds none of the code.
    pub const EMPTY_TABLE: &[Self] = &[Self::ASK];

    /// The note is for the tree's own use.
    #[inline(always)]
    pub(crate) const fn ask_with_note(note: u16) -> Self {
        Self(4 * note as u32)
    }

    #[inline(always)]
    pub(crate) fn leaf(leaf: NodeId) -> Self {
        // This is 4 × the letter + 2, or 0 for the 0-node.
        Self((2 * leaf.index() as u32).saturating_sub(2))
    }

    /// Digit 1 leads to this index, which is odd, and digit 0 to the next.
    #[inline(always)]
    pub(crate) fn branch(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub(crate) fn as_branch(self) -> Option<usize> {
        (self.0 % 2 == 1).then_some(self.0 as usize)
    }

    #[inline(always)]
    pub(crate) fn as_letter(self) -> Option<u32> {
        (self.0 % 4 == 2).then_some(self.0 / 4)
    }

    #[inline(always)]
    pub(crate) fn note(self) -> u16 {
        (self.0 / 4) as u16
    }
}
