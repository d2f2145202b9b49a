//! Algorithm Λ in the lower part, on the floating tree of Algorithm 673.
//!
//! The paper's implicit number is our place, counted from the other end. Its explicit number is
//! our **rank**: leaves are ranked among leaves, and internal nodes among internal nodes, both in
//! the order of their places. A slide changes no rank. The internal node of rank r is the parent of
//! places 2r + 1 and 2r + 2.
//!
//! No node stores its place. Each block knows how far its places are from its ranks, and that one
//! offset does the work of the paper's `parent`, `parity` and `rtChild`. So a slide over a whole
//! block takes constant time.
//!
//! A node's location is [`UPPER_PLACES`] plus, for a leaf, its rank (the paper's `rep`), and for an
//! internal node, its block.

use alloc::vec::Vec;

use super::blocks::Blocks;
use crate::Result;
use crate::memory::{self, try_clone_fields};
use crate::tree::NodeId;
use crate::tree::binary::upper::Upper;
use crate::tree::binary::{INCREMENT, UPPER_PLACES};

#[derive(Clone, Copy)]
struct RankedLeaf {
    /// The paper's `alpha`.
    node: NodeId,
    block: u32,
}

/// A node, with what is needed to find it in a block.
#[derive(Clone, Copy)]
enum Member {
    Leaf { rank: usize },
    Internal(NodeId),
}

pub(in crate::tree::binary) struct FloatingPart {
    pub(super) blocks: Blocks,
    /// By rank.
    leaves: Vec<RankedLeaf>,
}

try_clone_fields!(FloatingPart: blocks, leaves);

impl FloatingPart {
    pub(super) fn new(max_places: usize) -> Result<Self> {
        let leaves = memory::reserved(max_places.div_ceil(2))?;
        Ok(Self { blocks: Blocks::new(max_places)?, leaves })
    }

    /// With the step from a node to its children's places, this is the paper's FindChild.
    #[inline(always)]
    pub(super) fn node_at(&self, place: usize) -> NodeId {
        let rank = place - self.blocks.get(self.blocks.id_at(place)).offset as usize;
        if is_internal(self.blocks.keys[place]) {
            NodeId::parent_of_group(rank)
        } else {
            self.leaves[rank].node
        }
    }

    #[inline(always)]
    pub(super) fn place_of(&self, node: NodeId, location: usize) -> usize {
        let (rank, block) = if node.is_internal() {
            (node.group(), (location - UPPER_PLACES) as u32)
        } else {
            (location - UPPER_PLACES, self.leaves[location - UPPER_PLACES].block)
        };
        rank + self.blocks.get(block).offset as usize
    }

    #[inline(always)]
    pub(super) fn put_leaf(&mut self, upper: &mut Upper, rank: usize, leaf: NodeId) {
        self.leaves[rank].node = leaf;
        upper.set_location(leaf, UPPER_PLACES + rank);
    }

    #[inline(always)]
    fn set_block(&mut self, upper: &mut Upper, member: Member, block: u32) {
        match member {
            Member::Leaf { rank } => self.leaves[rank].block = block,
            Member::Internal(node) => upper.set_location(node, UPPER_PLACES + block as usize),
        }
    }

    /// Puts a node at a vacant place, in the block of its key.
    #[inline(always)]
    fn settle(&mut self, upper: &mut Upper, member: Member, place: usize, key: u64) {
        let block = self.blocks.join(place, key, (place - member.rank()) as u32);
        self.set_block(upper, member, block);
    }

    /// The paper's Update, from the leaf up to the upper part.
    #[inline(never)]
    pub(super) fn increment(&mut self, upper: &mut Upper, leaf: NodeId) -> usize {
        // FindNode: interchange the leaf with the leader of its block.
        let old_rank = upper.location(leaf) - UPPER_PLACES;
        let block = self.blocks.get(self.leaves[old_rank].block);
        let place = block.leader as usize;
        if place == UPPER_PLACES && upper.gaps.lane(UPPER_PLACES) == 0 {
            let leader = upper.gaps.leader(UPPER_PLACES);
            let displaced = upper.exchange(leader, leaf);
            self.put_leaf(upper, old_rank, displaced);
            return leader;
        }
        let rank = place - block.offset as usize;
        self.put_leaf(upper, old_rank, self.leaves[rank].node);
        self.put_leaf(upper, rank, leaf);

        let is_zero_nodes_sibling = place + 2 == upper.places && self.blocks.keys[place + 1] == 0;
        if is_zero_nodes_sibling {
            return self.increment_zero_nodes_sibling(upper, place, rank);
        }
        let new_place = self.slide_and_increment(upper, Member::Leaf { rank }, place);
        if new_place < UPPER_PLACES {
            return upper.parent(new_place);
        }
        self.increment_ancestors(upper, new_place)
    }

    /// The 0-node's sibling has its parent's weight, and stands right behind it. It must not slide
    /// over its parent, so the parent goes first.
    #[inline(never)]
    fn increment_zero_nodes_sibling(
        &mut self,
        upper: &mut Upper,
        place: usize,
        rank: usize,
    ) -> usize {
        let parent = place - 1;
        if parent < UPPER_PLACES {
            self.raise(upper, Member::Leaf { rank }, place);
            return parent;
        }
        self.slide_and_increment(upper, Member::Internal(NodeId::parent_of_binary(place)), parent);
        self.raise(upper, Member::Leaf { rank }, place);
        self.increment_ancestors(upper, parent)
    }

    /// Increments the ancestors of `place` that are in this part, and returns the next one's place.
    /// An internal node that slides is followed by the parent of its old place.
    #[inline(always)]
    fn increment_ancestors(&mut self, upper: &mut Upper, mut place: usize) -> usize {
        loop {
            let parent = NodeId::parent_of_binary(place);
            let location = upper.location(parent);
            if location < UPPER_PLACES {
                return location;
            }
            place = self.place_of(parent, location);
            self.slide_and_increment(upper, Member::Internal(parent), place);
        }
    }

    /// The paper's SlideAndIncrement, for the leader of a block. Returns its new place.
    #[inline(always)]
    fn slide_and_increment(&mut self, upper: &mut Upper, member: Member, place: usize) -> usize {
        let key = self.blocks.keys[place];
        if place == UPPER_PLACES && upper.gaps.lane(UPPER_PLACES) == 1 {
            return self.slide_into_upper(upper, member, place);
        }
        if self.blocks.key_before(place) != key + 1 {
            self.raise(upper, member, place);
            return place;
        }
        if self.blocks.leader(place - 1) == UPPER_PLACES {
            if upper.gaps.lane(UPPER_PLACES) == 0 {
                return self.slide_into_upper(upper, member, place);
            }
            upper.gaps.narrow_last_gap(1);
        }
        self.blocks.leave(place);
        let new_place = self.blocks.slide_down_onto(place);
        self.settle(upper, member, new_place, key + INCREMENT);
        new_place
    }

    /// Increments a leader where it stands.
    #[inline(always)]
    fn raise(&mut self, upper: &mut Upper, member: Member, place: usize) {
        if place == UPPER_PLACES {
            upper.gaps.narrow_last_gap(INCREMENT as i8);
        }
        if let Some(block) = self.blocks.raise(place, self.blocks.keys[place] + INCREMENT) {
            self.set_block(upper, member, block);
        }
    }

    /// Slides a leader over a block that starts in the upper part. The node at the last upper place
    /// comes down into this part. Returns the leader's new place.
    #[inline(never)]
    fn slide_into_upper(&mut self, upper: &mut Upper, member: Member, place: usize) -> usize {
        let node = match member {
            Member::Leaf { rank } => self.leaves[rank].node,
            Member::Internal(node) => node,
        };
        let first = upper.gaps.leader(UPPER_PLACES - 1);
        let displaced = upper.slide_in(node, first, UPPER_PLACES - 1);

        // All the upper places now hold either the displaced node's kind or the leader's, and the
        // leader was the first of its kind in this part.
        let displaced_rank = UPPER_PLACES - (member.rank() + 1);
        let newcomer = if displaced.is_internal() {
            Member::Internal(displaced)
        } else {
            self.put_leaf(upper, displaced_rank, displaced);
            Member::Leaf { rank: displaced_rank }
        };
        let passed_key = self.blocks.keys[place] + 1;
        self.blocks.leave(place);
        if place == UPPER_PLACES {
            upper.gaps.narrow_last_gap(1);
            self.settle(upper, newcomer, place, passed_key);
        } else {
            let block = self.blocks.extend_down_onto(place);
            self.set_block(upper, newcomer, block);
        }
        first
    }

    pub(super) fn replace_zero_node(&mut self, upper: &mut Upper, place: usize, node: NodeId) {
        if node.is_internal() {
            self.blocks.leave(place);
            self.settle(upper, Member::Internal(node), place, upper.key_of(node, 0));
        } else {
            self.put_leaf(upper, self.leaves.len() - 1, node);
        }
    }

    pub(super) fn set_leaf_count(&mut self, count: usize) {
        self.leaves.resize(count, RankedLeaf { node: NodeId::ZERO_NODE, block: 0 });
    }

    pub(super) fn append_pair(&mut self, upper: &mut Upper, place: usize, leaf: NodeId) {
        let rank = place / 2;
        self.set_leaf_count(rank + 2);
        for (index, node) in [leaf, NodeId::ZERO_NODE].into_iter().enumerate() {
            self.put_leaf(upper, rank + index, node);
            self.settle(upper, Member::Leaf { rank: rank + index }, place + index, 0);
        }
    }

    /// Forms the blocks from the keys. The leaves have been put at their ranks.
    pub(super) fn form_blocks(&mut self, upper: &mut Upper) {
        let mut internal_nodes = upper.nodes.iter().filter(|node| node.is_internal()).count();
        for place in UPPER_PLACES..upper.places {
            let key = self.blocks.keys[place];
            let member = if is_internal(key) {
                Member::Internal(NodeId::parent_of_group(internal_nodes))
            } else {
                Member::Leaf { rank: place - internal_nodes }
            };
            self.settle(upper, member, place, key);
            internal_nodes += usize::from(is_internal(key));
        }
    }
}

impl Member {
    #[inline(always)]
    fn rank(self) -> usize {
        match self {
            Self::Leaf { rank } => rank,
            Self::Internal(node) => node.group(),
        }
    }
}

#[inline(always)]
fn is_internal(key: u64) -> bool {
    key & 1 == 1
}
