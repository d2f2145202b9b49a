//! Update for a run of letters, with the first lanes in registers.

use super::UPPER_PLACES;
use super::cache::{Cache, ROW_PLACES, Refresh};
use super::gaps::{Rebalance, UPDATES_PER_REBALANCE};
use super::lower::Lower;
use super::upper::Upper;
use super::view::{CachedView, Location, View};
use crate::cpu::{Cpu, Kernel, LANES, Lanes, Row};

pub(crate) struct Batch<'a, L: Lanes> {
    upper: &'a mut Upper,
    lower: &'a mut Option<Lower>,
    cache: &'a mut Cache,
    lanes: L,
    /// The updates that have reached the other lanes since those were last rebalanced.
    deep_updates: usize,
    cpu: Cpu,
}

impl<'a, L: Lanes> Batch<'a, L> {
    /// The most updates between two calls of [`rebalance`](Self::rebalance).
    pub const MAX_UPDATES: usize = UPDATES_PER_REBALANCE;

    #[inline(always)]
    pub(super) fn new(
        upper: &'a mut Upper,
        lower: &'a mut Option<Lower>,
        cache: &'a mut Cache,
        cpu: Cpu,
    ) -> Self {
        Self { lanes: L::load(upper.gaps.first_lanes()), upper, lower, cache, deep_updates: 0, cpu }
    }

    /// Puts the lanes back. The tree's upkeep must follow.
    #[inline(always)]
    pub fn finish(self) {
        self.lanes.store(self.upper.gaps.first_lanes());
    }

    #[inline(always)]
    pub fn rebalance(&mut self) {
        self.upper.gaps.rebalance_first(&mut self.lanes);
    }

    #[inline(always)]
    pub fn view(&self) -> CachedView<'_, ROW_PLACES> {
        CachedView { tree: View::new(self.upper, self.lower), cache: self.cache }
    }

    /// The usual update adds a cached leaf's row to the lanes. If that makes one negative,
    /// [`finish_update`](Self::finish_update) must follow, with the leaf's place.
    #[inline(always)]
    pub fn parts(&mut self) -> (CachedView<'_, ROW_PLACES>, &[Row; ROW_PLACES], &mut L) {
        let view = CachedView { tree: View::new(self.upper, self.lower), cache: self.cache };
        (view, &self.cache.rows, &mut self.lanes)
    }

    #[inline(always)]
    fn add_row(&mut self, place: usize) -> bool {
        self.lanes.add(&self.cache.rows[place].0)
    }

    /// Starts the update for any letter that has been seen. A leaf without a row is incremented
    /// step by step, up to an ancestor that has one. If this returns a place, the caller must pass
    /// that to [`finish_update`](Self::finish_update).
    #[inline(always)]
    pub fn start_update(&mut self, at: Location) -> Option<usize> {
        let mut place = at.location;
        if place >= ROW_PLACES {
            if self.deep_updates == UPDATES_PER_REBALANCE {
                let last = self.upper.places.min(UPPER_PLACES);
                self.cpu.run(Rebalance { gaps: &mut self.upper.gaps, first: LANES, last });
                self.deep_updates = 0;
            }
            self.deep_updates += 1;
            if place >= UPPER_PLACES {
                place = Lower::increment(self.lower, self.upper, at.leaf);
            }
            place = self.upper.increment_behind::<LANES>(place);
        }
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
            self.lanes.store(self.upper.gaps.first_lanes());
            let cpu = self.cpu;
            place = cpu.run(IncrementByStep { upper: self.upper, cache: self.cache, place, cpu });
            self.lanes = L::load(self.upper.gaps.first_lanes());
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
        self.lanes.subtract(&self.cache.rows[deepest].0);
        deepest
    }
}

/// Increments `place` and those of its ancestors that have no row, and refreshes the cache. Returns
/// the next ancestor. It is a kernel of its own so that it takes no registers from the hot loop.
struct IncrementByStep<'a> {
    upper: &'a mut Upper,
    cache: &'a mut Cache,
    place: usize,
    cpu: Cpu,
}

impl Kernel for IncrementByStep<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Self { upper, cache, place, cpu } = self;
        let moves_before = upper.moves;
        let next = upper.increment_until(place, ROW_PLACES);
        if upper.moves > moves_before {
            cpu.run(Refresh { cache, upper, since: Some(moves_before) });
        }
        next
    }
}
