//! Algorithm FGK for an arity above 2, with Knuth's blocks of equal weight.

use alloc::vec::Vec;

use super::blocks::Blocks;
use super::{Layout, Leaf, Node, NodeId, ROOT, Tree, places_for};
use crate::Result;
use crate::memory::{self, try_clone_fields};

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Slot {
    node: NodeId,
    /// The group that this place belongs to. It is kept to save a division.
    group: u32,
}

pub(crate) struct MAryTree {
    arity: usize,
    /// Here a key is a weight.
    blocks: Blocks,
    /// By place.
    slots: Vec<Slot>,
    /// The place of each node, by its [`NodeId`].
    locations: Vec<u32>,
}

try_clone_fields!(MAryTree: blocks, slots, locations);

impl MAryTree {
    /// A tree without nodes. [`Tree::load`] must follow.
    pub fn new(alphabet_size: usize, arity: usize) -> Result<Self> {
        let places = places_for(alphabet_size + 1, arity);
        Ok(Self {
            arity,
            blocks: Blocks::new(places)?,
            slots: memory::reserved(places)?,
            locations: memory::filled(UNSEEN, NodeId::count_for(alphabet_size))?,
        })
    }

    #[inline]
    fn parent(&self, place: usize) -> usize {
        let parent = NodeId::parent_of_group(self.slots[place].group as usize);
        self.locations[parent.index()] as usize
    }

    #[inline]
    fn put(&mut self, place: usize, node: NodeId) {
        self.slots[place].node = node;
        // A spare has no entry.
        if let Some(location) = self.locations.get_mut(node.index()) {
            *location = place as u32;
        }
    }

    /// Appends a group of spares, and returns its number.
    fn append_group(&mut self) -> usize {
        let group = (self.places() - 1) / self.arity;
        let spare = Slot { node: NodeId::SPARE, group: group as u32 };
        self.slots.resize(self.places() + self.arity, spare);
        group
    }

    /// Makes the 0-node's place the parent of some spares and a new 0-node.
    fn split_zero_node(&mut self) {
        let parent = self.places() - 1;
        let last_child = parent + self.arity;
        let group = self.append_group();
        self.put(parent, NodeId::parent_of_group(group));
        self.put(last_child, NodeId::ZERO_NODE);
        self.blocks.set_places(last_child + 1);
        for place in parent + 1..=last_child {
            self.blocks.join(place, 0, 0);
        }
    }

    #[inline(always)]
    fn increment_leader(&mut self, place: usize) {
        self.blocks.raise(place, self.blocks.keys[place] + 1);
    }

    /// From `place` up to the root, swaps each node with its leader and increments it.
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

    #[inline(never)]
    fn increment_leaf(&mut self, leaf: usize) {
        // A leaf whose siblings weigh nothing has its parent's weight, and must not swap with it.
        // Once the parent has been incremented, the leaf is the leader.
        if leaf != ROOT && self.blocks.leader(leaf) == self.parent(leaf) {
            self.increment_to_root(self.parent(leaf));
            self.increment_leader(leaf);
        } else {
            self.increment_to_root(leaf);
        }
    }
}

impl Tree for MAryTree {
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
        self.slots[place].node.to_node(self.arity)
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        self.blocks.keys[place]
    }

    fn for_each_leaf(&self, mut visit: impl FnMut(Leaf)) {
        for (slot, &weight) in self.slots.iter().zip(&self.blocks.keys) {
            if slot.node.is_letter() {
                visit(Leaf { weight, letter: slot.node.letter() });
            }
        }
    }

    #[inline]
    fn has_seen(&self, letter: u32) -> bool {
        self.leaf_of(letter).is_some()
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let place = self.locations[NodeId::of_letter(letter).index()];
        (place != UNSEEN).then_some(place as usize)
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        let last_sibling = (self.slots[place].group as usize + 1) * self.arity;
        (self.parent(place), (last_sibling - place) as u8)
    }

    #[inline]
    fn increment(&mut self, letter: u32) -> bool {
        let Some(leaf) = self.leaf_of(letter) else { return false };
        self.increment_leaf(leaf);
        true
    }

    fn add_letter(&mut self, letter: u32, is_last: bool) {
        let zero_node = self.places() - 1;
        // The block of weight 0 is the spares, if there are any, and then the 0-node.
        let mut leaf = self.blocks.leader(zero_node);
        if is_last {
            self.put(zero_node, NodeId::SPARE);
        } else if leaf == zero_node {
            self.split_zero_node();
            leaf += 1;
        }
        self.put(leaf, NodeId::of_letter(letter));
        self.increment_leaf(leaf);
    }

    fn forget_letters(&mut self) {
        self.locations.fill(UNSEEN);
    }

    fn load(&mut self, layout: &impl Layout) {
        let places = layout.places();
        self.slots.clear();
        self.slots.push(Slot { node: NodeId::SPARE, group: 0 });
        while self.places() < places {
            self.append_group();
        }

        self.blocks.clear(places);
        let mut weights = core::mem::take(&mut self.blocks.keys);
        layout.write(&mut weights, |place, node| self.put(place, node));
        self.blocks.keys = weights;
        for place in 0..places {
            self.blocks.join(place, self.blocks.keys[place], 0);
        }
    }
}
