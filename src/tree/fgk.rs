//! Algorithm FGK, of Faller, Gallager and Knuth, with the blocks of Knuth's "Dynamic Huffman
//! Coding". Its procedures are named after their counterparts in [Λ](super::lambda).
//!
//! **The invariant** is Gallager's sibling property: siblings have neighbouring places, and along
//! the places, weights never rise. A **block** is all the nodes of one weight, and its **leader** is
//! the one nearest the root. Only a leader can be incremented without breaking the invariant. So
//! Update first interchanges each node with its leader, and their subtrees go with them.
//!
//! One node can weigh as much as its parent: the 0-node's sibling. It always stands right behind
//! that parent.

use alloc::vec::Vec;

use super::indices::{Indices, NONE};
use super::{Layout, Node, NodeId, ROOT, Tree, places_for};
use crate::Result;
use crate::memory::{self, try_clone_fields};

#[derive(Default)]
pub(crate) struct Fgk {
    /// These three are by place.
    pub(super) nodes: Vec<NodeId>,
    pub(super) weights: Vec<u64>,
    block_at: Indices,
    /// By [`NodeId`]. An unseen letter has [`NONE`].
    pub(super) place_of: Indices,
    /// By block: its leader's place. For a block that is not in use, it is the next such block.
    leaders: Indices,
    /// The first block that is not in use.
    avail_block: usize,
    /// Once there are this many places, the last unseen letter takes over the 0-node's.
    max_places: usize,
}

try_clone_fields!(Fgk: nodes, weights, block_at, place_of, leaders);

impl Fgk {
    /// Initialize is this, and then [`Tree::load`] with the 0-node alone.
    pub fn new(alphabet_size: usize, keeps_zero_node: bool) -> Result<Self> {
        let max_places = places_for(alphabet_size + usize::from(keeps_zero_node), 2);
        Ok(Self {
            nodes: memory::reserved(max_places)?,
            weights: memory::reserved(max_places)?,
            block_at: Indices::with_room(max_places)?,
            place_of: Indices::all_none(NodeId::count_for(alphabet_size))?,
            leaders: Indices::with_room(max_places)?,
            avail_block: NONE,
            max_places,
        })
    }

    /// Update: adds 1 to the weights of the letter's leaf and of all its ancestors.
    /// Returns whether the letter was new.
    #[inline(never)]
    pub fn update(&mut self, letter: u32) -> bool {
        let is_new = self.leaf_of(letter).is_none();
        let leaf = self.find_node(letter);
        let mut place = self.interchange_and_increment(leaf);
        while place != ROOT {
            place = self.interchange_and_increment(self.parent(place));
        }
        is_new
    }

    /// FindNode: the place of the letter's leaf. A new letter gets one of weight 0.
    #[inline(always)]
    pub(super) fn find_node(&mut self, letter: u32) -> usize {
        match self.leaf_of(letter) {
            Some(place) => place,
            None => self.add_leaf(NodeId::of_letter(letter)),
        }
    }

    #[inline(never)]
    fn add_leaf(&mut self, leaf: NodeId) -> usize {
        let place = self.places() - 1;
        if self.places() == self.max_places {
            self.put(place, leaf);
            return place;
        }
        // Split the 0-node into an internal node with two children: the leaf, and a new 0-node.
        self.set_places(place + 3);
        self.put(place, NodeId::parent_of_binary(place + 1));
        for (child, node) in [(place + 1, leaf), (place + 2, NodeId::ZERO_NODE)] {
            self.put(child, node);
            self.join_block(child, 0);
        }
        place + 1
    }

    /// Makes the node at `place` the leader of its block, and adds 1 to its weight. Returns the
    /// place whose parent is to be incremented next.
    #[inline(always)]
    pub(super) fn interchange_and_increment(&mut self, place: usize) -> usize {
        if self.try_increment_alone(place) {
            return place;
        }
        let leader = self.leader(place);
        if place != ROOT && leader == self.parent(place) {
            // The 0-node's sibling must not change places with its own parent. So that goes first.
            self.increment(leader);
            self.increment(place);
        } else {
            // A leader changes places with itself, which is cheaper than a test for that.
            let (node, displaced) = (self.nodes[place], self.nodes[leader]);
            self.put(place, displaced);
            self.put(leader, node);
            self.increment(leader);
        }
        leader
    }

    /// The usual case: the node is a block by itself, both before and after its increment.
    #[inline(always)]
    fn try_increment_alone(&mut self, place: usize) -> bool {
        let weight = self.weights[place] + 1;
        let is_alone = self.weight_before(place) > weight && !self.has_follower(place);
        if is_alone {
            self.weights[place] = weight;
        }
        is_alone
    }

    /// Adds 1 to the weight of a leader.
    #[inline(always)]
    pub(super) fn increment(&mut self, place: usize) {
        self.leave_block(place);
        self.join_block(place, self.weights[place] + 1);
    }

    /// Takes a leader out of its block.
    #[inline(always)]
    pub(super) fn leave_block(&mut self, place: usize) {
        let block = self.block_at.get(place);
        if self.has_follower(place) {
            self.leaders.set(block, self.leaders.get(block) + 1);
        } else {
            self.leaders.set(block, self.avail_block);
            self.avail_block = block;
        }
    }

    /// Gives a weight to a place that is in no block. It joins the block before, or leads a new one.
    #[inline(always)]
    fn join_block(&mut self, place: usize, weight: u64) {
        self.weights[place] = weight;
        let block = if self.weight_before(place) == weight {
            self.block_at.get(place - 1)
        } else {
            self.create_block(place)
        };
        self.block_at.set(place, block);
    }

    #[inline(always)]
    fn create_block(&mut self, leader: usize) -> usize {
        if self.avail_block == NONE {
            // There is room: no tree has more blocks than places.
            self.avail_block = self.leaders.len();
            self.leaders.resize(self.avail_block + 1);
        }
        let block = self.avail_block;
        self.avail_block = self.leaders.get(block);
        self.leaders.set(block, leader);
        block
    }

    #[inline(always)]
    pub(super) fn leader(&self, place: usize) -> usize {
        self.leaders.get(self.block_at.get(place))
    }

    #[inline(always)]
    pub(super) fn parent(&self, place: usize) -> usize {
        self.place_of.get(NodeId::parent_of_binary(place).index())
    }

    /// Before the root, this is more than any weight.
    #[inline(always)]
    fn weight_before(&self, place: usize) -> u64 {
        self.weights.get(place.wrapping_sub(1)).copied().unwrap_or(u64::MAX)
    }

    #[inline(always)]
    fn has_follower(&self, place: usize) -> bool {
        self.weights.get(place + 1) == Some(&self.weights[place])
    }

    #[inline(always)]
    pub(super) fn put(&mut self, place: usize, node: NodeId) {
        self.nodes[place] = node;
        self.place_of.set(node.index(), place);
    }

    /// This allocates nothing, since the room is reserved.
    fn set_places(&mut self, places: usize) {
        self.nodes.resize(places, NodeId::ZERO_NODE);
        self.weights.resize(places, 0);
        self.block_at.resize(places);
    }
}

impl Tree for Fgk {
    #[inline(always)]
    fn arity(&self) -> usize {
        2
    }

    #[inline(always)]
    fn places(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    fn node(&self, place: usize) -> Node {
        self.nodes[place].to_node(2)
    }

    fn weight(&self, place: usize) -> u64 {
        self.weights[place]
    }

    #[inline(always)]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let place = self.place_of.get(NodeId::of_letter(letter).index());
        (place != NONE).then_some(place)
    }

    /// A right child has an odd place.
    #[inline(always)]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.parent(place), place as u8 & 1)
    }

    fn update(&mut self, letter: u32) -> bool {
        Self::update(self, letter)
    }

    fn forget_letters(&mut self) {
        self.place_of.fill_with_none();
    }

    fn load(&mut self, layout: &dyn Layout) {
        self.set_places(layout.places());
        let mut weights = core::mem::take(&mut self.weights);
        layout.write(&mut weights, &mut |place, node| self.put(place, node));
        self.weights = weights;

        self.leaders.resize(0);
        self.avail_block = NONE;
        for place in 0..self.places() {
            self.join_block(place, self.weights[place]);
        }
    }
}
