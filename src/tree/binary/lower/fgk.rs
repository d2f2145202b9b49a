//! Algorithm FGK in the lower part, with Knuth's blocks. A node's location is its place.

use alloc::vec::Vec;

use super::blocks::Blocks;
use crate::Result;
use crate::memory::{self, try_clone_fields};
use crate::tree::NodeId;
use crate::tree::binary::upper::Upper;
use crate::tree::binary::{INCREMENT, UPPER_PLACES};

pub(in crate::tree::binary) struct FgkPart {
    pub(super) blocks: Blocks,
    /// By place.
    nodes: Vec<NodeId>,
}

try_clone_fields!(FgkPart: blocks, nodes);

impl FgkPart {
    pub(super) fn new(max_places: usize) -> Result<Self> {
        Ok(Self { blocks: Blocks::new(max_places)?, nodes: memory::reserved(max_places)? })
    }

    #[inline(always)]
    pub(super) fn node_at(&self, place: usize) -> NodeId {
        self.nodes[place]
    }

    #[inline(always)]
    pub(super) fn put(&mut self, upper: &mut Upper, place: usize, node: NodeId) {
        self.nodes[place] = node;
        upper.set_location(node, place);
    }

    /// Swaps each node with its leader and increments it, from the leaf up to the upper part.
    #[inline(never)]
    pub(super) fn increment(&mut self, upper: &mut Upper, leaf: NodeId) -> usize {
        let parent = |upper: &Upper, place| upper.location(NodeId::parent_of_binary(place));
        let mut place = upper.location(leaf);
        while place >= UPPER_PLACES {
            let mut leader = self.blocks.leader(place);
            if leader == UPPER_PLACES {
                leader = upper.gaps.leader(UPPER_PLACES);
            }
            if leader == parent(upper, place) {
                // This is the 0-node's sibling, which must not swap with its parent.
                if leader < UPPER_PLACES {
                    self.increment_leader(upper, place);
                    return leader;
                }
                self.increment_leader(upper, leader);
                self.increment_leader(upper, place);
            } else if leader < UPPER_PLACES {
                let displaced = upper.exchange(leader, self.nodes[place]);
                self.put(upper, place, displaced);
                return leader;
            } else {
                // A node that is its own leader swaps with itself, which is cheaper than a branch.
                let (node, displaced) = (self.nodes[place], self.nodes[leader]);
                self.put(upper, place, displaced);
                self.put(upper, leader, node);
                self.increment_leader(upper, leader);
            }
            place = parent(upper, leader);
        }
        place
    }

    #[inline(always)]
    fn increment_leader(&mut self, upper: &mut Upper, place: usize) {
        if place == UPPER_PLACES {
            upper.gaps.narrow_last_gap(INCREMENT as i8);
        }
        self.blocks.raise(place, self.blocks.keys[place] + INCREMENT);
    }

    pub(super) fn set_places(&mut self, places: usize) {
        self.nodes.resize(places, NodeId::ZERO_NODE);
    }

    pub(super) fn append_pair(&mut self, upper: &mut Upper, place: usize, leaf: NodeId) {
        self.set_places(place + 2);
        for (place, node) in [(place, leaf), (place + 1, NodeId::ZERO_NODE)] {
            self.put(upper, place, node);
            self.blocks.join(place, 0, 0);
        }
    }

    pub(super) fn form_blocks(&mut self) {
        for place in UPPER_PLACES..self.nodes.len() {
            self.blocks.join(place, self.blocks.keys[place], 0);
        }
    }
}
