//! Algorithm FGK for an arity above 2.
//!
//! Why it is fast: paths are short, and most nodes on them are lighter than the node before. Such a
//! node is its own leader, and is just incremented. Any other leader is found by a binary search.

mod packed;

use alloc::vec::Vec;

pub(crate) use packed::Rest;

use super::{Layout, Node, NodeId, ROOT, Tree, places_for};
use crate::Result;
use crate::memory::{self, try_clone_fields};

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Slot {
    node: NodeId,
    /// The set of siblings that this place belongs to. It is kept to save a division.
    siblings: u32,
}

pub(crate) struct MAryTree {
    arity: usize,
    /// Both by place.
    weights: Vec<u64>,
    slots: Vec<Slot>,
    /// The place of each node, by its [`NodeId`].
    locations: Vec<u32>,
    /// The letters that have leaves, and the number of them at which the 0-node is gone.
    letters: usize,
    max_letters: usize,
}

try_clone_fields!(MAryTree: weights, slots, locations);

impl MAryTree {
    /// A tree without nodes. [`Tree::load`] must follow.
    pub fn new(alphabet_size: usize, arity: usize, keeps_zero_node: bool) -> Result<Self> {
        let places = places_for(alphabet_size + 1, arity);
        Ok(Self {
            arity,
            weights: memory::reserved(places)?,
            slots: memory::reserved(places)?,
            locations: memory::filled(UNSEEN, NodeId::count_for(alphabet_size))?,
            letters: 0,
            max_letters: alphabet_size + usize::from(keeps_zero_node),
        })
    }

    #[inline]
    fn parent(&self, place: usize) -> usize {
        let parent = NodeId::parent_of_siblings(self.slots[place].siblings as usize);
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

    /// Appends a set of siblings that are spares, and returns its number.
    fn append_siblings(&mut self) -> usize {
        let siblings = (self.places() - 1) / self.arity;
        let spare = Slot { node: NodeId::SPARE, siblings: siblings as u32 };
        self.slots.resize(self.places() + self.arity, spare);
        siblings
    }

    /// Makes the 0-node's place the parent of some spares and a new 0-node.
    fn split_zero_node(&mut self) {
        let parent = self.places() - 1;
        let last_child = parent + self.arity;
        let siblings = self.append_siblings();
        self.put(parent, NodeId::parent_of_siblings(siblings));
        self.put(last_child, NodeId::ZERO_NODE);
        self.weights.resize(last_child + 1, 0);
    }

    /// Gives a new letter a leaf of weight 0, and returns its place.
    #[inline(never)]
    fn add_leaf(&mut self, letter: u32) -> usize {
        let zero_node = self.places() - 1;
        // The block of weight 0 is the spares, if there are any, and then the 0-node.
        let mut leaf = self.leader(zero_node);
        self.letters += 1;
        if self.letters == self.max_letters {
            self.put(zero_node, NodeId::SPARE);
        } else if leaf == zero_node {
            self.split_zero_node();
            leaf += 1;
        }
        self.put(leaf, NodeId::of_letter(letter));
        leaf
    }

    /// The first place with the same weight. The search widens from `place`, since it is usually near.
    #[inline(always)]
    fn leader(&self, place: usize) -> usize {
        let (weight, mut end, mut width) = (self.weights[place], place, 8);
        while end > width && self.weights[end - width] == weight {
            end -= width;
            width *= 8;
        }
        let start = end.saturating_sub(width);
        start + self.weights[start..end].partition_point(|&other| other > weight)
    }

    /// From `place` up to the root, swaps each node with its leader and increments it.
    #[inline(never)]
    pub fn increment_from(&mut self, mut place: usize) {
        while place != ROOT {
            if self.weights[place - 1] == self.weights[place] {
                let leader = self.leader(place);
                // A leaf whose siblings weigh nothing has its parent's weight, and must not swap
                // with it. Once the parent has been incremented, the leaf is the leader.
                if leader != self.parent(place) {
                    let (node, displaced) = (self.slots[place].node, self.slots[leader].node);
                    self.put(leader, node);
                    self.put(place, displaced);
                    place = leader;
                }
            }
            self.weights[place] += 1;
            place = self.parent(place);
        }
        self.weights[ROOT] += 1;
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
        self.weights[place]
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let place = self.locations[NodeId::of_letter(letter).index()];
        (place != UNSEEN).then_some(place as usize)
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        let last_sibling = (self.slots[place].siblings as usize + 1) * self.arity;
        (self.parent(place), (last_sibling - place) as u8)
    }

    #[inline]
    fn update(&mut self, letter: u32) -> bool {
        let known_leaf = self.leaf_of(letter);
        let leaf = known_leaf.unwrap_or_else(|| self.add_leaf(letter));
        self.increment_from(leaf);
        known_leaf.is_none()
    }

    fn forget_letters(&mut self) {
        self.locations.fill(UNSEEN);
    }

    fn load(&mut self, layout: &dyn Layout) {
        let places = layout.places();
        self.slots.clear();
        self.slots.push(Slot { node: NodeId::SPARE, siblings: 0 });
        while self.places() < places {
            self.append_siblings();
        }

        let mut weights = core::mem::take(&mut self.weights);
        weights.resize(places, 0);
        layout.write(&mut weights, &mut |place, node| self.put(place, node));
        self.letters = self.slots.iter().filter(|slot| slot.node.is_letter()).count();
        self.weights = weights;
    }
}
