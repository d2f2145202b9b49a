//! The lower part of the tree: the places from [`UPPER_PLACES`] on, kept in blocks.
//!
//! Its arrays also have entries for the upper places, which are not used, so that it counts places
//! as the whole tree does. A block that crosses the boundary is kept here only from the boundary
//! on. The upper part's last gap is the one across the boundary, and tells whether the block goes
//! on above.
//!
//! A block's parents all come before it, so a block that reaches the lower part starts no earlier
//! than halfway down the upper part. Nothing here touches the gaps that a batch has in registers.

mod blocks;
mod fgk;
mod floating;

use super::UPPER_PLACES;
use super::upper::Upper;
use crate::Result;
use crate::memory::TryClone;

use crate::tree::{Layout, NodeId};
use blocks::Blocks;
use fgk::FgkPart;
use floating::FloatingPart;

pub(super) enum Lower {
    Vitter(FloatingPart),
    Fgk(FgkPart),
}

impl TryClone for Lower {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Vitter(part) => part.try_clone().map(Self::Vitter),
            Self::Fgk(part) => part.try_clone().map(Self::Fgk),
        }
    }
}

impl Lower {
    pub fn new(max_places: usize, is_vitter: bool) -> Result<Self> {
        if is_vitter {
            FloatingPart::new(max_places).map(Self::Vitter)
        } else {
            FgkPart::new(max_places).map(Self::Fgk)
        }
    }

    fn blocks_mut(&mut self) -> &mut Blocks {
        match self {
            Self::Vitter(part) => &mut part.blocks,
            Self::Fgk(part) => &mut part.blocks,
        }
    }

    pub fn key(&self, place: usize) -> u64 {
        match self {
            Self::Vitter(part) => part.blocks.keys[place],
            Self::Fgk(part) => part.blocks.keys[place],
        }
    }

    #[inline(always)]
    pub fn node_at(&self, place: usize) -> NodeId {
        match self {
            Self::Vitter(part) => part.node_at(place),
            Self::Fgk(part) => part.node_at(place),
        }
    }

    #[inline(always)]
    pub fn place_of(&self, node: NodeId, location: usize) -> usize {
        match self {
            Self::Vitter(part) => part.place_of(node, location),
            Self::Fgk(_) => location,
        }
    }

    /// Increments a leaf of this part, and its ancestors here. Returns the place in the upper part
    /// that is to be incremented next.
    #[inline(never)]
    pub fn increment(lower: &mut Option<Self>, upper: &mut Upper, leaf: NodeId) -> usize {
        match lower.as_mut().expect("the leaf is there") {
            Self::Vitter(part) => part.increment(upper, leaf),
            Self::Fgk(part) => part.increment(upper, leaf),
        }
    }

    pub fn replace_zero_node(&mut self, upper: &mut Upper, place: usize, node: NodeId) {
        match self {
            Self::Vitter(part) => part.replace_zero_node(upper, place, node),
            Self::Fgk(part) => part.put(upper, place, node),
        }
    }

    /// Adds two places of weight 0 at the end: `leaf` at `place`, and then the 0-node.
    pub fn append_pair(&mut self, upper: &mut Upper, place: usize, leaf: NodeId) {
        if place == UPPER_PLACES {
            start_blocks(self.blocks_mut(), place + 2);
        } else {
            self.blocks_mut().set_places(place + 2);
        }
        match self {
            Self::Vitter(part) => part.append_pair(upper, place, leaf),
            Self::Fgk(part) => part.append_pair(upper, place, leaf),
        }
    }

    /// Loads a tree that is too large for the upper part alone into both parts.
    pub fn load(&mut self, upper: &mut Upper, layout: &impl Layout) {
        let places = layout.places();
        upper.places = places;
        self.blocks_mut().clear(places);
        let mut keys = core::mem::take(&mut self.blocks_mut().keys);

        // For now, every location is a place.
        let mut leaves_left = places.div_ceil(2);
        match self {
            Self::Vitter(part) => part.set_leaf_count(leaves_left),
            Self::Fgk(part) => part.set_places(places),
        }
        layout.write(&mut keys, |place, node| {
            leaves_left -= usize::from(!node.is_internal());
            match self {
                _ if place < UPPER_PLACES => upper.put(place, node),
                Self::Fgk(part) => part.put(upper, place, node),
                Self::Vitter(_) if node.is_internal() => upper.set_location(node, place),
                Self::Vitter(part) => part.put_leaf(upper, leaves_left, node),
            }
        });

        for key in &mut keys {
            *key = upper.key_of(NodeId::ZERO_NODE, *key);
        }
        for parent in (0..places / 2).map(NodeId::parent_of_group) {
            let has_children_above = parent.has_binary_children_before(UPPER_PLACES);
            let place = if has_children_above {
                upper.parent(parent.index())
            } else {
                upper.location(parent)
            };
            keys[place] += upper.key_of(parent, 0);
        }
        let mut upper_keys = upper.gaps.take_storage(UPPER_PLACES + 1);
        upper_keys.copy_from_slice(&keys[..UPPER_PLACES + 1]);
        upper.gaps.set_keys(upper_keys);

        self.blocks_mut().keys = keys;
        start_blocks(self.blocks_mut(), places);
        match self {
            Self::Vitter(part) => part.form_blocks(upper),
            Self::Fgk(part) => part.form_blocks(),
        }
    }
}

/// Forgets all blocks. To them, the last upper place then looks heavier than any other.
fn start_blocks(blocks: &mut Blocks, places: usize) {
    blocks.clear(places);
    blocks.keys[UPPER_PLACES - 1] = u64::MAX;
}
