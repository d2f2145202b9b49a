//! Update for a run of letters, with the first lanes in registers.

use core::hint::select_unpredictable;

use super::UPPER_PLACES;
use super::cache::{Cache, ROW_PLACES, Rows};
use super::finish::FinishUpdate;
use super::gaps::{Rebalance, UPDATES_PER_REBALANCE};
use super::lower::Lower;
use super::upper::Upper;
use super::view::{CachedView, Location, View};
use crate::cpu::{Cpu, LANES, Lanes};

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

    #[inline(always)]
    pub fn parts(&mut self) -> (CachedView<'_, ROW_PLACES>, RowAdder<'_, L>) {
        let view = CachedView { tree: View::new(self.upper, self.lower), cache: self.cache };
        (view, RowAdder { rows: &self.cache.rows, lanes: &mut self.lanes })
    }

    /// Updates for any letter that has been seen. A leaf without a row is incremented step by step,
    /// up to an ancestor that has one.
    #[inline(always)]
    pub fn update(&mut self, at: Location, is_due: bool) {
        let mut place = at.location;
        if place >= ROW_PLACES {
            if !is_due {
                return;
            }
            let rebalances = self.deep_updates == UPDATES_PER_REBALANCE;
            self.deep_updates = if rebalances { 1 } else { self.deep_updates + 1 };
            place = rebalance_and_increment_deep(self.upper, self.lower, at, rebalances, self.cpu);
        }
        if place >= ROW_PLACES || !self.parts().1.try_add(place, is_due) {
            self.finish_update(place);
        }
    }

    /// Does the rest of an update, from `place` on. If that has a row, it has just been added.
    #[inline(always)]
    pub fn finish_update(&mut self, place: usize) {
        self.lanes.store(self.upper.gaps.first_lanes());
        self.cpu.run(FinishUpdate {
            upper: self.upper,
            cache: self.cache,
            place,
            has_added_row: place < ROW_PLACES,
            cpu: self.cpu,
        });
        self.lanes = L::load(self.upper.gaps.first_lanes());
    }
}

pub(crate) struct RowAdder<'a, L> {
    rows: &'a Rows,
    lanes: &'a mut L,
}

impl<L: Lanes> RowAdder<'_, L> {
    /// The usual update adds a cached leaf's row to the lanes. If that makes one negative, this
    /// returns `false`, and [`Batch::finish_update`] must follow with the leaf's place.
    ///
    /// A letter that is not due adds zeros, because a branch on that would often be mispredicted.
    #[inline(always)]
    pub fn try_add(&mut self, place: usize, is_due: bool) -> bool {
        self.lanes.add(&self.rows[select_unpredictable(is_due, place, ROW_PLACES)].0)
    }
}

/// This is out of line, so that it takes no registers from the hot loops.
#[inline(never)]
fn rebalance_and_increment_deep(
    upper: &mut Upper,
    lower: &mut Option<Lower>,
    at: Location,
    rebalances: bool,
    cpu: Cpu,
) -> usize {
    if rebalances {
        let last = upper.places.min(UPPER_PLACES);
        cpu.run(Rebalance { gaps: &mut upper.gaps, first: LANES, last });
    }
    increment_deep(upper, lower, at)
}

/// Increments a leaf without a row, and its ancestors, as far as that leaves the first lanes alone.
/// Returns the place to increment next.
#[inline(always)]
pub(super) fn increment_deep(upper: &mut Upper, lower: &mut Option<Lower>, at: Location) -> usize {
    let place = match lower {
        Some(lower) if at.location >= UPPER_PLACES => lower.update(upper, at.leaf.letter()),
        _ => at.location,
    };
    upper.increment_behind::<LANES>(place)
}
