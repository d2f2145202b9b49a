//! Blocks: runs of places with one key, which find their leader without a scan.

use alloc::vec::Vec;

use crate::Result;
use crate::memory::{self, try_clone_fields};

const NO_BLOCK: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The first place. In a free block, the next free block.
    pub leader: u32,
    /// For the floating tree: a member's place minus its rank.
    pub offset: u32,
}

/// The keys of a tree's places, which never rise from one to the next, and their blocks.
pub(super) struct Blocks {
    pub keys: Vec<u64>,
    block_at: Vec<u32>,
    blocks: Vec<Block>,
    first_free: u32,
}

try_clone_fields!(Blocks: keys, block_at, blocks);

impl Blocks {
    pub fn new(max_places: usize) -> Result<Self> {
        Ok(Self {
            keys: memory::reserved(max_places)?,
            block_at: memory::reserved(max_places)?,
            blocks: memory::reserved(max_places)?,
            first_free: NO_BLOCK,
        })
    }

    /// Forgets all blocks. The caller sets the keys, then has each place [`join`](Self::join).
    pub fn clear(&mut self, places: usize) {
        self.blocks.clear();
        self.first_free = NO_BLOCK;
        self.set_places(places);
    }

    /// New places have key 0, and are in no block until they [`join`](Self::join).
    pub fn set_places(&mut self, places: usize) {
        self.keys.resize(places, 0);
        self.block_at.resize(places, NO_BLOCK);
    }

    #[inline]
    pub fn id_at(&self, place: usize) -> u32 {
        self.block_at[place]
    }

    #[inline]
    pub fn get(&self, id: u32) -> Block {
        self.blocks[id as usize]
    }

    #[inline]
    pub fn leader(&self, place: usize) -> usize {
        self.get(self.id_at(place)).leader as usize
    }

    /// The key of the place before, which for the root is larger than any other.
    #[inline]
    pub fn key_before(&self, place: usize) -> u64 {
        self.keys.get(place.wrapping_sub(1)).copied().unwrap_or(u64::MAX)
    }

    /// Gives a leader a larger key, at most `key_before`, which is that of the place before.
    /// Returns its block if that changes: for a block by itself, as is usual, it does not.
    #[inline(always)]
    pub fn raise(&mut self, place: usize, key: u64, key_before: u64) -> Option<u32> {
        let old_key = core::mem::replace(&mut self.keys[place], key);
        let has_follower = self.keys.get(place + 1) == Some(&old_key);
        if key != key_before && !has_follower {
            return None;
        }
        let old_id = self.block_at[place];
        let old = &mut self.blocks[old_id as usize];
        old.leader = if has_follower {
            place as u32 + 1
        } else {
            core::mem::replace(&mut self.first_free, old_id)
        };
        let own = Block { leader: place as u32, offset: old.offset };
        let id = if key == key_before { self.block_at[place - 1] } else { self.allocate(own) };
        self.block_at[place] = id;
        Some(id)
    }

    /// Takes a leader out of its block.
    #[inline]
    pub fn leave(&mut self, place: usize) {
        let id = self.id_at(place);
        if self.keys.get(place + 1) == Some(&self.keys[place]) {
            self.blocks[id as usize].leader += 1;
        } else {
            self.blocks[id as usize].leader = core::mem::replace(&mut self.first_free, id);
        }
    }

    /// Moves the block before a vacant place down onto it, and returns the place that it vacates.
    #[inline]
    pub fn slide_down_onto(&mut self, place: usize) -> usize {
        let id = self.id_at(place - 1);
        self.keys[place] = self.keys[place - 1];
        self.block_at[place] = id;
        let block = &mut self.blocks[id as usize];
        block.leader += 1;
        block.offset += 1;
        block.leader as usize - 1
    }

    /// Gives a vacant place its key. It joins the block before if that has the same key, and
    /// otherwise leads a new one. Returns the block.
    #[inline]
    pub fn join(&mut self, place: usize, key: u64, offset: u32) -> u32 {
        self.keys[place] = key;
        let id = if self.key_before(place) == key {
            self.id_at(place - 1)
        } else {
            self.allocate(Block { leader: place as u32, offset })
        };
        self.block_at[place] = id;
        id
    }

    #[inline(never)]
    fn allocate(&mut self, block: Block) -> u32 {
        let id = self.first_free;
        match self.blocks.get_mut(id as usize) {
            Some(free) => {
                self.first_free = core::mem::replace(free, block).leader;
                id
            }
            None => {
                self.blocks.push(block);
                self.blocks.len() as u32 - 1
            }
        }
    }
}
