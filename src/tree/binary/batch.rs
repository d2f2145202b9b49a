//! Update for a run of letters, with the first lanes in registers.

use super::cache::{CachedPlaces, ROW_PLACES};
use super::gaps::{Rebalance, UPDATES_PER_REBALANCE};
use super::{BinaryTree, UPPER_PLACES};
use crate::cpu::{Kernel, LANES, Lanes, Row};
use crate::tree::NodeId;

pub(crate) struct Batch<'a, L: Lanes> {
    tree: &'a mut BinaryTree,
    lanes: L,
    /// The updates that have reached the other lanes since those were last rebalanced.
    deep_updates: usize,
}

impl<'a, L: Lanes> Batch<'a, L> {
    /// The most updates between two calls of [`rebalance`](Self::rebalance).
    pub const MAX_UPDATES: usize = UPDATES_PER_REBALANCE;

    #[inline(always)]
    pub(super) fn new(tree: &'a mut BinaryTree) -> Self {
        Self { lanes: L::load(tree.upper.gaps.first_lanes()), tree, deep_updates: 0 }
    }

    /// Puts the lanes back. [`BinaryTree::do_upkeep`] must follow.
    #[inline(always)]
    pub fn finish(self) {
        self.lanes.store(self.tree.upper.gaps.first_lanes());
    }

    #[inline(always)]
    pub fn rebalance(&mut self) {
        self.tree.upper.gaps.rebalance_first(&mut self.lanes);
    }

    /// The tree's shape is up to date, but its weights are not.
    #[inline(always)]
    pub fn tree(&self) -> &BinaryTree {
        self.tree
    }

    /// The usual update adds a cached leaf's row to the lanes. If that makes one negative,
    /// [`finish_update`](Self::finish_update) must follow, with the leaf's place.
    #[inline(always)]
    pub fn parts(&mut self) -> (CachedPlaces<'_>, &[Row], &mut L) {
        let places = self.tree.cached_places();
        (places, &self.tree.cache.rows[..places.count()], &mut self.lanes)
    }

    #[inline(always)]
    fn add_row(&mut self, place: usize) -> bool {
        self.lanes.add(&self.tree.cache.rows[place].0)
    }

    /// Update for any letter that has been seen. A leaf without a row is incremented step by step,
    /// up to an ancestor that has one. If this returns a place, the caller must pass that to
    /// [`finish_update`](Self::finish_update).
    #[inline(always)]
    pub fn start_update(&mut self, letter: u32) -> Option<usize> {
        let tree = &mut *self.tree;
        if self.deep_updates == UPDATES_PER_REBALANCE {
            let last = tree.upper.places.min(UPPER_PLACES);
            tree.cpu.run(Rebalance { gaps: &mut tree.upper.gaps, first: LANES, last });
            self.deep_updates = 0;
        }
        self.deep_updates += 1;

        let leaf = NodeId::of_letter(letter);
        let mut place = tree.upper.location(leaf);
        if place >= UPPER_PLACES {
            place = tree.increment_in_lower(leaf);
        }
        place = tree.upper.increment_behind::<LANES>(place);
        if place < ROW_PLACES && self.add_row(place) { None } else { Some(place) }
    }

    /// Increments step by step where a gap is too small, and by rows above that. If `place` has a
    /// row, that has just been added.
    #[inline(always)]
    pub fn finish_update(&mut self, mut place: usize) {
        loop {
            if place < ROW_PLACES {
                place = self.take_back(place);
            }
            self.lanes.store(self.tree.upper.gaps.first_lanes());
            place = self.tree.cpu.run(IncrementByStep { tree: self.tree, place });
            self.lanes = L::load(self.tree.upper.gaps.first_lanes());
            if self.add_row(place) {
                return;
            }
        }
    }

    /// After the row of `place` has made some lanes negative, this takes back its increments from
    /// the deepest of those places up to the root, and returns that place.
    #[inline(always)]
    fn take_back(&mut self, place: usize) -> usize {
        let mut deepest = self.lanes.last_negative();
        // The 0-node's sibling stands right behind its parent, whose increment hides that the gap
        // between them was too small.
        if deepest + 1 == place {
            deepest = place;
        }
        self.lanes.subtract(&self.tree.cache.rows[deepest].0);
        deepest
    }
}

/// Increments `place` and those of its ancestors that have no row, and refreshes the cache. Returns
/// the next ancestor. It is a kernel of its own so that it takes no registers from the hot loop.
struct IncrementByStep<'a> {
    tree: &'a mut BinaryTree,
    place: usize,
}

impl Kernel for IncrementByStep<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Self { tree, place } = self;
        let moves_before = tree.upper.moves;
        let next = tree.upper.increment_until(place, ROW_PLACES);
        if tree.upper.moves > moves_before {
            tree.refresh_cache(Some(moves_before));
        }
        next
    }
}
