//! The gaps between the keys of neighbouring places. Gap p is key p − 1 minus key p.
//!
//! Each gap is the sum of three numbers. Updates read and write only the first, an 8-bit **lane**.
//! A small gap is wholly in its lane, and only then does its exact value matter. The rest of a
//! large gap is in a 16-bit **reserve**, and the rest of that in a 64-bit **excess**. An update
//! changes a gap by at most 2, so it is enough to move amounts between the three now and then.

use alloc::vec::Vec;

use super::UPPER_PLACES;
use crate::cpu::{self, Kernel, LANES, Lanes, Row, entry_points};
use crate::memory::try_clone_fields;

/// What [`Rebalance`] leaves of a large gap in its lane.
const LANE_LEVEL: i8 = 64;
/// The most updates between two runs of [`Rebalance`].
pub(super) const UPDATES_PER_REBALANCE: usize = 31;

// A lane cannot overflow. Nor can the last update find a large gap's lane below 2, even with the
// extra 1 that Λ takes from it when it splits the 0-node.
const _: () = assert!(LANE_LEVEL as usize + 2 * UPDATES_PER_REBALANCE <= i8::MAX as usize);
const _: () = assert!(LANE_LEVEL as usize - 2 * (UPDATES_PER_REBALANCE - 1) > 2);

/// What [`Gaps::settle`] leaves of a large gap in its lane and reserve together.
const RESERVE_LEVEL: u64 = 1 << 14;
/// The most updates between two calls of [`Gaps::settle`].
pub(super) const UPDATES_PER_SETTLE: usize = 8000;

/// There is one gap more than there are places. The last leads to the first lower place or,
/// if there is none, to a key of 0.
const COUNT: usize = UPPER_PLACES + 1;
const _: () = assert!(COUNT.is_multiple_of(LANES));

/// Room before the first lane, which a scan for a leader may read.
const MARGIN: usize = 64;

// No vector straddles two cache lines.
#[repr(C, align(64))]
pub(super) struct Gaps {
    lanes: [i8; MARGIN + COUNT],
    reserve: [i16; COUNT],
    /// The root's gap is from `u64::MAX`. A gap that is newer than the last settling has no entry.
    excess: Vec<u64>,
}

try_clone_fields!(Gaps: excess);

impl Gaps {
    /// `excess` has the capacity for every gap that the tree can have.
    #[inline(always)]
    pub fn new(excess: Vec<u64>) -> Self {
        Self { lanes: [0; MARGIN + COUNT], reserve: [0; COUNT], excess }
    }

    /// Lends `count` zeros, for the caller to write keys in and pass to [`set_keys`](Self::set_keys).
    #[inline(never)]
    pub fn take_storage(&mut self, count: usize) -> Vec<u64> {
        let mut storage = core::mem::take(&mut self.excess);
        storage.clear();
        storage.resize(count, 0);
        storage
    }

    #[inline(never)]
    pub fn set_keys(&mut self, mut keys: Vec<u64>) {
        let mut key_before = u64::MAX;
        for entry in &mut keys {
            let key = *entry;
            *entry = key_before - key;
            key_before = key;
        }
        self.lanes.fill(0);
        self.reserve.fill(0);
        self.excess = keys;
        self.settle(self.excess.len() - 1);
    }

    /// A gap's exact value. Between updates, no lane or reserve is negative, so the casts are safe.
    #[inline]
    pub fn whole(&self, place: usize) -> u64 {
        let excess = self.excess.get(place).copied().unwrap_or(0);
        excess + self.reserve[place] as u64 + self.lane(place) as u64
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

    /// Records that the key of the first lower place has risen.
    #[inline(always)]
    pub fn narrow_last_gap(&mut self, amount: i8) {
        self.lanes[MARGIN + UPPER_PLACES] -= amount;
    }

    /// The first place with the same key. The scan ends because the root's gap is never 0. This reads eight lanes at once, and so has to wait for
    /// any recent store to one of them. For a block of one, a look at its lane is faster.
    #[inline(always)]
    pub fn leader(&self, mut place: usize) -> usize {
        loop {
            assert!(place < COUNT, "one check for the indexing below");
            let lanes = self.lanes[MARGIN + place - 7..].first_chunk().expect("the margin");
            let nearest_lowest = u64::from_be_bytes(lanes.map(i8::cast_unsigned));
            if nearest_lowest != 0 {
                return place - nearest_lowest.trailing_zeros() as usize / 8;
            }
            place -= 8;
        }
    }

    /// The first lanes, which are those that rows add to.
    #[inline(always)]
    pub fn first_lanes(&mut self) -> &mut [i8; LANES] {
        self.lanes[MARGIN..].first_chunk_mut().expect("fewer than all")
    }

    /// Adds the row of `place` to the lanes, unless that would make one negative. Returns whether
    /// it did. This is for a single update, where choosing the CPU's instructions would cost more
    /// than they save.
    #[inline(always)]
    pub fn try_add_row(&mut self, place: usize, row: &Row) -> bool {
        // A row is zero beyond the lane after its place, and frequent letters have early places.
        const VECTORS: usize = LANES / 16;
        if place + 1 < 16 {
            self.try_add::<1>(row)
        } else if place + 1 < LANES / 2 {
            self.try_add::<{ VECTORS / 2 }>(row)
        } else {
            self.try_add::<VECTORS>(row)
        }
    }

    #[inline(always)]
    fn try_add<const N: usize>(&mut self, row: &Row) -> bool {
        let lanes = self.first_lanes().as_chunks_mut().0.first_chunk_mut::<N>();
        let row = row.0.as_chunks().0.first_chunk::<N>();
        cpu::try_add(lanes.expect("no more than all"), row.expect("no more than all"))
    }

    /// Rebalances the first lanes while they are held elsewhere.
    #[inline(always)]
    pub fn rebalance_first(&mut self, lanes: &mut impl Lanes) {
        lanes.rebalance(self.reserve.first_chunk_mut().expect("fewer than all"), LANE_LEVEL);
    }

    /// Moves amounts between the excess and the two smaller numbers.
    #[inline(never)]
    pub fn settle(&mut self, places: usize) {
        self.excess.resize(places + 1, 0);
        let smaller = self.lanes[MARGIN..].iter_mut().zip(&mut self.reserve);
        for (excess, (lane, reserve)) in self.excess.iter_mut().zip(smaller) {
            let is_below_level = *reserve < RESERVE_LEVEL as i16 - i16::from(i8::MAX);
            if *excess == 0 && is_below_level {
                continue;
            }
            let gap = *excess + *reserve as u64 + *lane as u64;
            let kept = gap.min(RESERVE_LEVEL) as i16;
            *lane = kept.min(LANE_LEVEL.into()) as i8;
            *reserve = kept - i16::from(*lane);
            *excess = gap - kept as u64;
        }
    }
}

/// Moves amounts between lanes and reserves, for at least the gaps from `first` to `last`.
pub(super) struct Rebalance<'a> {
    pub gaps: &'a mut Gaps,
    pub first: usize,
    pub last: usize,
}

impl Kernel for Rebalance<'_> {
    type Output = ();
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { gaps, first, last } = self;
        for chunk in first / LANES..last / LANES + 1 {
            let values = &mut gaps.lanes[MARGIN..].as_chunks_mut().0[chunk];
            let mut lanes = L::load(values);
            lanes.rebalance(&mut gaps.reserve.as_chunks_mut().0[chunk], LANE_LEVEL);
            lanes.store(values);
        }
    }
}
