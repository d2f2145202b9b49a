//! Algorithm Λ on the floating tree of Algorithm 673.
//!
//! The paper's implicit number is our place, counted from the other end. Its explicit number is
//! our **rank**: leaves are ranked among leaves and internal nodes among internal nodes, both in
//! the order of their places. A node's key is twice its weight, plus 1 if it is internal, so Λ's
//! invariant is just that keys never rise.
//!
//! No node has a pointer. The internal node of rank r is the parent of places 2r + 1 and 2r + 2,
//! and a block knows how far its places are from its ranks. That one offset does the work of the
//! paper's `parent`, `parity` and `rtChild`, and a slide over a whole block changes nothing else.

use alloc::vec::Vec;

use super::blocks::Blocks;
use super::build::{self, Leaf, Ties};
use super::{Node, ROOT, Tree};
use crate::Result;
use crate::memory::{self, try_clone_fields};

const LEAF: usize = 0;
const INTERNAL: usize = 1;

/// What one more letter adds to a key.
const INCREMENT: u64 = 2;

/// In `alpha` the 0-node, in `rep` an unseen letter.
const NONE: u32 = u32::MAX;

pub(crate) struct FloatingTree {
    blocks: Blocks,
    /// The block of each leaf and of each internal node, by rank.
    block_of: [Vec<u32>; 2],
    /// The letter of each leaf, by rank.
    alpha: Vec<u32>,
    /// The rank of each letter's leaf.
    rep: Vec<u32>,
}

try_clone_fields!(FloatingTree: blocks, block_of, alpha, rep);

impl FloatingTree {
    /// A tree without nodes, to be given some by [`Tree::rebuild`].
    pub fn new(alphabet_size: usize) -> Result<Self> {
        let leaves = alphabet_size + 1;
        Ok(Self {
            blocks: Blocks::new(build::places_for(leaves, 2))?,
            block_of: [memory::reserved(leaves)?, memory::reserved(leaves)?],
            alpha: memory::reserved(leaves)?,
            rep: memory::filled(NONE, alphabet_size)?,
        })
    }

    #[inline]
    fn place(&self, kind: usize, rank: usize) -> usize {
        rank + self.blocks.get(self.block_of[kind][rank]).offset as usize
    }

    #[inline]
    fn rank(&self, place: usize) -> usize {
        place - self.blocks.get(self.blocks.id_at(place)).offset as usize
    }

    #[inline]
    fn parent(&self, place: usize) -> usize {
        self.place(INTERNAL, (place - 1) / 2)
    }

    /// Puts the node of this rank at a vacant place.
    #[inline]
    fn settle(&mut self, place: usize, key: u64, rank: usize) {
        self.block_of[kind_of(key)][rank] = self.blocks.join(place, key, (place - rank) as u32);
    }

    /// Gives the next rank of its kind to a new node.
    fn append(&mut self, place: usize, key: u64) {
        let ranks = &mut self.block_of[kind_of(key)];
        let rank = ranks.len();
        ranks.push(self.blocks.join(place, key, (place - rank) as u32));
    }

    #[inline]
    fn interchange_leaves(&mut self, first: usize, second: usize) {
        self.alpha.swap(first, second);
        self.rep[self.alpha[first] as usize] = first as u32;
        self.rep[self.alpha[second] as usize] = second as u32;
    }

    /// Makes a letter's leaf the leader of its block, and returns its place and rank.
    #[inline]
    fn find_node(&mut self, letter: u32) -> (usize, usize) {
        let rank = self.rep[letter as usize] as usize;
        let block = self.blocks.get(self.block_of[LEAF][rank]);
        let leader_rank = (block.leader - block.offset) as usize;
        if leader_rank != rank {
            self.interchange_leaves(rank, leader_rank);
        }
        (block.leader as usize, leader_rank)
    }

    /// Increments a leader, sliding it over the block before if that would otherwise break the
    /// invariant. Returns its new place.
    #[inline(always)]
    fn slide_and_increment(&mut self, kind: usize, place: usize, rank: usize) -> usize {
        let (key, key_before) =
            (self.blocks.keys[place] + INCREMENT, self.blocks.key_before(place));
        if key > key_before {
            return self.slide(place, key, rank);
        }
        if let Some(block) = self.blocks.raise(place, key, key_before) {
            self.block_of[kind][rank] = block;
        }
        place
    }

    #[inline(never)]
    fn slide(&mut self, place: usize, key: u64, rank: usize) -> usize {
        self.blocks.leave(place);
        let new_place = self.blocks.slide_down_onto(place);
        self.settle(new_place, key, rank);
        new_place
    }

    /// An internal node that slides is followed by its old parent.
    fn increment_ancestors(&mut self, mut place: usize) {
        while place != ROOT {
            let rank = (place - 1) / 2;
            place = self.place(INTERNAL, rank);
            self.slide_and_increment(INTERNAL, place, rank);
        }
    }

    /// The paper's Update after FindNode.
    #[inline]
    fn increment_leaf(&mut self, leaf: usize, rank: usize) {
        // The 0-node's sibling weighs as much as its parent, and must not slide over it.
        if leaf + 2 == self.places() && self.blocks.keys[leaf + 1] == 0 {
            self.increment_ancestors(leaf);
            self.slide_and_increment(LEAF, leaf, rank);
        } else {
            let new_place = self.slide_and_increment(LEAF, leaf, rank);
            self.increment_ancestors(new_place);
        }
    }
}

#[inline]
fn kind_of(key: u64) -> usize {
    (key & 1) as usize
}

impl Tree for FloatingTree {
    #[inline]
    fn arity(&self) -> usize {
        2
    }

    #[inline]
    fn places(&self) -> usize {
        self.blocks.keys.len()
    }

    /// The paper's FindChild is the first arm.
    #[inline]
    fn node(&self, place: usize) -> Node {
        let rank = self.rank(place);
        if kind_of(self.blocks.keys[place]) == INTERNAL {
            return Node::Internal { last_child: 2 * rank + 2 };
        }
        match self.alpha[rank] {
            NONE => Node::ZeroNode,
            letter => Node::Letter(letter),
        }
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        self.blocks.keys[place] / INCREMENT
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let rank = self.rep[letter as usize];
        (rank != NONE).then(|| self.place(LEAF, rank as usize))
    }

    #[inline]
    fn has_seen(&self, letter: u32) -> bool {
        self.rep[letter as usize] != NONE
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.parent(place), (place & 1) as u8)
    }

    #[inline(never)]
    fn update(&mut self, letter: u32) {
        let (leaf, rank) = self.find_node(letter);
        self.increment_leaf(leaf, rank);
    }

    fn add_letter(&mut self, letter: u32, is_last: bool) {
        let (mut leaf, rank) = (self.places() - 1, self.alpha.len() - 1);
        self.alpha[rank] = letter;
        self.rep[letter as usize] = rank as u32;
        if !is_last {
            // The 0-node's place goes to the parent of the letter and a new 0-node.
            let parent = leaf;
            leaf += 1;
            self.blocks.leave(parent);
            self.blocks.set_places(parent + 3);
            self.append(parent, INTERNAL as u64);
            self.settle(leaf, 0, rank);
            self.append(leaf + 1, 0);
            self.alpha.push(NONE);
        }
        self.increment_leaf(leaf, rank);
    }

    fn rebuild(&mut self, leaves: &[Leaf], zero_node: bool) {
        for letter in self.alpha.drain(..).filter(|&letter| letter != NONE) {
            self.rep[letter as usize] = NONE;
        }
        for leaf in leaves {
            self.rep[leaf.letter as usize] = self.alpha.len() as u32;
            self.alpha.push(leaf.letter);
        }
        self.alpha.extend(zero_node.then_some(NONE));

        let places = build::places_for(self.alpha.len(), 2);
        self.blocks.clear(places);
        // Until the blocks exist, this list holds the internal nodes' places, last first.
        let mut internal = core::mem::take(&mut self.block_of[INTERNAL]);
        internal.clear();
        build::lay_out(
            leaves,
            zero_node,
            2,
            Ties::LeavesFirst,
            &mut self.blocks.keys,
            |place, node| {
                if let Node::Internal { .. } = node {
                    internal.push(place as u32);
                }
            },
        );
        self.blocks.keys.iter_mut().for_each(|key| *key *= INCREMENT);
        internal.drain(..).for_each(|place| self.blocks.keys[place as usize] += INTERNAL as u64);

        self.block_of[INTERNAL] = internal;
        self.block_of[LEAF].clear();
        for place in 0..places {
            self.append(place, self.blocks.keys[place]);
        }
    }
}
