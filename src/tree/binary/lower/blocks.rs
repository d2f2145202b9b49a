//! Knuth's blocks. A block is a run of places with the same key, and its first place is its leader.
//! Keeping them takes a few steps for each increment, and in return no leader is ever searched for.

use alloc::vec::Vec;

use crate::Result;
use crate::memory::{self, try_clone_fields};

const NO_BLOCK: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(in crate::tree::binary) struct Block {
    /// In a block that is not in use, this is instead the next such block.
    pub leader: u32,
    /// Only the floating tree uses this: a member's place minus its rank.
    pub offset: u32,
}

/// The keys of a tree's places, which never rise from one place to the next, and their blocks.
pub(in crate::tree::binary) struct Blocks {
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

    /// Forgets all blocks. The caller sets the keys, and then has each place [`join`](Self::join).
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

    #[inline(always)]
    pub fn id_at(&self, place: usize) -> u32 {
        self.block_at[place]
    }

    #[inline(always)]
    pub fn get(&self, id: u32) -> Block {
        self.blocks[id as usize]
    }

    #[inline(always)]
    pub fn leader(&self, place: usize) -> usize {
        self.get(self.id_at(place)).leader as usize
    }

    /// The key of the place before. For the root, this is larger than any key.
    #[inline(always)]
    pub fn key_before(&self, place: usize) -> u64 {
        self.keys.get(place.wrapping_sub(1)).copied().unwrap_or(u64::MAX)
    }

    /// Gives a leader a larger key, which is at most [`key_before`](Self::key_before). Returns its
    /// new block. A node that is alone before and after keeps its block, and returns `None`.
    #[inline(always)]
    pub fn raise(&mut self, place: usize, key: u64) -> Option<u32> {
        if key != self.key_before(place) && !self.has_follower(place) {
            self.keys[place] = key;
            return None;
        }
        let offset = self.get(self.id_at(place)).offset;
        self.leave(place);
        Some(self.join(place, key, offset))
    }

    #[inline(always)]
    fn has_follower(&self, place: usize) -> bool {
        self.keys.get(place + 1) == Some(&self.keys[place])
    }

    /// Takes a leader out of its block, which leaves its place vacant.
    #[inline(always)]
    pub fn leave(&mut self, place: usize) {
        let id = self.id_at(place);
        if self.has_follower(place) {
            self.blocks[id as usize].leader += 1;
        } else {
            self.blocks[id as usize].leader = self.first_free;
            self.first_free = id;
        }
    }

    /// Moves the block before a vacant place down by one, onto that place. Returns the place that
    /// its leader had, which is now vacant.
    #[inline(always)]
    pub fn slide_down_onto(&mut self, place: usize) -> usize {
        let id = self.extend_down_onto(place);
        let block = &mut self.blocks[id as usize];
        block.leader += 1;
        block.leader as usize - 1
    }

    /// As [`slide_down_onto`](Self::slide_down_onto), but the block keeps its first place, for a
    /// new member of the next lower rank. Returns the block.
    #[inline(always)]
    pub fn extend_down_onto(&mut self, place: usize) -> u32 {
        let id = self.id_at(place - 1);
        self.keys[place] = self.keys[place - 1];
        self.block_at[place] = id;
        self.blocks[id as usize].offset += 1;
        id
    }

    /// Gives a vacant place its key. It joins the block before if that has the same key, and
    /// otherwise leads a new block. Returns the block.
    #[inline(always)]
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

    #[inline(always)]
    fn allocate(&mut self, block: Block) -> u32 {
        let id = self.first_free;
        let Some(free) = self.blocks.get_mut(id as usize) else {
            self.blocks.push(block);
            return self.blocks.len() as u32 - 1;
        };
        self.first_free = free.leader;
        *free = block;
        id
    }
}
