//! Algorithm Λ on its floating tree, as in Vitter's Algorithm 673. Section 2 of that paper has the
//! data structure, and section 3 has the procedures.
//!
//! The paper numbers the nodes from the bottom of the tree. We number them from the root, so that a
//! growing tree only adds to the ends of its arrays. A node's **place** is the number of nodes minus
//! its implicit number, and the root has place 0. "Before" means at a smaller place, and so at a
//! higher implicit number. The paper's "next block" is the one before. "Behind" is the opposite.
//!
//! **The invariant** (section 1), read from the root: weights never rise, and the internal nodes of
//! a weight come before its leaves. A **block** is all the leaves of one weight, or all the internal
//! nodes of one weight. Its **leader** has its first place.
//!
//! | the paper | here |
//! |---|---|
//! | explicit number, `q` | [`Explicit`]: a leaf's number is n − q, and an internal node's 2n − 1 − q |
//! | `alpha`, `rep`, `block`, `availBlock` | the same, but unseen letters have no nodes |
//! | `M`, `E`, `R` | the unseen letters, in `coder/unseen_list.rs` and `coder/escape.rs` |
//! | `weight[b]`, `first[b]` | `keys` by place, and `leader` |
//! | `parent[b]`, `parity[b]`, `rtChild[b]` | `offset` |
//! | `last[b]`, `prevBlock[b]`, `nextBlock[b]` | `block_at` of the neighbouring place |
//!
//! This is the tree after the letters `ab`, which has four blocks:
//!
//! | place | 0 | 1 | 2 | 3 | 4 |
//! |---|---|---|---|---|---|
//! | node | internal 0 | internal 1 | leaf 0: `a` | leaf 1: `b` | leaf 2: the 0-node |
//! | weight | 2 | 1 | 1 | 1 | 0 |
//! | its block's leader and offset | 0, 0 | 1, 0 | 2, 2 | 2, 2 | 4, 2 |
//!
//! One offset can do the work of three pointers because of the last paragraph of section 3: parents
//! are in the same order as their children. So internal node number r is always the parent of
//! places 2r + 1 and 2r + 2.

use alloc::vec::Vec;

use super::indices::{Indices, NONE};
use super::{Layout, Node, ROOT, Tree, places_for};
use crate::Result;
use crate::memory::{self, try_clone_fields};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Leaf,
    Internal,
}

/// A node's weight and kind in one number. A block is a run of equal keys, and the invariant is that
/// keys never rise.
#[inline(always)]
fn key_of(weight: u64, kind: Kind) -> u64 {
    2 * weight + u64::from(kind == Kind::Internal)
}

/// A node, by its explicit number. Leaves are numbered among leaves, and internal nodes among
/// internal nodes, both in the order of their places. A slide changes no explicit number.
#[derive(Clone, Copy)]
pub(super) struct Explicit {
    pub kind: Kind,
    pub number: usize,
}

impl Explicit {
    #[inline(always)]
    pub fn leaf(number: usize) -> Self {
        Self { kind: Kind::Leaf, number }
    }

    #[inline(always)]
    pub fn internal(number: usize) -> Self {
        Self { kind: Kind::Internal, number }
    }

    /// The parent of a place other than the root.
    #[inline(always)]
    pub fn parent_of(place: usize) -> Self {
        Self::internal((place - 1) / 2)
    }
}

/// A node that leads its block, with its place.
#[derive(Clone, Copy)]
pub(super) struct Leader {
    pub q: Explicit,
    pub place: usize,
}

#[derive(Default)]
pub(crate) struct Lambda {
    /// By explicit number: each leaf's letter, or [`NONE`] for the 0-node.
    pub(super) alpha: Indices,
    /// By letter: its leaf's explicit number, or [`NONE`] if it is unseen.
    pub(super) rep: Indices,
    /// By explicit number: the block of each leaf, and of each internal node.
    leaf_block: Indices,
    internal_block: Indices,
    /// These two are by place.
    pub(super) keys: Vec<u64>,
    pub(super) block_at: Indices,
    /// By block: its leader's place. For a block that is not in use, it is the next such block.
    pub(super) leader: Indices,
    /// By block: a member's place minus its explicit number. To change it moves the whole block at once,
    /// which is why the tree "floats".
    offset: Indices,
    /// The first block that is not in use.
    avail_block: usize,
    /// Once there are this many leaves, the last unseen letter takes over the 0-node's.
    max_leaves: usize,
}

try_clone_fields!(Lambda: alpha, rep, leaf_block, internal_block, keys, block_at, leader, offset);

impl Lambda {
    /// The paper's Initialize is this, and then [`Tree::load`] with the 0-node alone. With `keeps_zero_node`,
    /// the 0-node stays after every letter has been seen. In the paper it does not.
    pub fn new(alphabet_size: usize, keeps_zero_node: bool) -> Result<Self> {
        let max_leaves = alphabet_size + usize::from(keeps_zero_node);
        let max_places = places_for(max_leaves, 2);
        Ok(Self {
            alpha: Indices::with_room(max_leaves)?,
            rep: Indices::all_none(alphabet_size)?,
            leaf_block: Indices::with_room(max_leaves)?,
            internal_block: Indices::with_room(max_leaves)?,
            keys: memory::reserved(max_places)?,
            block_at: Indices::with_room(max_places)?,
            leader: Indices::with_room(max_places)?,
            offset: Indices::with_room(max_places)?,
            avail_block: NONE,
            max_leaves,
        })
    }

    /// The paper's Update: adds 1 to the weights of the letter's leaf and of all its ancestors.
    /// Returns whether the letter was new.
    #[inline(never)]
    pub fn update(&mut self, letter: u32) -> bool {
        let is_new = self.rep.get(letter as usize) == NONE;
        let (start, leaf_to_increment) = self.find_node(letter);
        let new_place = self.slide_and_increment(start);
        // Next comes the parent of the place whose weight has risen. For a leaf, that is its new
        // place. An internal node has changed places with leaves of its new weight, so there it is
        // the old one.
        let mut place = if start.q.kind == Kind::Leaf { new_place } else { start.place };
        while place != ROOT {
            // Every node before `place` outweighs what `place` weighed. So every earlier internal
            // node outweighs this parent, which therefore leads its block.
            let parent = self.as_leader(Explicit::parent_of(place));
            self.slide_and_increment(parent);
            place = parent.place;
        }
        if let Some(leaf) = leaf_to_increment {
            self.slide_and_increment(leaf);
        }
        is_new
    }

    /// The paper's FindNode. Returns the first node to increment.
    ///
    /// The 0-node's sibling weighs as much as its own parent, and must not slide over it. So in that
    /// case the parent is returned, and with it the leaf, which is to be incremented last.
    #[inline(always)]
    pub(super) fn find_node(&mut self, letter: u32) -> (Leader, Option<Leader>) {
        let leaf = match self.rep.get(letter as usize) {
            NONE => self.add_leaf(letter),
            number => {
                let block = self.block(Explicit::leaf(number));
                let place = self.leader.get(block);
                let q = Explicit::leaf(place - self.offset.get(block));
                self.interchange_leaves(number, q.number);
                Leader { q, place }
            }
        };
        let is_zero_nodes_sibling =
            leaf.place + 2 == self.places() && self.alpha.get(leaf.q.number + 1) == NONE;
        if is_zero_nodes_sibling {
            // The parent is the only internal node of this weight, so it stands just before.
            (Leader { q: Explicit::parent_of(leaf.place), place: leaf.place - 1 }, Some(leaf))
        } else {
            (leaf, None)
        }
    }

    /// The part of FindNode where "a zero weight becomes positive". Returns the letter's new leaf.
    /// The paper also changes `M`, `E` and `R` here. Our caller does that, in `Unseen::remove`.
    #[inline(never)]
    fn add_leaf(&mut self, letter: u32) -> Leader {
        let (leaf, place) = (Explicit::leaf(self.alpha.len() - 1), self.places() - 1);
        self.set_letter(leaf.number, letter as usize);
        if self.alpha.len() < self.max_leaves {
            // Split the 0-node into an internal node with two children: the leaf, and a new 0-node.
            self.leave_block(place);
            self.set_leaf_count(self.alpha.len() + 1);
            self.join_block(Explicit::parent_of(place + 1), place, 0);
            self.join_block(leaf, place + 1, 0);
            self.join_block(Explicit::leaf(leaf.number + 1), place + 2, 0);
        }
        self.as_leader(leaf)
    }

    /// The paper's InterchangeLeaves. Neither is the 0-node.
    #[inline(always)]
    fn interchange_leaves(&mut self, first: usize, second: usize) {
        let (first_letter, second_letter) = (self.alpha.get(first), self.alpha.get(second));
        self.set_letter(first, second_letter);
        self.set_letter(second, first_letter);
    }

    /// The paper's SlideAndIncrement: adds 1 to a leader's weight. Returns its new place.
    #[inline(always)]
    pub(super) fn slide_and_increment(&mut self, Leader { q, place }: Leader) -> usize {
        let weight = self.weight(place);
        // With its new weight, `q` would break the invariant if it stayed behind this block.
        let must_slide = match q.kind {
            Kind::Leaf => self.is_behind(place, Kind::Internal, weight),
            Kind::Internal => self.is_behind(place, Kind::Leaf, weight + 1),
        };
        let mut new_place = place;
        if must_slide {
            self.leave_block(place);
            new_place = self.slide_over_next_block(place);
            self.join_block(q, new_place, weight + 1);
        } else if self.has_follower(place) || self.is_behind(place, q.kind, weight + 1) {
            self.leave_block(place);
            self.join_block(q, place, weight + 1);
        } else {
            // The usual case: `q` is a block by itself, both before and after.
            self.keys[place] = key_of(weight + 1, q.kind);
        }
        new_place
    }

    /// Takes a leader out of its block. That leaves its place vacant.
    #[inline(always)]
    pub(super) fn leave_block(&mut self, place: usize) {
        let block = self.block_at.get(place);
        if self.has_follower(place) {
            self.leader.set(block, self.leader.get(block) + 1);
        } else {
            // The old block disappears.
            self.leader.set(block, self.avail_block);
            self.avail_block = block;
        }
    }

    /// Adds 1 to the places of the whole block that ends at `place` − 1, in constant time. Returns
    /// the place that its leader had, which is now the vacant one.
    #[inline(always)]
    fn slide_over_next_block(&mut self, place: usize) -> usize {
        self.keys[place] = self.keys[place - 1];
        self.block_at.set(place, self.block_at.get(place - 1));
        let block = self.block_at.get(place);
        self.offset.set(block, self.offset.get(block) + 1);
        self.leader.set(block, self.leader.get(block) + 1);
        self.leader.get(block) - 1
    }

    /// Puts `q` at a vacant place. It merges into the block before, or else a new block is created.
    #[inline(always)]
    pub(super) fn join_block(&mut self, q: Explicit, place: usize, weight: u64) {
        let block = if self.is_behind(place, q.kind, weight) {
            self.block_at.get(place - 1)
        } else {
            self.create_block(q, place)
        };
        self.keys[place] = key_of(weight, q.kind);
        self.block_at.set(place, block);
        self.set_block(q, block);
    }

    #[inline(always)]
    fn create_block(&mut self, q: Explicit, place: usize) -> usize {
        if self.avail_block == NONE {
            self.add_avail_block();
        }
        let block = self.avail_block;
        self.avail_block = self.leader.get(block);
        self.leader.set(block, place);
        self.offset.set(block, place - q.number);
        block
    }

    /// This allocates nothing: no tree has more blocks than places, and that room is reserved.
    #[cold]
    fn add_avail_block(&mut self) {
        self.avail_block = self.leader.len();
        self.leader.resize(self.avail_block + 1);
        self.offset.resize(self.avail_block + 1);
    }

    /// Whether `place` − 1 is in the block of this kind and weight.
    #[inline(always)]
    fn is_behind(&self, place: usize, kind: Kind, weight: u64) -> bool {
        self.keys.get(place.wrapping_sub(1)) == Some(&key_of(weight, kind))
    }

    /// Whether `place` + 1 is in the same block.
    #[inline(always)]
    fn has_follower(&self, place: usize) -> bool {
        self.keys.get(place + 1) == Some(&self.keys[place])
    }

    #[inline(always)]
    pub(super) fn explicit_at(&self, place: usize) -> Explicit {
        let kind = if self.keys[place] % 2 == 1 { Kind::Internal } else { Kind::Leaf };
        Explicit { kind, number: place - self.offset.get(self.block_at.get(place)) }
    }

    #[inline(always)]
    pub(super) fn place_of(&self, q: Explicit) -> usize {
        q.number + self.offset.get(self.block(q))
    }

    /// For a node that is known to lead its block.
    #[inline(always)]
    pub(super) fn as_leader(&self, q: Explicit) -> Leader {
        Leader { q, place: self.leader.get(self.block(q)) }
    }

    /// The paper's `block[q]`.
    #[inline(always)]
    pub(super) fn block(&self, q: Explicit) -> usize {
        match q.kind {
            Kind::Leaf => self.leaf_block.get(q.number),
            Kind::Internal => self.internal_block.get(q.number),
        }
    }

    #[inline(always)]
    pub(super) fn set_block(&mut self, q: Explicit, block: usize) {
        match q.kind {
            Kind::Leaf => self.leaf_block.set(q.number, block),
            Kind::Internal => self.internal_block.set(q.number, block),
        }
    }

    #[inline(always)]
    pub(super) fn set_letter(&mut self, leaf: usize, letter: usize) {
        self.alpha.set(leaf, letter);
        self.rep.set(letter, leaf);
    }

    /// New places are vacant. This allocates nothing, since the room is reserved.
    fn set_leaf_count(&mut self, leaves: usize) {
        self.alpha.resize(leaves);
        self.leaf_block.resize(leaves);
        self.internal_block.resize(leaves - 1);
        self.keys.resize(2 * leaves - 1, 0);
        self.block_at.resize(2 * leaves - 1);
    }
}

impl Tree for Lambda {
    #[inline(always)]
    fn arity(&self) -> usize {
        2
    }

    #[inline(always)]
    fn places(&self) -> usize {
        self.keys.len()
    }

    /// The first arm is the paper's FindChild, for both children at once.
    #[inline(always)]
    fn node(&self, place: usize) -> Node {
        let Explicit { kind, number } = self.explicit_at(place);
        match kind {
            Kind::Internal => Node::Internal { last_child: 2 * number + 2 },
            Kind::Leaf if self.alpha.get(number) == NONE => Node::ZeroNode,
            Kind::Leaf => Node::Letter(self.alpha.get(number) as u32),
        }
    }

    #[inline(always)]
    fn weight(&self, place: usize) -> u64 {
        self.keys[place] / 2
    }

    #[inline(always)]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let number = self.rep.get(letter as usize);
        (number != NONE).then(|| self.place_of(Explicit::leaf(number)))
    }

    /// One step of "traverse up the tree" in EncodeAndTransmit. A right child has an odd place.
    #[inline(always)]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.place_of(Explicit::parent_of(place)), place as u8 & 1)
    }

    fn update(&mut self, letter: u32) -> bool {
        Self::update(self, letter)
    }

    fn forget_letters(&mut self) {
        self.rep.fill_with_none();
    }

    fn load(&mut self, layout: &dyn Layout) {
        let mut leaves_left = layout.places().div_ceil(2);
        self.set_leaf_count(leaves_left);
        // Until the blocks exist, `keys` has weights, and `block_at` marks the internal nodes.
        layout.write(&mut self.keys, &mut |place, node| {
            self.block_at.set(place, node.is_internal().into());
            leaves_left -= usize::from(!node.is_internal());
            if node.is_letter() {
                self.alpha.set(leaves_left, node.letter() as usize);
                self.rep.set(node.letter() as usize, leaves_left);
            } else if !node.is_internal() {
                self.alpha.set(leaves_left, NONE);
            }
        });

        self.leader.resize(0);
        self.offset.resize(0);
        self.avail_block = NONE;
        let mut internal_nodes = 0;
        for place in 0..self.places() {
            let is_internal = self.block_at.get(place) == 1;
            let q = if is_internal {
                Explicit::internal(internal_nodes)
            } else {
                Explicit::leaf(place - internal_nodes)
            };
            self.join_block(q, place, self.keys[place]);
            internal_nodes += usize::from(is_internal);
        }
    }
}
