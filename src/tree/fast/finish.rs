//! An update in which nodes that have rows must move.
//!
//! It adds the row as if none had to. A row takes only from the lanes of its path, so a lane that is
//! then negative marks a node on the path that is out of order. Such nodes are put right from the
//! deepest up, and the lanes are corrected in their registers.

use core::hint::{cold_path, select_unpredictable};

use super::cache::{Cache, Changes, ROW_PLACES, Refresh, change_of_key};
use super::upper::Upper;
use crate::cpu::{Cpu, Kernel, LANES, Lanes, entry_points};

/// This is a kernel of its own so that it takes no registers from the hot loops.
pub(super) struct FinishUpdate<'a> {
    pub upper: &'a mut Upper,
    pub cache: &'a mut Cache,
    /// This place and its ancestors are to be incremented.
    pub place: usize,
    /// Whether its row has been added, and has made a lane negative.
    pub has_added_row: bool,
    pub cpu: Cpu,
}

impl Kernel for FinishUpdate<'_> {
    type Output = ();
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { upper, cache, mut place, has_added_row, cpu } = self;
        if place >= ROW_PLACES {
            let moves_before = upper.moves;
            place = upper.increment_until(place, ROW_PLACES);
            if upper.moves > moves_before {
                cpu.run(Refresh { cache, upper, since: Some(moves_before) });
            }
        }
        let mut lanes = L::load(upper.gaps.first_lanes());
        if !has_added_row && add_row(&mut lanes, upper, cache, place) {
            return;
        }
        // A move changes no row of an earlier place, so the cache can wait until the end.
        let mut changes = Changes::default();
        loop {
            place = move_deepest(&mut lanes, upper, cache, place, &mut changes);
            if add_row(&mut lanes, upper, cache, place) {
                return cache.catch_up::<L>(upper, changes);
            }
        }
    }
}

/// Returns whether no lane is negative.
#[inline(always)]
fn add_row(lanes: &mut impl Lanes, upper: &mut Upper, cache: &Cache, place: usize) -> bool {
    let is_in_order = lanes.add(&cache.rows[place].0);
    lanes.store(upper.gaps.first_lanes());
    is_in_order
}

/// Moves the deepest node that is out of order, and takes its row back. Returns the place whose row is
/// to be added instead. The row that was added last is that of `last_place`.
///
/// A lane of −2 was a gap of 0, so the node is interchanged with its leader. A lane of −1 was a gap of
/// 1, so the node slides over the block ahead. The remainders stand in for bounds checks.
#[inline(always)]
fn move_deepest(
    lanes: &mut impl Lanes,
    upper: &mut Upper,
    cache: &Cache,
    last_place: usize,
    changes: &mut Changes,
) -> usize {
    let mut from = lanes.last_negative() % LANES;
    let to = upper.gaps.leader(from.saturating_sub(1)) % LANES;
    let slides = upper.gaps.lane(from) == -1;
    if from + 1 == last_place && upper.gaps.lane(last_place) == 0 {
        // In FGK, the 0-node's sibling stands right behind its parent, whose increment hides that
        // they were in one block. It is the sibling that takes the leader's place.
        cold_path();
        from = last_place % LANES;
    }

    // A slide over one node is an interchange too, so only a longer one needs a branch.
    let mut place = from;
    while slides & (place > to + 1) {
        let [_, passed] = upper.swap(place - 1, place);
        changes.record(place, passed, true);
        place -= 1;
    }
    let [node, displaced] = upper.swap(to, place);
    let changes_shape = node.is_internal() | displaced.is_internal();
    changes.record(to, node, changes_shape);
    changes.record(place, displaced, changes_shape);
    upper.moves += usize::from(changes_shape);

    // The update goes on through the new parent, or after an internal node's slide through the old
    // one. A row raises one key by 2, but a slide raises the keys at its two ends by 1 each.
    let next = select_unpredictable(slides & node.is_internal(), from, to);
    let other_end = select_unpredictable(slides, from + to - next, next) % LANES;
    lanes.subtract(&cache.rows[from].0);
    lanes.subtract(change_of_key::<1>(next));
    lanes.add(change_of_key::<1>(other_end));
    next
}
