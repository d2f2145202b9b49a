//! The two ways to Update inside a kernel.

use super::cache::{Cache, ROW_PLACES};
use crate::coder::Buffer;
use crate::engine::cpu::{Cpu, Kernel, LANES, Lanes};
use crate::tree::{GapTree, MAX_PLACES};

pub(super) trait Gear {
    /// The places below this are cached.
    const WATCHED: usize;

    /// The usual update, for a letter at a cached place. If that is not enough it returns `false`,
    /// and [`finish_update`](Self::finish_update) is due.
    fn try_update(&mut self, cache: &Cache<'_>, letter: u8, place: usize) -> bool;

    fn finish_update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, place: usize);

    /// The whole update, for a letter at any place.
    fn update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, letter: u8, place: usize);

    /// Leaves the tree whole.
    fn disengage(self, tree: &mut GapTree);
}

/// Updates on every letter, with the top lanes taken out of the tree and into registers.
pub(super) struct Vector<L> {
    lanes: L,
    cpu: Cpu,
}

impl<L: Lanes> Vector<L> {
    #[inline(always)]
    pub fn engage(tree: &mut GapTree, cpu: Cpu) -> Self {
        Self { lanes: L::load(tree.top_lanes()), cpu }
    }

    /// After a row has made lanes negative: takes back its increments from the deepest of those
    /// places up, and returns that place.
    #[inline(always)]
    fn take_back(&mut self, cache: &Cache<'_>, place: usize) -> usize {
        // The 0-node's sibling hides behind its parent, whose increment evens out their gap.
        let deepest = self.lanes.last_negative();
        let crowded = if deepest + 1 == place { place } else { deepest };
        self.lanes.subtract(&cache.rows[crowded].0);
        crowded
    }

    /// Increments `place` in the tree and its ancestors by their row, as often as that takes.
    #[inline(always)]
    fn increment_from(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, mut place: usize) {
        loop {
            self.lanes.store(tree.top_lanes());
            place = self.cpu.run(Increment::<ROW_PLACES> { tree, cache, place });
            self.lanes = L::load(tree.top_lanes());
            if self.lanes.add(&cache.rows[place].0) {
                return;
            }
            place = self.take_back(cache, place);
        }
    }
}

impl<L: Lanes> Gear for Vector<L> {
    const WATCHED: usize = ROW_PLACES;

    #[inline(always)]
    fn try_update(&mut self, cache: &Cache<'_>, _: u8, place: usize) -> bool {
        self.lanes.add(&cache.rows[place].0)
    }

    #[inline(always)]
    fn finish_update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, place: usize) {
        let crowded = self.take_back(cache, place);
        self.increment_from(tree, cache, crowded);
    }

    #[inline(always)]
    fn update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, _: u8, place: usize) {
        // A deep leaf climbs by itself until it meets an ancestor that has a row.
        let mut place = tree.climb::<LANES>(place);
        if let Some(row) = cache.rows.get(place) {
            if self.lanes.add(&row.0) {
                return;
            }
            place = self.take_back(cache, place);
        }
        self.increment_from(tree, cache, place);
    }

    #[inline(always)]
    fn disengage(self, tree: &mut GapTree) {
        self.lanes.store(tree.top_lanes());
    }
}

/// Updates on one letter in B, so it pays to cache every place's path, and no rows.
pub(super) struct Buffered<'a> {
    pub buffer: &'a mut Buffer,
    pub cpu: Cpu,
}

impl Gear for Buffered<'_> {
    const WATCHED: usize = MAX_PLACES;

    #[inline(always)]
    fn try_update(&mut self, _: &Cache<'_>, letter: u8, _: usize) -> bool {
        !self.buffer.count(letter.into())
    }

    #[inline(always)]
    fn finish_update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, place: usize) {
        self.cpu.run(Increment::<1> { tree, cache, place });
        tree.increment_root();
    }

    #[inline(always)]
    fn update(&mut self, tree: &mut GapTree, cache: &mut Cache<'_>, letter: u8, place: usize) {
        if !self.try_update(cache, letter, place) {
            self.finish_update(tree, cache, place);
        }
    }

    #[inline(always)]
    fn disengage(self, _: &mut GapTree) {}
}

/// Increments `place`, and its ancestors from `UNTIL` on, and refreshes the cache. Returns the
/// next ancestor. A kernel of its own, so that it takes no registers from the hot loop.
struct Increment<'a, 'c, const UNTIL: usize> {
    tree: &'a mut GapTree,
    cache: &'a mut Cache<'c>,
    place: usize,
}

impl<const UNTIL: usize> Kernel for Increment<'_, '_, UNTIL> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Self { tree, cache, mut place } = self;
        let moves = tree.moves;
        loop {
            place = tree.increment(place);
            if place < UNTIL {
                break;
            }
        }
        cache.refresh::<L>(tree, moves);
        place
    }
}
