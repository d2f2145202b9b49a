//! What is worked out in advance about the first places: their paths, their rows, and a look-up
//! table for the decoder.
//!
//! All three belong to places and not to letters, so swapping two leaves changes nothing here.
//! Only the move of an internal node does, and only below the places that it moved between.

use super::UPPER_PLACES;
use super::lookup::{LookupTable, Target};
use super::upper::Upper;
use crate::cpu::{Kernel, LANES, Lanes, Row, entry_points};
use crate::tree::{Path, ROOT};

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

    /// Given that the paths and rows of the places from `first` to `last` are right, this works out
    /// those of their descendants.
    #[inline(always)]
    fn refresh_below<L: Lanes>(&mut self, upper: &Upper, first: usize, last: usize) {
        let contents = self.contents;
        let nodes = &upper.nodes;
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
                self.lookup.point_at(self.path(place), [target(place)]);
            }
        }

        while head != tail {
            let parent = usize::from(self.queue[usize::from(head)]);
            head = head.wrapping_add(1);
            let one_child = nodes[parent].index();
            assert!(one_child < UPPER_PLACES - 1, "one check for all the indexing below");
            let children = [one_child + 1, one_child];
            let (bits, length) = (self.path_bits[parent] << 1, self.path_lengths[parent] + 1);
            for (digit, child) in (0..).zip(children) {
                self.path_bits[child] = bits | digit;
                self.path_lengths[child] = length;
                push_if_parent(&mut self.queue, &mut tail, child);
            }
            if contents.has_rows {
                let parent_row = L::load(&self.rows[parent].0);
                for child in children {
                    let mut row = parent_row;
                    row.add(increment_of(child));
                    row.store(&mut self.rows[child].0);
                }
            }
            if contents.has_lookup_table {
                let path = Path { bits, length: length.into() };
                self.lookup.point_at(path, [target(children[0]), target(children[1])]);
            }
        }
    }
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
            cache.rows[ROOT].0 = *increment_of(ROOT);
        }
        // There is one call in this loop, because the whole of `refresh_below` is inlined.
        let moves = if is_logged { since.unwrap_or(0)..upper.moves } else { 0..1 };
        for number in moves {
            let (first, last) = if is_logged { upper.logged_move(number) } else { (ROOT, ROOT) };
            cache.refresh_below::<L>(upper, first, last);
        }
    }
}

/// What an increment of one place alone adds to the lanes: −2 to its own gap, and 2 to the next.
#[inline(always)]
fn increment_of(place: usize) -> &'static [i8; LANES] {
    // Every such row is a window on this one array.
    static PATTERN: [i8; 2 * LANES] = {
        let mut lanes = [0; 2 * LANES];
        lanes[LANES] = -2;
        lanes[LANES + 1] = 2;
        lanes
    };
    PATTERN[LANES - place..].first_chunk().expect("a place that has a row")
}
