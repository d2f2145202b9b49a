//! What the top of the tree looks like, worked out in advance: paths, rows and a look-up table.
//!
//! All three belong to places, not letters, so swapping two leaves changes nothing here. Only a
//! move of an internal node does, and only below the places that it moved between.

use super::lookup::{Lookup, Target};
use super::{MAX_PLACES, Shape};
use crate::cpu::{Kernel, LANES, Lanes, Row};
use crate::tree::{Path, ROOT};

/// The places that have a row. An increment changes its own lane and the next.
pub(crate) const ROW_PLACES: usize = LANES - 1;

/// No tree has more internal nodes.
const PAIRS: usize = 256;

/// What a cache keeps up to date, besides the paths of the watched places.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub rows: bool,
    pub lookup: bool,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Cache {
    /// First, for the reason that it gives.
    lookup: Lookup,
    /// What an increment of a place and all its ancestors adds to the lanes.
    pub(super) rows: [Row; ROW_PLACES],
    bits: [u64; MAX_PLACES],
    lengths: [u8; MAX_PLACES],
    /// A ring of the parents that wait their turn in a refresh. They are never all in it at once.
    queue: [u16; PAIRS],
    contents: Contents,
}

impl Cache {
    /// To be followed by a refresh of everything.
    #[inline(always)]
    pub(super) fn blank(contents: Contents) -> Self {
        Self {
            rows: [Row([0; LANES]); ROW_PLACES],
            lookup: Lookup::BLANK,
            bits: [0; MAX_PLACES],
            lengths: [0; MAX_PLACES],
            queue: [0; PAIRS],
            contents,
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, place: usize) -> Option<&Row> {
        self.rows.get(place).filter(|_| self.contents.rows)
    }

    /// A watched place's path. Its bits are whole only up to [`Path::MAX_LENGTH`].
    #[inline(always)]
    fn path(&self, place: usize) -> Path {
        Path { bits: self.bits[place], length: self.lengths[place].into() }
    }

    /// The paths and rows of these places are right; works out those of their descendants.
    #[inline(always)]
    fn refresh_below<L: Lanes>(&mut self, shape: &Shape, first: usize, last: usize) {
        let (contents, watched_pairs) = (self.contents, (shape.watched - 1) / 2);
        let target = |place| Target::new(place, shape.letter_at(place).is_some());
        // Pushing takes no branch, which would be mispredicted.
        let (mut next, mut end) = (0u8, 0u8);
        let push_if_parent = |queue: &mut [u16; PAIRS], end: &mut u8, place: usize| {
            queue[usize::from(*end)] = place as u16;
            *end = end.wrapping_add((shape.pair_below(place) < watched_pairs).into());
        };
        for place in first..last + 1 {
            push_if_parent(&mut self.queue, &mut end, place);
            if contents.lookup {
                self.lookup.point_at(self.bits[place], self.lengths[place], [target(place)]);
            }
        }

        while next != end {
            let parent = usize::from(self.queue[usize::from(next)]) % (2 * PAIRS);
            next = next.wrapping_add(1);
            let pair = shape.pair_below(parent) % PAIRS;
            let (bits, length) = (self.bits[parent] << 1, self.lengths[parent] + 1);
            let children = [2 * pair + 2, 2 * pair + 1];
            for (digit, child) in (0..).zip(children) {
                (self.bits[child], self.lengths[child]) = (bits | digit, length);
                push_if_parent(&mut self.queue, &mut end, child);
            }
            if contents.rows {
                let above = L::load(&self.rows[parent].0);
                for child in children {
                    let mut row = above;
                    row.add(increment_of(child));
                    row.store(&mut self.rows[child].0);
                }
            }
            if contents.lookup {
                self.lookup.point_at(bits, length, [target(children[0]), target(children[1])]);
            }
        }
    }
}

/// A tree and its cache, of which the first `WATCHED` places can be used.
#[derive(Clone, Copy)]
pub(crate) struct Cached<'a, const WATCHED: usize> {
    pub shape: &'a Shape,
    pub(super) cache: &'a Cache,
}

impl<'a, const WATCHED: usize> Cached<'a, WATCHED> {
    #[inline(always)]
    pub fn row(self, place: usize) -> &'a [i8; LANES] {
        &self.cache.rows[place].0
    }

    #[inline(always)]
    pub fn look_up(self, bits: u64) -> (Target, u32) {
        self.cache.lookup.find(bits)
    }

    /// A place's path, if it is watched and the path is at most `longest`.
    #[inline(always)]
    pub fn short_path(self, place: usize, longest: u32) -> Option<Path> {
        (place < WATCHED).then(|| self.cache.path(place)).filter(|path| path.length <= longest)
    }

    /// Walks up to the first watched ancestor, and takes the rest of the path from there.
    #[inline(always)]
    pub fn path(self, place: usize) -> Option<Path> {
        Path::above(place, WATCHED, |place| self.shape.parent(place), |top| self.cache.path(top))
    }
}

/// Catches up with the logged moves from number `since` on, or with `None` works out everything.
pub(super) struct Refresh<'a> {
    pub cache: &'a mut Cache,
    pub shape: &'a Shape,
    pub since: Option<usize>,
}

impl Kernel for Refresh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { cache, shape, since } = self;
        if since.is_none() {
            cache.rows[ROOT].0 = *increment_of(ROOT);
        }
        for number in since.map_or(0..1, |since| since..shape.moves) {
            let (first, last) = since.and(shape.logged_move(number)).unwrap_or((ROOT, ROOT));
            cache.refresh_below::<L>(shape, first, last.min(shape.watched - 1));
        }
    }
}

/// What an increment of one place alone adds to the lanes.
#[inline(always)]
fn increment_of(place: usize) -> &'static [i8; LANES] {
    static SLIDING: [i8; 2 * LANES] = {
        let mut lanes = [0; 2 * LANES];
        (lanes[LANES], lanes[LANES + 1]) = (-2, 2);
        lanes
    };
    SLIDING[LANES - place..].first_chunk().expect("a place that has a row")
}
