//! What the top of the tree looks like, worked out in advance: codewords, rows and a look-up table.
//!
//! All three belong to places, not letters, so swapping two leaves changes nothing here. Only a
//! move of an internal node does, and only below the places that it moved between.

use crate::Result;
use crate::engine::cpu::{Kernel, LANES, Lanes, Row};
use crate::memory::{self, try_clone_fields};
use crate::tree::{GapTree, MAX_PLACES, ROOT};

/// The places that have a row. An increment changes its own lane and the next.
pub(super) const ROW_PLACES: usize = LANES - 1;

pub(super) const LOOKUP_BITS: u32 = 10;
const LOOKUP_SIZE: usize = 1 << LOOKUP_BITS;

/// More than a tree has parents, or leaves.
const QUEUE_SIZE: usize = 512;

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

/// What an increment of one place alone adds to the lanes.
#[inline(always)]
fn increment_of(place: usize) -> &'static [i16; LANES] {
    static SLIDING: [i16; 2 * LANES] = {
        let mut lanes = [0; 2 * LANES];
        (lanes[LANES], lanes[LANES + 1]) = (-2, 2);
        lanes
    };
    SLIDING[LANES - place..].first_chunk().expect("a place that has a row")
}

/// Memory for a [`Cache`]. It is reserved at once and touched only when a message is long enough.
pub(super) struct Storage {
    paths: Vec<Path>,
    rows: Vec<Row>,
    lookup: Vec<Entry>,
    queues: Vec<[u16; QUEUE_SIZE]>,
}

try_clone_fields!(Storage: paths, rows, lookup, queues);

impl Storage {
    pub fn new() -> Result<Self> {
        Ok(Self {
            paths: memory::reserved(MAX_PLACES)?,
            rows: memory::reserved(ROW_PLACES)?,
            lookup: memory::reserved(LOOKUP_SIZE)?,
            queues: memory::reserved(2)?,
        })
    }

    #[inline]
    pub fn cache(&mut self, contents: Contents) -> Cache<'_> {
        Cache {
            paths: array(&mut self.paths, Path::default()),
            rows: array(&mut self.rows, Row([0; LANES])),
            lookup: array(&mut self.lookup, Entry::default()),
            queues: array(&mut self.queues, [0; QUEUE_SIZE]),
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
    queues: &'a mut [[u16; QUEUE_SIZE]; 2],
    contents: Contents,
}

/// Places that wait their turn. Pushing takes no branch, which would be mispredicted.
struct Queue<'a> {
    places: &'a mut [u16; QUEUE_SIZE],
    length: usize,
}

impl Queue<'_> {
    #[inline(always)]
    fn push_if(&mut self, condition: bool, place: usize) {
        self.places[self.length % QUEUE_SIZE] = place as u16;
        self.length += usize::from(condition);
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Option<usize> {
        (index < self.length).then(|| self.places[index % QUEUE_SIZE].into())
    }
}

impl Cache<'_> {
    /// Catches up with the moves that the tree has logged, from number `since` on.
    #[inline(always)]
    pub fn refresh<L: Lanes>(&mut self, tree: &GapTree, since: usize) {
        for number in since..tree.moves {
            let (first, last) = tree.logged_move(number).unwrap_or((ROOT, ROOT));
            self.refresh_below::<L>(tree, first, last.min(tree.watched - 1));
        }
    }

    /// The paths and rows of these places are right; works out those of their descendants.
    #[inline(always)]
    fn refresh_below<L: Lanes>(&mut self, tree: &GapTree, first: usize, last: usize) {
        let [mut parents, mut ends] =
            self.queues.each_mut().map(|places| Queue { places, length: 0 });
        let mut enqueue = |parents: &mut Queue<'_>, place: usize, length: u32| {
            let is_parent = tree.has_children_before(place, tree.watched);
            parents.push_if(is_parent, place);
            ends.push_if((length == LOOKUP_BITS) | (length < LOOKUP_BITS) & !is_parent, place);
        };
        for place in first..last + 1 {
            enqueue(&mut parents, place, self.paths[place].length);
        }

        let mut next = 0;
        while let Some(parent) = parents.get(next) {
            next += 1;
            let (path, last_child) =
                (self.paths[parent], tree.last_child(parent).unwrap_or_default());
            for digit in 0..2 {
                let child = last_child - digit as usize;
                self.paths[child] = Path { bits: path.bits << 1 | digit, length: path.length + 1 };
                enqueue(&mut parents, child, path.length + 1);
                if self.contents.rows {
                    let mut row = L::load(&self.rows[parent].0);
                    row.add(increment_of(child));
                    row.store(&mut self.rows[child].0);
                }
            }
        }

        if self.contents.lookup {
            for place in (0..).map_while(|index| ends.get(index)) {
                point_at(place, self.paths[place], self.lookup);
            }
        }
    }
}

/// Sets the entries of all bits that begin with `path`.
#[inline(always)]
fn point_at(place: usize, path: Path, lookup: &mut [Entry; LOOKUP_SIZE]) {
    const WIDTH: usize = 16;
    let entry = Entry((place << 6) as u16 | path.length as u16);
    let count = 1 << (LOOKUP_BITS - path.length);
    let start = path.bits as usize * count;
    let vectors = lookup.as_chunks_mut::<WIDTH>().0;
    // Most places cover a few entries, and a select over one vector needs no loop to mispredict.
    for vector in &mut vectors[start / WIDTH..][..count.div_ceil(WIDTH)] {
        let old = *vector;
        *vector = std::array::from_fn(|index| {
            let is_covered = (index as u16).wrapping_sub((start % WIDTH) as u16) < count as u16;
            Entry(std::hint::select_unpredictable(is_covered, entry.0, old[index].0))
        });
    }
}

/// Refreshes a cache outside a kernel: for the moves from `since` on, or with `None` all of it.
pub(super) struct Refresh<'a> {
    pub cache: Cache<'a>,
    pub tree: &'a GapTree,
    pub since: Option<usize>,
}

impl Kernel for Refresh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        if let Some(since) = self.since {
            return self.cache.refresh::<L>(self.tree, since);
        }
        self.cache.rows[ROOT].0 = *increment_of(ROOT);
        self.cache.refresh_below::<L>(self.tree, ROOT, ROOT);
    }
}
