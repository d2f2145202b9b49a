//! Update for a run of letters, with the top lanes in registers.

use super::Shape;
use super::cache::{Cache, Cached, ROW_PLACES, Refresh};
use super::gaps::UPDATES_PER_REBALANCE;
use crate::cpu::{Cpu, Kernel, LANES, Lanes};

pub(crate) struct Batch<'a, L: Lanes> {
    shape: &'a mut Shape,
    cache: &'a mut Cache,
    lanes: L,
    /// Updates since the lanes that are not in registers were rebalanced, of those that reach them.
    deep_updates: usize,
    cpu: Cpu,
}

impl<'a, L: Lanes> Batch<'a, L> {
    /// The most updates between two calls of [`rebalance`](Self::rebalance).
    pub const BATCH: usize = UPDATES_PER_REBALANCE;

    #[inline(always)]
    pub(super) fn new(shape: &'a mut Shape, cache: &'a mut Cache, cpu: Cpu) -> Self {
        Self { lanes: L::load(shape.gaps.top()), shape, cache, deep_updates: 0, cpu }
    }

    /// Leaves the tree whole.
    #[inline(always)]
    pub fn disengage(self) {
        self.lanes.store(self.shape.gaps.top());
    }

    #[inline(always)]
    pub fn rebalance(&mut self) {
        self.shape.gaps.rebalance_top(&mut self.lanes);
    }

    /// The usual update is to add a leaf's row to the lanes. If one goes negative,
    /// [`finish_update`](Self::finish_update) is due.
    #[inline(always)]
    pub fn split(&mut self) -> (Cached<'_, ROW_PLACES>, &mut L) {
        (Cached { shape: self.shape, cache: self.cache }, &mut self.lanes)
    }

    #[inline(always)]
    fn add_row(&mut self, place: usize) -> bool {
        self.lanes.add(&self.cache.rows[place].0)
    }

    /// Update for any leaf. One without a row climbs by itself until it meets an ancestor that
    /// has one. Returns the place to finish from, if any.
    #[inline(always)]
    pub fn try_update(&mut self, leaf: usize) -> Option<usize> {
        if self.deep_updates == UPDATES_PER_REBALANCE {
            self.shape.rebalance(LANES, self.cpu);
            self.deep_updates = 0;
        }
        self.deep_updates += 1;
        let place = self.shape.climb::<LANES>(leaf);
        (place >= ROW_PLACES || !self.add_row(place)).then_some(place)
    }

    /// Increments by walking where a gap is too small, and by rows above that.
    #[inline(always)]
    pub fn finish_update(&mut self, mut place: usize) {
        loop {
            if place < ROW_PLACES {
                place = self.take_back(place);
            }
            self.lanes.store(self.shape.gaps.top());
            place = self.cpu.run(Increment {
                shape: self.shape,
                cache: self.cache,
                place,
                cpu: self.cpu,
            });
            self.lanes = L::load(self.shape.gaps.top());
            if self.add_row(place) {
                return;
            }
        }
    }

    /// After a row has made lanes negative: takes back its increments from the deepest of those
    /// places up, and returns that place.
    #[inline(always)]
    fn take_back(&mut self, place: usize) -> usize {
        // The 0-node's sibling hides behind its parent, whose increment evens out their gap.
        let deepest = self.lanes.last_negative();
        let crowded = if deepest + 1 == place { place } else { deepest };
        self.lanes.subtract(&self.cache.rows[crowded].0);
        crowded
    }
}

/// Increments `place` and those of its ancestors that have no row, and refreshes the cache. Returns
/// the next ancestor. A kernel of its own, so that it takes no registers from the hot loop.
struct Increment<'a> {
    shape: &'a mut Shape,
    cache: &'a mut Cache,
    place: usize,
    cpu: Cpu,
}

impl Kernel for Increment<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Self { shape, cache, place, cpu } = self;
        let moves = shape.moves;
        let next = shape.increment_until(place, ROW_PLACES);
        if shape.moves > moves {
            cpu.run(Refresh { cache, shape, since: Some(moves) });
        }
        next
    }
}
