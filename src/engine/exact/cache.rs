//! What the top of the tree looks like, worked out in advance: codewords, rows and a look-up table.
//!
//! All three belong to places, not letters, so swapping two leaves changes nothing here. Only a
//! move of an internal node does, and only below the places that it moved between.

use crate::Result;
use crate::engine::cpu::{LANES, Row};
use crate::memory::{self, try_clone_fields};
use crate::tree::{GapTree, MAX_PLACES, ROOT};

/// The places that have a row. An increment changes its own lane and the next.
pub(super) const ROW_PLACES: usize = LANES - 1;

pub(super) const LOOKUP_BITS: u32 = 10;
const LOOKUP_SIZE: usize = 1 << LOOKUP_BITS;

/// A path from the root. `bits` is whole only up to [`Path::MAX_LENGTH`].
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    pub bits: u32,
    pub length: u32,
}

impl Path {
    pub const MAX_LENGTH: u32 = u32::BITS;
}

/// A place and the length of its path. The length is in the low six bits, where a shift
/// instruction takes it without masking.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry(u16);

impl Entry {
    #[inline(always)]
    pub fn place(self) -> usize {
        usize::from(self.0 >> 6)
    }

    #[inline(always)]
    pub fn length(self) -> u32 {
        u32::from(self.0) & 63
    }
}

/// Any 128 consecutive lanes of this are the increment of one place alone.
static INCREMENTS: [i16; 2 * LANES] = {
    let mut lanes = [0; 2 * LANES];
    (lanes[LANES], lanes[LANES + 1]) = (-2, 2);
    lanes
};

/// Memory for a [`Cache`]. It is reserved at once and touched only when a message is long enough.
pub(super) struct Storage {
    paths: Vec<Path>,
    rows: Vec<Row>,
    lookup: Vec<Entry>,
}

try_clone_fields!(Storage: paths, rows, lookup);

impl Storage {
    pub fn new() -> Result<Self> {
        Ok(Self {
            paths: memory::reserved(MAX_PLACES)?,
            rows: memory::reserved(ROW_PLACES)?,
            lookup: memory::reserved(LOOKUP_SIZE)?,
        })
    }

    #[inline]
    pub fn cache(&mut self, contents: Contents) -> Cache<'_> {
        Cache {
            paths: array(&mut self.paths, Path::default()),
            rows: array(&mut self.rows, Row([0; LANES])),
            lookup: array(&mut self.lookup, Entry::default()),
            contents,
        }
    }
}

#[inline]
fn array<T: Clone, const N: usize>(items: &mut Vec<T>, blank: T) -> &mut [T; N] {
    items.resize(N, blank);
    items.first_chunk_mut().expect("just resized")
}

/// What a cache keeps up to date, besides the paths of the tree's watched places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Contents {
    pub rows: bool,
    pub lookup: bool,
}

pub(super) struct Cache<'a> {
    pub paths: &'a mut [Path; MAX_PLACES],
    /// What an increment of a place and all its ancestors adds to the lanes.
    pub rows: &'a mut [Row; ROW_PLACES],
    /// For the next bits of input, the last watched place that they lead through.
    pub lookup: &'a mut [Entry; LOOKUP_SIZE],
    contents: Contents,
}

impl Cache<'_> {
    pub fn fill(&mut self, tree: &GapTree) {
        self.rows[ROOT].0.copy_from_slice(&INCREMENTS[LANES..]);
        self.refresh_below(tree, ROOT);
    }

    /// Catches up with the moves that one update has logged, from number `since` on.
    #[inline(always)]
    pub fn refresh(&mut self, tree: &GapTree, since: usize) {
        for number in since..tree.moves {
            let (first, last) = tree.logged_move(number);
            for place in first..=last.min(tree.watched - 1) {
                self.refresh_below(tree, place);
            }
        }
    }

    /// The place's own path and row are right; works out those of its descendants.
    fn refresh_below(&mut self, tree: &GapTree, place: usize) {
        let path = self.paths[place];
        let children = tree.last_child(place).filter(|&last_child| last_child < tree.watched);
        if self.contents.lookup
            && path.length <= LOOKUP_BITS
            && (children.is_none() || path.length == LOOKUP_BITS)
        {
            let unread = LOOKUP_BITS - path.length;
            let entries = &mut self.lookup[(path.bits as usize) << unread..][..1 << unread];
            entries.fill(Entry((place << 6) as u16 | path.length as u16));
        }
        let Some(last_child) = children else { return };
        for digit in 0..2 {
            let child = last_child - digit as usize;
            self.paths[child] = Path { bits: path.bits << 1 | digit, length: path.length + 1 };
            if self.contents.rows {
                let (above, below) = self.rows.split_at_mut(child);
                let (parent, own) = (&above[place].0, &INCREMENTS[LANES - child..][..LANES]);
                for lane in 0..LANES {
                    below[0].0[lane] = parent[lane] + own[lane];
                }
            }
            self.refresh_below(tree, child);
        }
    }
}
