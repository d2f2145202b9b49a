//! Algorithm FGK for any arity, with Knuth's blocks of equal weight.

use alloc::vec::Vec;

use super::blocks::Blocks;
use super::build::{self, Leaf, Ties};
use super::{Node, ROOT, Tree};
use crate::Result;
use crate::memory::{self, try_clone_fields};

const UNSEEN: u32 = u32::MAX;

/// A [`Node`] in 32 bits: a letter, one of two marks, or `INTERNAL` plus the last child's place.
const INTERNAL: u32 = 1 << 31;
const ZERO_NODE: u32 = INTERNAL - 1;
const SPARE: u32 = INTERNAL - 2;

#[derive(Clone, Copy)]
struct Slot {
    node: u32,
    /// The group that this place belongs to, kept to save a division.
    group: u32,
}

pub(crate) struct FgkTree {
    arity: usize,
    /// A key is a weight.
    blocks: Blocks,
    slots: Vec<Slot>,
    /// The place of each group's parent.
    parents: Vec<u32>,
    /// The place of each letter.
    leaves: Vec<u32>,
}

try_clone_fields!(FgkTree: blocks, slots, parents, leaves);

impl FgkTree {
    /// A tree without nodes, to be given some by [`Tree::rebuild`].
    pub fn new(alphabet_size: usize, arity: usize) -> Result<Self> {
        let places = build::places_for(alphabet_size + 1, arity);
        Ok(Self {
            arity,
            blocks: Blocks::new(places)?,
            slots: memory::reserved(places)?,
            parents: memory::reserved(places / arity)?,
            leaves: memory::filled(UNSEEN, alphabet_size)?,
        })
    }

    #[inline]
    fn parent(&self, place: usize) -> usize {
        self.parents[self.slots[place].group as usize] as usize
    }

    /// Puts a node at a place, and points its letter or its children there.
    #[inline]
    fn put(&mut self, place: usize, node: u32) {
        self.slots[place].node = node;
        if node >= INTERNAL {
            let group = self.slots[(node - INTERNAL) as usize].group;
            self.parents[group as usize] = place as u32;
        } else if let Some(leaf) = self.leaves.get_mut(node as usize) {
            *leaf = place as u32;
        }
    }

    /// Appends a group of spares, whose parent is yet to be put.
    fn append_group(&mut self) {
        let group = self.parents.len() as u32;
        self.parents.push(ROOT as u32);
        self.slots.resize(self.slots.len() + self.arity, Slot { node: SPARE, group });
    }

    /// Makes the 0-node the parent of spares and a new 0-node.
    fn split_zero_node(&mut self) {
        let parent = self.places() - 1;
        let last_child = parent + self.arity;
        self.append_group();
        self.put(parent, INTERNAL + last_child as u32);
        self.put(last_child, ZERO_NODE);
        self.blocks.set_places(last_child + 1);
        for place in parent + 1..=last_child {
            self.blocks.join(place, 0, 0);
        }
    }

    #[inline(always)]
    fn increment_leader(&mut self, place: usize) {
        self.blocks.raise(place, self.blocks.keys[place] + 1, self.blocks.key_before(place));
    }

    /// Swaps each node from `place` up with the leader of its block, and increments it.
    fn increment_to_root(&mut self, mut place: usize) {
        loop {
            if self.blocks.key_before(place) == self.blocks.keys[place] {
                let leader = self.blocks.leader(place);
                let (node, displaced) = (self.slots[place].node, self.slots[leader].node);
                self.put(leader, node);
                self.put(place, displaced);
                place = leader;
            }
            self.increment_leader(place);
            if place == ROOT {
                return;
            }
            place = self.parent(place);
        }
    }

    #[inline]
    fn increment_leaf(&mut self, leaf: usize) {
        // A leaf whose siblings weigh nothing stands right behind its parent. If that leads the
        // block, the leaf is already the highest leaf of its weight, and goes up after it.
        if leaf != ROOT && self.blocks.leader(leaf) == self.parent(leaf) {
            self.increment_to_root(self.parent(leaf));
            self.increment_leader(leaf);
        } else {
            self.increment_to_root(leaf);
        }
    }
}

impl Tree for FgkTree {
    #[inline]
    fn arity(&self) -> usize {
        self.arity
    }

    #[inline]
    fn places(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    fn node(&self, place: usize) -> Node {
        match self.slots[place].node {
            node @ INTERNAL.. => Node::Internal { last_child: (node - INTERNAL) as usize },
            ZERO_NODE => Node::ZeroNode,
            SPARE => Node::Spare,
            letter => Node::Letter(letter),
        }
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        self.blocks.keys[place]
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let place = self.leaves[letter as usize];
        (place != UNSEEN).then_some(place as usize)
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        let last_sibling = (self.slots[place].group as usize + 1) * self.arity;
        (self.parent(place), (last_sibling - place) as u8)
    }

    #[inline(never)]
    fn update(&mut self, letter: u32) {
        self.increment_leaf(self.leaves[letter as usize] as usize);
    }

    fn add_letter(&mut self, letter: u32, is_last: bool) {
        let zero_node = self.places() - 1;
        // The block of weight 0 is the spares, if there are any, and the 0-node.
        let mut leaf = self.blocks.leader(zero_node);
        if is_last {
            self.put(zero_node, SPARE);
        } else if leaf == zero_node {
            self.split_zero_node();
            leaf += 1;
        }
        self.put(leaf, letter);
        self.increment_leaf(leaf);
    }

    fn rebuild(&mut self, leaves: &[Leaf], zero_node: bool) {
        for slot in self.slots.drain(..) {
            if let Some(leaf) = self.leaves.get_mut(slot.node as usize) {
                *leaf = UNSEEN;
            }
        }
        let places = build::places_for(leaves.len() + usize::from(zero_node), self.arity);
        self.parents.clear();
        self.slots.push(Slot { node: SPARE, group: 0 });
        while self.places() < places {
            self.append_group();
        }

        self.blocks.clear(places);
        let mut weights = core::mem::take(&mut self.blocks.keys);
        build::lay_out(
            leaves,
            zero_node,
            self.arity,
            Ties::InternalFirst,
            &mut weights,
            |place, node| {
                let packed = match node {
                    Node::Internal { last_child } => INTERNAL + last_child as u32,
                    Node::Letter(letter) => letter,
                    Node::ZeroNode => ZERO_NODE,
                    Node::Spare => SPARE,
                };
                self.put(place, packed);
            },
        );
        self.blocks.keys = weights;
        for place in 0..places {
            self.blocks.join(place, self.blocks.keys[place], 0);
        }
    }
}
