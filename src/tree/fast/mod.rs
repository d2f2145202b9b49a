//! The trees of [Λ](super::lambda) and [FGK](super::fgk), mostly without walking them. The bits are
//! the same. This adds three things to the plain trees.
//!
//! **Gaps instead of weights.** Give each place a **key**: twice its weight, plus 1 in Λ if its node
//! is internal. Both algorithms' invariant is then that keys never rise along the places. They need
//! only the **gap** by which each key is below the one before. An increment where the gap is 2 or
//! more takes 2 from that gap and adds 2 to the next. Only where the gap is smaller does a node have
//! to move.
//!
//! **A cache.** On a long message, nearly every update leaves the tree's shape alone. So the first
//! places have a [`cache`] of their paths, and with each path a **row**: what the increments along
//! it add to the gaps. An update adds the row and tests the signs, in a few vector instructions.
//! Only if a gap goes negative do nodes move, which [`finish`] sees to. Where the shape changes all the time,
//! refreshing the cache would cost more than it saves. So the tree counts its moves, for
//! [`choice`](super::choice) to judge by.
//!
//! **No blocks near the root.** The [`upper`] places, which are the first few hundred, keep only
//! gaps. There a leader is found by a scan, and a slide moves every node that it passes, which is
//! cheap at that size. All further places are [`lower`] ones. A plain tree keeps those, so the work
//! for each bit is bounded however large the tree is.

mod batch;
mod cache;
mod finish;
mod gaps;
mod lookup;
mod lower;
mod upper;
mod view;

use alloc::vec::Vec;

pub(crate) use batch::Batch;
pub(crate) use cache::ROW_PLACES;
pub(crate) use lookup::LOOKUP_BITS;
pub(crate) use lower::Lower;
pub(crate) use view::{CachedView, Location, View};

use super::build::CopyOf;
use super::choice::PERIOD;
use super::{Entry, Layout, Leaf, Node, NodeId, Path, ROOT, Tree, places_for};
use crate::Result;
use crate::cpu::{Cpu, Lanes};
use crate::memory::{Boxed, try_clone_fields};
use crate::method::{TreeAlgorithm, TreeParameters};
use cache::{Cache, Contents};
use finish::FinishUpdate;
use gaps::{UPDATES_PER_REBALANCE, UPDATES_PER_SETTLE};
use upper::Upper;

/// The number of upper places: enough for bytes, and for LZHUF's 314 letters. The number is odd,
/// so that no pair of siblings is split.
pub(crate) const UPPER_PLACES: usize = 639;

/// What one more letter adds to a key.
const INCREMENT: u64 = 2;

/// With a higher updating point, updates are too rare for rows to pay.
const MAX_UPDATING_POINT_WITH_ROWS: u32 = 8;

/// The loops that a tree's cache is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CacheUse {
    Letters,
    /// Only bytes have loops that use rows in buffered coding. A second copy of those would take
    /// more of the library's size than it is worth.
    Bytes,
}

pub(crate) struct FastTree {
    upper: Boxed<Upper>,
    /// `None` if the alphabet is too small to need it.
    lower: Option<Lower>,
    /// This has one item while the cache is in use. A short message never allocates it.
    cache: Vec<Cache>,
    contents: Contents,
    cpu: Cpu,
    /// Once there are this many places, the last unseen letter takes over the 0-node's.
    max_places: usize,
    updates_until_upkeep: usize,
    /// Whether anything but a row has changed the gaps since the last upkeep.
    has_walked: bool,
    periods_since_settling: usize,
}

try_clone_fields!(FastTree: upper, lower, cache);

impl FastTree {
    /// A tree without nodes. [`take_over`](Self::take_over) must follow, or [`Tree::load`] if the
    /// alphabet needs no lower places.
    pub fn new(
        alphabet_size: usize,
        parameters: &TreeParameters,
        simd: bool,
        cache_use: CacheUse,
    ) -> Result<Self> {
        let is_vitter = parameters.algorithm == TreeAlgorithm::Vitter;
        let has_rows = match cache_use {
            CacheUse::Bytes => parameters.update_every <= MAX_UPDATING_POINT_WITH_ROWS,
            CacheUse::Letters => parameters.update_every == 1,
        };
        let contents = Contents { has_rows, has_lookup_table: false };
        Ok(Self {
            cache: Vec::new(),
            upper: Upper::new(alphabet_size, is_vitter, contents.places())?,
            lower: None,
            contents,
            cpu: Cpu::choose(simd),
            max_places: places_for(alphabet_size + usize::from(parameters.keeps_zero_node()), 2),
            updates_until_upkeep: UPDATES_PER_REBALANCE,
            has_walked: false,
            periods_since_settling: 0,
        })
    }

    /// Goes on from where a plain tree stands. That tree stays, if there can be lower places.
    pub fn take_over(&mut self, mut plain: Lower) {
        plain.hand_over_upper_places(&mut self.upper);
        self.lower = (self.max_places > UPPER_PLACES).then_some(plain);
    }

    pub fn cpu(&self) -> Cpu {
        self.cpu
    }

    /// From now on, the cache also has the table that decodes packed bits.
    pub fn keep_lookup_table(&mut self) {
        if self.contents.has_lookup_table {
            return;
        }
        self.contents.has_lookup_table = true;
        if let Some(cache) = self.cache.first_mut() {
            cache.contents = self.contents;
        }
        self.refresh_cache(None);
    }

    #[inline(always)]
    pub fn has_cache(&self) -> bool {
        !self.cache.is_empty()
    }

    #[inline(always)]
    pub fn has_rows(&self) -> bool {
        self.contents.has_rows
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View::new(&self.upper, &self.lower)
    }

    /// `CACHED` is [`ROW_PLACES`], or without rows at most [`UPPER_PLACES`].
    #[inline(always)]
    pub fn cached_view<const CACHED: usize>(&self) -> Option<CachedView<'_, CACHED>> {
        debug_assert!(CACHED <= self.contents.places());
        Some(CachedView { tree: self.view(), cache: self.cache.first()? })
    }

    #[inline(always)]
    pub fn decoding_table(&self) -> &[Entry] {
        &self.upper.decoding_table
    }

    /// A leaf's path, or `None` if its letter is unseen or its path is very long.
    #[inline(always)]
    pub fn path(&self, at: Location) -> Option<Path> {
        self.path_to(self.view().place_of(at)?)
    }

    /// Starts a run of updates with the first gaps in registers. The cache must be active, and the
    /// run must end within the period.
    #[inline(always)]
    pub fn start_batch<L: Lanes>(&mut self) -> Batch<'_, L> {
        if self.updates_until_upkeep < UPDATES_PER_REBALANCE {
            self.do_upkeep();
        }
        self.has_walked = true;
        Batch::new(&mut self.upper, &mut self.lower, &mut self.cache[0], self.cpu)
    }

    /// Update without a row. Returns whether the letter was new. Each update must end in
    /// [`count_update`](Self::count_update), which keeps the lanes from overflowing.
    #[inline(always)]
    pub fn update_by_walking(&mut self, at: Location) -> bool {
        let moves_before = self.upper.moves;
        let (mut place, mut is_new) = (at.location, false);
        if place >= UPPER_PLACES {
            let Some(found) = self.find_upper_place(at.leaf, &mut is_new) else { return true };
            place = found;
        }
        self.upper.increment_to_root(place);
        if self.has_cache() && self.upper.moves > moves_before {
            self.refresh_cache(Some(moves_before));
        }
        self.has_walked = true;
        self.count_update();
        is_new
    }

    /// Starts the update of a leaf that has no upper place. Returns the upper place to increment
    /// next, or `None` if the whole update is done.
    #[inline(never)]
    fn find_upper_place(&mut self, leaf: NodeId, is_new: &mut bool) -> Option<usize> {
        let (letter, places) = (leaf.letter(), self.places());
        match &mut self.lower {
            Some(lower) if places > UPPER_PLACES => {
                *is_new = !lower.has_seen(letter);
                Some(lower.update(&mut self.upper, letter))
            }
            Some(_) if places == UPPER_PLACES => {
                self.outgrow_upper_places(letter);
                None
            }
            _ => {
                *is_new = true;
                Some(self.upper.add_leaf(leaf, places < self.max_places))
            }
        }
    }

    /// The plain tree does the one update that makes the first lower places.
    #[cold]
    fn outgrow_upper_places(&mut self, letter: u32) {
        let mut lower = self.lower.take().expect("the alphabet needs lower places");
        lower.tree_mut().load(&CopyOf(self));
        lower.tree_mut().update(letter);
        lower.hand_over_upper_places(&mut self.upper);
        self.lower = Some(lower);
        self.refresh_cache(None);
    }

    /// The usual update, which only adds a row. The cache must keep rows. Returns `false`,
    /// and does nothing, if a row is not enough, if upkeep is due, or if the letter is out of range.
    /// It calls nothing, so that its caller need save no registers.
    #[inline(always)]
    pub fn try_increment_by_row(&mut self, letter: u32) -> bool {
        let Some(Location { location: place, .. }) = self.view().try_locate(letter) else {
            return false;
        };
        let Some(row) = self.cache.first().and_then(|cache| cache.rows[..ROW_PLACES].get(place))
        else {
            return false;
        };
        if self.updates_until_upkeep == 1 || !self.upper.gaps.try_add_row(place, row) {
            return false;
        }
        self.updates_until_upkeep -= 1;
        true
    }

    /// Catches up with the moves from number `since` on. With `None`, it works out everything anew.
    #[inline(never)]
    fn refresh_cache(&mut self, since: Option<usize>) {
        if let Some(cache) = self.cache.first_mut() {
            self.cpu.run(cache::Refresh { cache, upper: &self.upper, since });
        }
    }

    #[inline(always)]
    fn count_update(&mut self) {
        self.updates_until_upkeep -= 1;
        if self.updates_until_upkeep == 0 {
            self.do_upkeep();
        }
    }

    /// Evens out the gaps. This must follow a batch.
    #[inline(never)]
    pub fn do_upkeep(&mut self) {
        self.updates_until_upkeep = UPDATES_PER_REBALANCE;
        let last = if self.has_walked { self.upper.places.min(UPPER_PLACES) } else { ROOT };
        self.has_walked = false;
        self.cpu.run(gaps::Rebalance { gaps: &mut self.upper.gaps, first: ROOT, last });
    }

    /// Returns how many nodes have moved in the period.
    pub fn end_period(&mut self) -> usize {
        // Updates by a row do not look at the period, which can so last a little longer.
        const PERIODS_PER_SETTLE: usize = UPDATES_PER_SETTLE / (PERIOD + UPDATES_PER_REBALANCE);
        self.periods_since_settling += 1;
        if self.periods_since_settling == PERIODS_PER_SETTLE {
            self.do_upkeep();
            let places = self.upper.places.min(UPPER_PLACES);
            self.upper.gaps.settle(places);
            self.periods_since_settling = 0;
        }
        core::mem::take(&mut self.upper.moves)
    }

    /// Without memory, the tree goes on without a cache. This is kept out of line, because a cache
    /// passes through the stack as it is made.
    #[inline(never)]
    pub fn use_cache(&mut self, is_wanted: bool) {
        if !is_wanted {
            return self.cache.clear();
        }
        if self.has_cache() || self.cache.try_reserve_exact(1).is_err() {
            return;
        }
        self.cache.resize_with(1, || Cache::blank(self.contents));
        self.refresh_cache(None);
    }
}

impl Tree for FastTree {
    #[inline(always)]
    fn arity(&self) -> usize {
        2
    }

    #[inline(always)]
    fn places(&self) -> usize {
        self.upper.places
    }

    #[inline(always)]
    fn node(&self, place: usize) -> Node {
        self.view().node_at(place).to_node(2)
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        if place < UPPER_PLACES {
            self.upper.key(place) / INCREMENT
        } else {
            self.view().lower().tree().weight(place)
        }
    }

    /// A weight is the sum of the gaps before it, so this adds them up as it goes.
    fn for_each_leaf(&self, visit: &mut dyn FnMut(Leaf)) {
        let mut key = u64::MAX;
        for place in 0..self.places() {
            if place < UPPER_PLACES {
                key -= self.upper.gaps.whole(place);
            }
            let node = self.view().node_at(place);
            if node.is_binary_letter() {
                let weight =
                    if place < UPPER_PLACES { key / INCREMENT } else { self.weight(place) };
                visit(Leaf { weight, letter: node.letter() });
            }
        }
    }

    #[inline(always)]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        self.view().place_of(self.view().locate(letter))
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.view().parent(place), (place & 1) as u8)
    }

    #[inline(never)]
    fn update(&mut self, letter: u32) -> bool {
        let at = self.view().locate(letter);
        let is_seen = at.location < UPPER_PLACES
            || self
                .lower
                .as_ref()
                .is_some_and(|lower| self.places() > UPPER_PLACES && lower.has_seen(letter));
        let Some(cache) = self.cache.first_mut().filter(|_| is_seen && self.contents.has_rows)
        else {
            return self.update_by_walking(at);
        };
        let (upper, cpu) = (&mut *self.upper, self.cpu);
        let place = if at.location < ROW_PLACES {
            upper.swap_if_behind_leaf(at.location)
        } else {
            self.has_walked = true;
            batch::increment_deep(upper, &mut self.lower, at)
        };
        if place >= ROW_PLACES || !upper.gaps.try_add_row(place, &cache.rows[place]) {
            cpu.run(FinishUpdate { upper, cache, place, has_added_row: false, cpu });
        }
        self.count_update();
        false
    }

    fn forget_letters(&mut self) {
        self.upper.forget_letters();
        if let Some(lower) = &mut self.lower {
            lower.tree_mut().forget_letters();
        }
    }

    fn load(&mut self, layout: &dyn Layout) {
        match &mut self.lower {
            Some(lower) if layout.places() > UPPER_PLACES => {
                lower.tree_mut().load(layout);
                lower.hand_over_upper_places(&mut self.upper);
            }
            _ => self.upper.load(layout),
        }
        self.refresh_cache(None);
    }

    #[inline(always)]
    fn path_to(&self, place: usize) -> Option<Path> {
        match self.cached_view::<ROW_PLACES>() {
            Some(view) => view.path_to(place),
            None => self.view().path_to(place),
        }
    }

    #[inline(always)]
    fn descend(&self, bits: u64) -> (Node, u32) {
        let (at, length) = self.view().descend(bits, ROOT, 0);
        (
            if at.leaf == NodeId::ZERO_NODE {
                Node::ZeroNode
            } else {
                Node::Letter(at.leaf.letter())
            },
            length,
        )
    }
}
