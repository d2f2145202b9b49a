//! Algorithm Λ on its floating tree, as in Vitter's Algorithm 673. Section 2 of that paper has the
//! data structure, and section 3 has the procedures.
//!
//! **The invariant** (section 1): along the places, weights never rise, and the internal nodes of a
//! weight come before its leaves. A **block** is all the leaves of one weight, or all the internal
//! nodes of one weight. Its **leader** is the one nearest the root.
//!
//! The paper numbers nodes from the bottom of the tree, and we number them from the root. So the
//! paper's "next block" is the one before, and a node slides towards lower places.
//!
//! | the paper | here |
//! |---|---|
//! | implicit number | place |
//! | explicit number, `q` | [`Explicit`] |
//! | `alpha`, `rep`, `block`, `availBlock` | the same, but unseen letters have no nodes |
//! | `M`, `E`, `R` | the list of unseen letters, in `coder/escape.rs` |
//! | `weight[b]`, `first[b]` | `keys` by place, and `leader` |
//! | `parent[b]`, `parity[b]`, `rtChild[b]` | `offset` |
//! | `last[b]`, `prevBlock[b]`, `nextBlock[b]` | `block_at` of the neighbouring place |
//!
//! One offset can do the work of three pointers because of the last paragraph of section 3: parents
//! are in the same order as their children. So internal node number r is always the parent of
//! places 2r + 1 and 2r + 2.

use alloc::vec::Vec;

use super::{Layout, Node, ROOT, Tree, places_for};
use crate::Result;
use crate::memory::{self, try_clone_fields};

/// In `alpha` this is the 0-node, in `rep` an unseen letter, and elsewhere no block.
pub(super) const NONE: u32 = u32::MAX;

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
    /// By explicit number: each leaf's letter.
    pub(super) alpha: Vec<u32>,
    /// By letter: its leaf's explicit number.
    pub(super) rep: Vec<u32>,
    /// By explicit number: the block of each leaf, and of each internal node.
    leaf_block: Vec<u32>,
    internal_block: Vec<u32>,
    /// These two are by place.
    pub(super) keys: Vec<u64>,
    pub(super) block_at: Vec<u32>,
    /// By block: its leader's place. For a block that is not in use, it is the next such block.
    pub(super) leader: Vec<u32>,
    /// By block: a member's place minus its explicit number. To change it moves the whole block at once,
    /// which is why the tree "floats".
    offset: Vec<u32>,
    /// The first block that is not in use.
    avail_block: u32,
    /// Once there are this many leaves, the last unseen letter takes over the 0-node's.
    max_leaves: usize,
}

try_clone_fields!(Lambda: alpha, rep, leaf_block, internal_block, keys, block_at, leader, offset);

impl Lambda {
    /// The paper's Initialize is this, and then [`Tree::load`] with the 0-node alone.
    pub fn new(alphabet_size: usize, keeps_zero_node: bool) -> Result<Self> {
        let max_leaves = alphabet_size + usize::from(keeps_zero_node);
        let max_places = places_for(max_leaves, 2);
        Ok(Self {
            alpha: memory::reserved(max_leaves)?,
            rep: memory::filled(NONE, alphabet_size)?,
            leaf_block: memory::reserved(max_leaves)?,
            internal_block: memory::reserved(max_leaves)?,
            keys: memory::reserved(max_places)?,
            block_at: memory::reserved(max_places)?,
            leader: memory::reserved(max_places)?,
            offset: memory::reserved(max_places)?,
            avail_block: NONE,
            max_leaves,
        })
    }

    /// The paper's Update: adds 1 to the weights of the letter's leaf and of all its ancestors.
    /// Returns whether the letter was new.
    #[inline(never)]
    pub fn update(&mut self, letter: u32) -> bool {
        let is_new = self.rep[letter as usize] == NONE;
        let (first, leaf_to_increment) = self.find_node(letter);
        let new_place = self.slide_and_increment(first);
        // Next comes the parent of the place whose weight has risen. For a leaf, that is its new
        // place. An internal node has changed places with leaves of its new weight, so there it is
        // the old one.
        let mut place = if first.q.kind == Kind::Leaf { new_place } else { first.place };
        while place != ROOT {
            // This parent leads its block, because the parent before it has heavier children.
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
        let leaf = match self.rep[letter as usize] {
            NONE => self.add_leaf(letter),
            number => {
                let block = self.block(Explicit::leaf(number as usize)) as usize;
                let place = self.leader[block] as usize;
                let q = Explicit::leaf(place - self.offset[block] as usize);
                self.interchange_leaves(number as usize, q.number);
                Leader { q, place }
            }
        };
        let is_zero_nodes_sibling =
            leaf.place + 2 == self.places() && self.alpha.last() == Some(&NONE);
        if is_zero_nodes_sibling {
            // The parent is the only internal node of this weight, so it stands just before.
            (Leader { q: Explicit::parent_of(leaf.place), place: leaf.place - 1 }, Some(leaf))
        } else {
            (leaf, None)
        }
    }

    /// The part of FindNode where "a zero weight becomes positive". Returns the letter's new leaf.
    #[inline(never)]
    fn add_leaf(&mut self, letter: u32) -> Leader {
        let (leaf, place) = (Explicit::leaf(self.alpha.len() - 1), self.places() - 1);
        self.set_letter(leaf.number, letter);
        if self.alpha.len() < self.max_leaves {
            // Split the 0-node into an internal node with two children: the leaf, and a new 0-node.
            self.leave_block(place);
            self.alpha.push(NONE);
            self.set_leaf_count(self.alpha.len());
            self.join_block(Explicit::parent_of(place + 1), place, 0);
            self.join_block(leaf, place + 1, 0);
            self.join_block(Explicit::leaf(leaf.number + 1), place + 2, 0);
        }
        self.as_leader(leaf)
    }

    /// The paper's InterchangeLeaves. Neither is the 0-node.
    #[inline(always)]
    fn interchange_leaves(&mut self, first: usize, second: usize) {
        let (first_letter, second_letter) = (self.alpha[first], self.alpha[second]);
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
        let block = self.block_at[place];
        if self.has_follower(place) {
            self.leader[block as usize] += 1;
        } else {
            // The old block disappears.
            self.leader[block as usize] = self.avail_block;
            self.avail_block = block;
        }
    }

    /// Moves the whole block before a vacant place down by one place, in constant time. Returns the
    /// place that its leader had, which is now the vacant one.
    #[inline(always)]
    fn slide_over_next_block(&mut self, place: usize) -> usize {
        self.keys[place] = self.keys[place - 1];
        self.block_at[place] = self.block_at[place - 1];
        let block = self.block_at[place] as usize;
        self.offset[block] += 1;
        self.leader[block] += 1;
        self.leader[block] as usize - 1
    }

    /// Puts `q` at a vacant place. It merges into the block before, or else a new block is created.
    #[inline(always)]
    pub(super) fn join_block(&mut self, q: Explicit, place: usize, weight: u64) {
        let block = if self.is_behind(place, q.kind, weight) {
            self.block_at[place - 1]
        } else {
            self.create_block(q, place)
        };
        self.keys[place] = key_of(weight, q.kind);
        self.block_at[place] = block;
        self.set_block(q, block);
    }

    #[inline(always)]
    fn create_block(&mut self, q: Explicit, place: usize) -> u32 {
        if self.avail_block == NONE {
            self.add_avail_block();
        }
        let block = self.avail_block as usize;
        self.avail_block = self.leader[block];
        self.leader[block] = place as u32;
        self.offset[block] = (place - q.number) as u32;
        block as u32
    }

    /// This allocates nothing: no tree has more blocks than places, and that room is reserved.
    #[cold]
    fn add_avail_block(&mut self) {
        self.avail_block = self.leader.len() as u32;
        self.leader.push(NONE);
        self.offset.push(0);
    }

    /// Whether the place before is in the block of this kind and weight.
    #[inline(always)]
    fn is_behind(&self, place: usize, kind: Kind, weight: u64) -> bool {
        self.keys.get(place.wrapping_sub(1)) == Some(&key_of(weight, kind))
    }

    #[inline(always)]
    fn has_follower(&self, place: usize) -> bool {
        self.keys.get(place + 1) == Some(&self.keys[place])
    }

    #[inline(always)]
    pub(super) fn explicit_at(&self, place: usize) -> Explicit {
        let kind = if self.keys[place] % 2 == 1 { Kind::Internal } else { Kind::Leaf };
        Explicit { kind, number: place - self.offset[self.block_at[place] as usize] as usize }
    }

    #[inline(always)]
    pub(super) fn place_of(&self, q: Explicit) -> usize {
        q.number + self.offset[self.block(q) as usize] as usize
    }

    /// For a node that is known to lead its block.
    #[inline(always)]
    pub(super) fn as_leader(&self, q: Explicit) -> Leader {
        Leader { q, place: self.leader[self.block(q) as usize] as usize }
    }

    /// The paper's `block[q]`.
    #[inline(always)]
    pub(super) fn block(&self, q: Explicit) -> u32 {
        match q.kind {
            Kind::Leaf => self.leaf_block[q.number],
            Kind::Internal => self.internal_block[q.number],
        }
    }

    #[inline(always)]
    pub(super) fn set_block(&mut self, q: Explicit, block: u32) {
        match q.kind {
            Kind::Leaf => self.leaf_block[q.number] = block,
            Kind::Internal => self.internal_block[q.number] = block,
        }
    }

    #[inline(always)]
    pub(super) fn set_letter(&mut self, leaf: usize, letter: u32) {
        self.alpha[leaf] = letter;
        self.rep[letter as usize] = leaf as u32;
    }

    /// New places are vacant. This allocates nothing, since the room is reserved.
    fn set_leaf_count(&mut self, leaves: usize) {
        self.leaf_block.resize(leaves, NONE);
        self.internal_block.resize(leaves - 1, NONE);
        self.keys.resize(2 * leaves - 1, 0);
        self.block_at.resize(2 * leaves - 1, NONE);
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
            Kind::Leaf if self.alpha[number] == NONE => Node::ZeroNode,
            Kind::Leaf => Node::Letter(self.alpha[number]),
        }
    }

    #[inline(always)]
    fn weight(&self, place: usize) -> u64 {
        self.keys[place] / 2
    }

    #[inline(always)]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let number = self.rep[letter as usize];
        (number != NONE).then(|| self.place_of(Explicit::leaf(number as usize)))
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
        self.rep.fill(NONE);
    }

    fn load(&mut self, layout: &dyn Layout) {
        let mut leaves_left = layout.places().div_ceil(2);
        self.alpha.resize(leaves_left, NONE);
        self.set_leaf_count(leaves_left);
        // Until the blocks exist, `keys` has weights, and `block_at` marks the internal nodes.
        layout.write(&mut self.keys, &mut |place, node| {
            self.block_at[place] = node.is_internal().into();
            leaves_left -= usize::from(!node.is_internal());
            if node.is_letter() {
                self.alpha[leaves_left] = node.letter();
                self.rep[node.letter() as usize] = leaves_left as u32;
            } else if !node.is_internal() {
                self.alpha[leaves_left] = NONE;
            }
        });

        self.leader.clear();
        self.offset.clear();
        self.avail_block = NONE;
        let mut internal_nodes = 0;
        for place in 0..self.places() {
            let is_internal = self.block_at[place] == 1;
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
