//! The two ways to Update inside a kernel.

use super::cache::{Cache, ROW_PLACES};
use crate::coder::Buffer;
use crate::engine::cpu::{LANES, Lanes};
use crate::tree::{GapTree, MAX_PLACES};

pub(super) trait Gear {
    /// The places below this are cached.
    const WATCHED: usize;

    /// Updates for a letter that stands at `place`.
    fn update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, letter: u8, place: usize);

    /// Leaves the tree whole.
    fn disengage(self, tree: &mut GapTree);
}

/// Updates on every letter, with the top lanes taken out of the tree and into registers.
pub(super) struct Vector<L>(L);

impl<L: Lanes> Vector<L> {
    #[inline(always)]
    pub fn engage(tree: &mut GapTree) -> Self {
        Self(L::load(tree.top_lanes()))
    }
}

impl<L: Lanes> Gear for Vector<L> {
    const WATCHED: usize = ROW_PLACES;

    #[inline(always)]
    fn update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, _: u8, mut place: usize) {
        if place >= ROW_PLACES {
            // A deep leaf climbs by itself until it meets an ancestor that has a row.
            place = tree.climb::<LANES>(place);
        }
        if let Some(row) = cache.rows.get(place) {
            if self.0.add(row) {
                return;
            }
            self.0.subtract(row);
        }
        self.0.store(tree.top_lanes());
        increment_and_refresh(tree, cache, place);
        *self = Self::engage(tree);
    }

    #[inline(always)]
    fn disengage(self, tree: &mut GapTree) {
        self.0.store(tree.top_lanes());
    }
}

/// Updates on one letter in B, so it pays to cache every place's path, and no rows.
pub(super) struct Buffered<'a>(pub &'a mut Buffer);

impl Gear for Buffered<'_> {
    const WATCHED: usize = MAX_PLACES;

    #[inline(always)]
    fn update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, letter: u8, place: usize) {
        if self.0.count(letter.into()) {
            increment_and_refresh(tree, cache, place);
        }
    }

    #[inline(always)]
    fn disengage(self, _: &mut GapTree) {}
}

#[cold]
#[inline(never)]
fn increment_and_refresh(tree: &mut GapTree, cache: &mut Cache<'_>, place: usize) {
    let moves = tree.moves;
    tree.increment_to_root(place);
    cache.refresh(tree, moves);
}
