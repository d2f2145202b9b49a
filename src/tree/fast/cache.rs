//! What is worked out in advance about the first places: their paths, their rows, and a look-up
//! table for the decoder.
//!
//! All three belong to places and not to letters, so swapping two leaves changes nothing here.
//! Only the move of an internal node does, and only below the places that it moved between.

use core::hint::select_unpredictable;

use super::UPPER_PLACES;
use super::lookup::{LOOKUP_BITS, LookupTable, Target};
use super::upper::Upper;
use crate::cpu::{Kernel, LANES, Lanes, Row, entry_points};
use crate::tree::{NodeId, Path, ROOT};

/// The number of places that have a row. An increment changes its own lane and the next.
pub(crate) const ROW_PLACES: usize = LANES - 1;

/// One more row than those of the places, which is all zeros.
pub(crate) type Rows = [Row; ROW_PLACES + 1];

/// More than the parents that can wait in a refresh at one time. A `u8` counts round it.
const QUEUE_SIZE: usize = 256;

/// What a cache keeps up to date, besides paths.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    /// With a high updating point, updates are rare. It then pays to keep no rows, and the paths of all the
    /// upper places.
    pub has_rows: bool,
    pub has_lookup_table: bool,
}

impl Contents {
    #[inline(always)]
    pub fn places(self) -> usize {
        if self.has_rows { ROW_PLACES } else { UPPER_PLACES }
    }
}

/// Everything here has a fixed size, so that a hot loop reaches it all from one register.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Cache {
    /// This comes first, for the reason that its type gives.
    pub lookup: LookupTable,
    /// By place: what an increment of it and of all its ancestors adds to the lanes.
    pub rows: Rows,
    path_bits: [u64; UPPER_PLACES],
    path_lengths: [u8; UPPER_PLACES],
    /// A ring of the parents whose children have yet to be refreshed.
    queue: [u16; QUEUE_SIZE],
    pub contents: Contents,
}

impl Cache {
    /// A refresh of everything must follow.
    #[inline(always)]
    pub fn blank(contents: Contents) -> Self {
        Self {
            lookup: LookupTable::BLANK,
            rows: [Row([0; LANES]); _],
            path_bits: [0; UPPER_PLACES],
            path_lengths: [0; UPPER_PLACES],
            queue: [0; QUEUE_SIZE],
            contents,
        }
    }

    /// A cached place's path. Its bits are complete only up to [`Path::MAX_LENGTH`].
    #[inline(always)]
    pub fn path(&self, place: usize) -> Path {
        Path { bits: self.path_bits[place], length: self.path_lengths[place].into() }
    }

    /// Works out the paths and rows of two siblings from their parent's.
    #[inline(always)]
    fn refresh_children<L: Lanes>(&mut self, parent: usize, one_child: usize, has_rows: bool) {
        let children = [one_child + 1, one_child];
        let (bits, length) = (self.path_bits[parent] << 1, self.path_lengths[parent] + 1);
        for (digit, child) in (0..).zip(children) {
            self.path_bits[child] = bits | digit;
            self.path_lengths[child] = length;
        }
        if has_rows {
            let parent_row = L::load(&self.rows[parent].0);
            for child in children {
                let mut row = parent_row;
                row.add(change_of_key::<2>(child));
                row.store(&mut self.rows[child].0);
            }
        }
    }

    /// Given that the paths and rows of the places from `first` to `last` are right, this works out
    /// those of their descendants.
    #[inline(always)]
    fn refresh_below<L: Lanes>(&mut self, upper: &Upper, first: usize, last: usize) {
        let (contents, nodes) = (self.contents, &upper.nodes);
        let target = |place: usize| Target::new(place, nodes[place].is_binary_letter());

        // Each place is written to the queue, and is kept only if it has cached children. A branch
        // here would often be mispredicted.
        let (mut head, mut tail) = (0u8, 0u8);
        let push_if_parent = |queue: &mut [u16; QUEUE_SIZE], tail: &mut u8, place: usize| {
            queue[usize::from(*tail)] = place as u16;
            *tail = tail
                .wrapping_add(nodes[place].has_binary_children_before(contents.places()).into());
        };
        for place in first..contents.places().min(last + 1) {
            push_if_parent(&mut self.queue, &mut tail, place);
            if contents.has_lookup_table {
                self.lookup
                    .point_at(self.path(place), [(target(place), true), (target(place), false)]);
            }
        }

        while head != tail {
            let parent = usize::from(self.queue[usize::from(head)]);
            head = head.wrapping_add(1);
            let one_child = nodes[parent].index();
            assert!(one_child < UPPER_PLACES - 1, "one check for all the indexing below");
            push_if_parent(&mut self.queue, &mut tail, one_child + 1);
            push_if_parent(&mut self.queue, &mut tail, one_child);
            self.refresh_children::<L>(parent, one_child, contents.has_rows);
            if contents.has_lookup_table {
                let targets = [(target(one_child + 1), true), (target(one_child), true)];
                self.lookup.point_at(self.path(one_child + 1), targets);
            }
        }
    }

    /// The same for all the moves of one update, if they were among the places with rows. With a set in
    /// a register in place of the queue, short texts encode a fifth faster.
    #[inline(always)]
    pub fn catch_up<L: Lanes>(&mut self, upper: &Upper, mut changes: Changes) {
        // A parent comes before its children, so one pass in order is enough.
        while changes.new_paths != 0 {
            changes.new_targets |= changes.new_paths;
            let one_child = take_first_pair(&mut changes.new_paths);
            changes.record_new_path(upper.nodes[one_child + 1]);
            changes.record_new_path(upper.nodes[one_child]);
            // The remainder stands in for a bounds check.
            self.refresh_children::<L>(upper.parent(one_child) % LANES, one_child, true);
        }
        while self.contents.has_lookup_table && changes.new_targets != 0 {
            let one_child = take_first_pair(&mut changes.new_targets);
            let path = self.path(one_child + 1);
            // These come in any order, so an entry is written only by the place that it ends at.
            let targets = [one_child + 1, one_child].map(|place| {
                let node = upper.nodes[place];
                let is_last =
                    !node.has_binary_children_before(ROW_PLACES) | (path.length == LOOKUP_BITS);
                (Target::new(place, node.is_binary_letter()), is_last)
            });
            self.lookup.point_at(path, targets);
        }
    }
}

/// What moves among the places with rows have made stale, as two sets of pairs of siblings. Bit k is
/// for the places 2k + 1 and 2k + 2.
#[derive(Default)]
pub(super) struct Changes {
    new_paths: u64,
    /// The pairs whose entries in the look-up table are stale, even if their paths are not.
    new_targets: u64,
}

impl Changes {
    /// Records that a node has come to a place other than the root.
    #[inline(always)]
    pub fn record(&mut self, place: usize, node: NodeId, is_new_target: bool) {
        self.record_new_path(node);
        self.new_targets |= u64::from(is_new_target) << ((place - 1) / 2);
    }

    /// A node's new path makes those of its children stale, if it has any that are cached.
    #[inline(always)]
    fn record_new_path(&mut self, node: NodeId) {
        let bit = u64::from(node.is_internal()) << (node.children() % 64);
        self.new_paths |= select_unpredictable(node.index() < ROW_PLACES, bit, 0);
    }
}

/// Removes the first pair from a set that has one. Returns its first place.
#[inline(always)]
fn take_first_pair(set: &mut u64) -> usize {
    let pair = set.trailing_zeros() as usize;
    *set &= *set - 1;
    2 * pair + 1
}

/// Catches up with the logged moves from number `since` on. With `None`, it works out everything.
pub(super) struct Refresh<'a> {
    pub cache: &'a mut Cache,
    pub upper: &'a Upper,
    pub since: Option<usize>,
}

impl Kernel for Refresh<'_> {
    type Output = ();
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { cache, upper, since } = self;
        let is_logged = since.is_some_and(|since| upper.remembers_moves_since(since));
        if !is_logged {
            cache.rows[ROOT].0 = *change_of_key::<2>(ROOT);
        }
        // There is one call in this loop, because the whole of `refresh_below` is inlined.
        let moves = if is_logged { since.unwrap_or(0)..upper.moves } else { 0..1 };
        for number in moves {
            let (first, last) = if is_logged { upper.logged_move(number) } else { (ROOT, ROOT) };
            cache.refresh_below::<L>(upper, first, last);
        }
    }
}

/// What raising one place's key adds to the lanes: it narrows its own gap, and widens the next.
#[inline(always)]
pub(super) fn change_of_key<const AMOUNT: i8>(place: usize) -> &'static [i8; LANES] {
    // Every such row is a window on this one array.
    let pattern = &const {
        let mut lanes = [0; 2 * LANES];
        lanes[LANES] = -AMOUNT;
        lanes[LANES + 1] = AMOUNT;
        lanes
    };
    pattern[LANES - place..].first_chunk().expect("a place that has a row")
}
