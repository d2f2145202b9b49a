//! The lower places of the fast tree, from [`UPPER_PLACES`] on. A plain tree keeps them.
//!
//! What that tree holds for the upper places is out of date, and it never reads it: the last upper
//! place is given an infinite weight there, so no block reaches across the boundary and no node
//! slides over it. The plain procedures do every step that stays below the boundary. This module
//! adds the few that cross it, and keeps the last gap, which is the one across the boundary.
//!
//! Nothing here touches the gaps that a batch has in registers. A block's parents all come before
//! it, so a block that reaches the boundary starts no earlier than halfway down the upper places.

mod fgk;
mod lambda;

use super::UPPER_PLACES;
use super::upper::Upper;
use crate::Result;
use crate::memory::TryClone;
use crate::tree::fgk::Fgk;
use crate::tree::indices::NONE;
use crate::tree::lambda::Lambda;
use crate::tree::{NodeId, Tree};

pub(crate) enum Lower {
    Lambda(Lambda),
    Fgk(Fgk),
}

impl TryClone for Lower {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Lambda(tree) => tree.try_clone().map(Self::Lambda),
            Self::Fgk(tree) => tree.try_clone().map(Self::Fgk),
        }
    }
}

impl Lower {
    pub(super) fn tree(&self) -> &dyn Tree {
        match self {
            Self::Lambda(tree) => tree,
            Self::Fgk(tree) => tree,
        }
    }

    pub(super) fn tree_mut(&mut self) -> &mut dyn Tree {
        match self {
            Self::Lambda(tree) => tree,
            Self::Fgk(tree) => tree,
        }
    }

    /// The plain tree is whole. This moves its first places to `upper`.
    pub(super) fn hand_over_upper_places(&mut self, upper: &mut Upper) {
        upper.load_first_places_of(self.tree());
        match self {
            _ if upper.places <= UPPER_PLACES => {}
            Self::Lambda(tree) => lambda::detach_upper_places(tree),
            Self::Fgk(tree) => fgk::detach_upper_places(tree),
        }
    }

    #[inline(always)]
    pub(super) fn node_at(&self, place: usize) -> NodeId {
        match self {
            Self::Lambda(tree) => lambda::node_id(tree, tree.explicit_at(place)),
            Self::Fgk(tree) => tree.nodes[place],
        }
    }

    /// For a letter that has no upper place. Returns `None` if it is unseen.
    #[inline(always)]
    pub(super) fn leaf_of(&self, letter: u32) -> Option<usize> {
        match self {
            Self::Lambda(tree) => tree.leaf_of(letter),
            Self::Fgk(tree) => tree.leaf_of(letter),
        }
    }

    #[inline(always)]
    pub(super) fn has_seen(&self, letter: u32) -> bool {
        match self {
            Self::Lambda(tree) => tree.rep.get(letter as usize) != NONE,
            Self::Fgk(tree) => tree.leaf_of(letter).is_some(),
        }
    }

    /// The parent of a lower place.
    #[inline(always)]
    pub(super) fn parent(&self, upper: &Upper, place: usize) -> usize {
        match self {
            Self::Lambda(tree) => lambda::parent(tree, upper, place),
            Self::Fgk(tree) => fgk::parent(tree, upper, place),
        }
    }

    /// Update for a letter that has no upper place, as far as the lower places go. Returns the upper
    /// place that is to be incremented next.
    #[inline(always)]
    pub(super) fn update(&mut self, upper: &mut Upper, letter: u32) -> usize {
        match self {
            Self::Lambda(tree) => lambda::update(tree, upper, letter),
            Self::Fgk(tree) => fgk::update(tree, upper, letter),
        }
    }
}
