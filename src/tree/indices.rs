//! The arrays of the plain trees, which hold places, letters and the numbers of blocks.

use alloc::vec::Vec;

use crate::error::require;
use crate::memory::{self, try_clone_fields};
use crate::{Error, Result};

/// On a microcontroller, 3 bytes keep a tree of 256 letters within 13 KB.
const BYTES: usize = if cfg!(small) && usize::BITS <= 32 { 3 } else { 4 };

/// A value that is no index.
pub(super) const NONE: usize = (u32::MAX >> (32 - 8 * BYTES)) as usize;

/// An array of indices. It never grows past the room that it was made with, and so never allocates.
#[derive(Default)]
pub(super) struct Indices {
    items: Vec<[u8; BYTES]>,
}

try_clone_fields!(Indices: items);

impl Indices {
    pub fn with_room(room: usize) -> Result<Self> {
        require(room < NONE, Error::OutOfMemory)?;
        Ok(Self { items: memory::reserved(room)? })
    }

    pub fn all_none(length: usize) -> Result<Self> {
        let mut indices = Self::with_room(length)?;
        indices.resize(length);
        Ok(indices)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Inlining this and `set` would make a small build much larger.
    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    pub fn get(&self, index: usize) -> usize {
        let item = self.items[index];
        u32::from_le_bytes([item[0], item[1], item[2], item.get(3).copied().unwrap_or(0)]) as usize
    }

    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    pub fn set(&mut self, index: usize, value: usize) {
        self.items[index] =
            *value.to_le_bytes().first_chunk().expect("a usize has 4 bytes or more");
    }

    /// New items are [`NONE`].
    #[inline]
    pub fn resize(&mut self, length: usize) {
        self.items.resize(length, [0xFF; BYTES]);
    }

    pub fn fill_with_none(&mut self) {
        self.items.fill([0xFF; BYTES]);
    }
}
