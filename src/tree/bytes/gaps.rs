//! The gaps between the keys of neighbouring places, in three tiers.
//!
//! Updates read and write only an 8-bit **lane** for each gap. A lane is the whole gap while that
//! is small, which is when its value matters. The rest of a large gap waits in a 16-bit **reserve**,
//! and the rest of that in a 64-bit **excess**. An update changes a gap by 2 at most, so it is
//! enough to even out the tiers now and then.

use alloc::vec::Vec;

use super::MAX_PLACES;

use crate::cpu::{Kernel, LANES, Lanes, Row};
use crate::memory::try_clone_fields;

/// What [`Rebalance`] leaves of a large gap in its lane, and how many updates may follow.
const LANE_LEVEL: i8 = 64;
pub(crate) const UPDATES_PER_REBALANCE: usize = 31;

// A lane cannot overflow. Nor can the last update find a large gap's lane below 2, even with the
// extra 1 that Λ takes from it when it splits the 0-node.
const _: () = assert!(LANE_LEVEL as usize + 2 * UPDATES_PER_REBALANCE <= i8::MAX as usize);
const _: () = assert!(LANE_LEVEL as usize - 2 * (UPDATES_PER_REBALANCE - 1) > 2);

/// The same for [`Gaps::settle`], and lane and reserve together.
const RESERVE_LEVEL: u64 = 1 << 14;
pub(super) const UPDATES_PER_SETTLE: usize = 8000;

/// One gap for each place and one for the last place's own key, in whole rows.
pub(super) const COUNT: usize = (MAX_PLACES + 1).next_multiple_of(LANES);

/// Room before the first lane, for a scan to read.
const MARGIN: usize = 32;

#[repr(C)]
pub(super) struct Gaps {
    lanes: [i8; MARGIN + COUNT],
    reserve: [i16; COUNT],
    /// The root's gap is from `u64::MAX`. Gaps that are newer than the last settling have no entry.
    excess: Vec<u64>,
}

try_clone_fields!(Gaps: excess);

impl Gaps {
    /// `excess` has room for [`COUNT`].
    #[inline(always)]
    pub fn new(excess: Vec<u64>) -> Self {
        Self { lanes: [0; MARGIN + COUNT], reserve: [0; COUNT], excess }
    }

    /// Starts over with so many keys, which `fill` writes.
    #[inline]
    pub fn set_keys(&mut self, places: usize, fill: impl FnOnce(&mut [u64])) {
        self.lanes.fill(0);
        self.reserve.fill(0);
        self.excess.clear();
        self.excess.resize(places + 1, 0);
        fill(&mut self.excess[..places]);
        let mut key_before = u64::MAX;
        for excess in &mut self.excess {
            *excess = core::mem::replace(&mut key_before, *excess) - *excess;
        }
        self.settle(places);
    }

    #[inline]
    pub fn whole(&self, place: usize) -> u64 {
        self.excess.get(place).unwrap_or(&0) + self.reserve[place] as u64 + self.lane(place) as u64
    }

    #[inline(always)]
    pub fn lane(&self, place: usize) -> i8 {
        self.lanes[MARGIN + place]
    }

    #[inline(always)]
    pub fn raise_key(&mut self, place: usize, amount: i8) {
        self.lanes[MARGIN + place + 1] += amount;
        self.lanes[MARGIN + place] -= amount;
    }

    /// The first place with the same key. It reads eight lanes at a time, and so waits for any
    /// recent store to one of them: for a block of one, a look at its lane is faster.
    #[inline(always)]
    pub fn leader(&self, mut place: usize) -> usize {
        loop {
            let lanes = self.lanes[..=MARGIN + place].last_chunk().expect("room before the first");
            let nearest_first = u64::from_be_bytes(lanes.map(i8::cast_unsigned));
            if nearest_first != 0 {
                return place - nearest_first.trailing_zeros() as usize / 8;
            }
            place -= 8;
        }
    }

    /// The lanes that rows add to.
    #[inline(always)]
    pub fn top(&mut self) -> &mut [i8; LANES] {
        self.lanes[MARGIN..].first_chunk_mut().expect("fewer than all")
    }

    /// Evens out the top lanes, which are taken out, with their reserves.
    #[inline(always)]
    pub fn rebalance_top(&mut self, lanes: &mut impl Lanes) {
        lanes.rebalance(self.reserve.first_chunk_mut().expect("fewer than all"), LANE_LEVEL);
    }

    /// Evens out all three tiers.
    #[inline(never)]
    pub fn settle(&mut self, places: usize) {
        self.excess.resize(places + 1, 0);
        let narrow = self.lanes[MARGIN..].iter_mut().zip(&mut self.reserve);
        for (excess, (lane, reserve)) in self.excess.iter_mut().zip(narrow) {
            if *excess == 0 && *reserve < RESERVE_LEVEL as i16 - 127 {
                continue;
            }
            let gap = *excess + *reserve as u64 + *lane as u64;
            let kept = gap.min(RESERVE_LEVEL) as i16;
            *lane = kept.min(LANE_LEVEL.into()) as i8;
            (*reserve, *excess) = (kept - i16::from(*lane), gap - kept as u64);
        }
    }
}

/// Evens out lanes and reserves, for a range of places and the gap after it.
pub(super) struct Rebalance<'a>(pub &'a mut Gaps, pub core::ops::Range<usize>);

impl Kernel for Rebalance<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self(gaps, places) = self;
        for row in places.start / LANES..places.end / LANES + 1 {
            let values = &mut gaps.lanes[MARGIN..].as_chunks_mut().0[row];
            let mut lanes = L::load(values);
            lanes.rebalance(&mut gaps.reserve.as_chunks_mut().0[row], LANE_LEVEL);
            lanes.store(values);
        }
    }
}

/// Adds a row to the top lanes, unless that would make one negative.
pub(super) struct TryAdd<'a>(pub &'a mut Gaps, pub &'a Row);

impl Kernel for TryAdd<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self) -> bool {
        let Self(gaps, row) = self;
        let mut lanes = L::load(gaps.top());
        let fits = lanes.add(&row.0);
        if fits {
            lanes.store(gaps.top());
        }
        fits
    }
}
