//! What is worked out in advance about the first places: their paths, their rows, and a look-up
//! table for the decoder.
//!
//! All three belong to places and not to letters, so swapping two leaves changes nothing here.
//! Only the move of an internal node does, and only below the places that it moved between.

use alloc::vec::Vec;

use super::UPPER_PLACES;
use super::lookup::{LookupTable, Target};
use super::upper::Upper;
use crate::Result;
use crate::cpu::{Kernel, LANES, Lanes, Row};
use crate::memory::{self, Boxed, try_clone_fields};
use crate::tree::{NodeId, Path, ROOT};

/// The number of places that can have a row. An increment changes its own lane and the next.
pub(super) const ROW_PLACES: usize = LANES - 1;

/// A power of two, and more than the parents that can wait in a refresh at one time.
const QUEUE_SIZE: usize = 256;

/// A path's bits above its length in the low byte. Only the last [`Path::MAX_LENGTH`] bits are kept.
#[derive(Clone, Copy)]
struct PackedPath(u64);

impl PackedPath {
    #[inline(always)]
    fn unpack(self) -> Path {
        Path { bits: self.0 >> 8, length: (self.0 as u8).into() }
    }

    #[inline(always)]
    fn followed_by(self, digit: u64) -> Self {
        let doubled_bits = self.0.wrapping_add(self.0 & !0xFF);
        Self(doubled_bits + (digit << 8) + 1)
    }
}

pub(super) struct Cache {
    /// By place. Both are empty while the cache is not active.
    paths: Vec<PackedPath>,
    /// What an increment of a place and of all its ancestors adds to the lanes.
    pub rows: Vec<Row>,
    places: usize,
    has_rows: bool,
    has_lookup_table: bool,
    tables: Boxed<Tables>,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Tables {
    /// This comes first, for the reason that its type gives.
    lookup: LookupTable,
    /// A ring of the parents whose children have yet to be refreshed.
    queue: [u16; QUEUE_SIZE],
}

try_clone_fields!(Cache: paths, rows, tables);
try_clone_fields!(Tables);

impl Cache {
    /// In buffered coding, updates are rare. It then pays to cache more paths, and no rows.
    pub fn new(max_places: usize, is_buffered: bool) -> Result<Self> {
        let places = max_places.min(if is_buffered { UPPER_PLACES } else { ROW_PLACES });
        Ok(Self {
            paths: memory::reserved(places)?,
            rows: memory::reserved(if is_buffered { 0 } else { places })?,
            places,
            has_rows: !is_buffered,
            has_lookup_table: false,
            tables: Boxed::new(|| Tables { lookup: LookupTable::BLANK, queue: [0; QUEUE_SIZE] })?,
        })
    }

    /// The number of places that it has while it is active.
    pub fn places(&self) -> usize {
        self.places
    }

    #[inline(always)]
    pub fn active_places(&self) -> usize {
        self.paths.len()
    }

    #[inline(always)]
    pub fn is_active(&self) -> bool {
        !self.paths.is_empty()
    }

    /// A refresh of everything must follow.
    pub fn activate(&mut self) {
        self.paths.resize(self.places, PackedPath(0));
        if self.has_rows {
            self.rows.resize(self.places, Row(*increment_of(ROOT)));
        }
    }

    pub fn deactivate(&mut self) {
        self.paths.clear();
        self.rows.clear();
    }

    /// Returns `true` the first time. A refresh of everything must then follow.
    pub fn enable_lookup_table(&mut self) -> bool {
        !core::mem::replace(&mut self.has_lookup_table, true)
    }

    /// A cached place's path. Its bits are complete only up to [`Path::MAX_LENGTH`].
    #[inline(always)]
    pub fn path(&self, place: usize) -> Option<Path> {
        self.paths.get(place).map(|path| path.unpack())
    }

    #[inline(always)]
    pub fn view<'a>(&'a self, upper: &'a Upper) -> CachedPlaces<'a> {
        CachedPlaces {
            paths: &self.paths,
            nodes: &upper.nodes[..self.paths.len()],
            locations: upper.locations(),
            lookup: &self.tables.lookup,
        }
    }

    /// Given that the paths and rows of the places from `first` to `last` are right, this works out
    /// those of their descendants.
    #[inline(always)]
    fn refresh_below<L: Lanes>(&mut self, upper: &Upper, first: usize, last: usize) {
        let Tables { lookup, queue } = &mut *self.tables;
        let (paths, rows) = (&mut self.paths[..], &mut self.rows[..]);
        let nodes = &upper.nodes[..paths.len()];
        let target = |place: usize| Target::new(place, nodes[place].is_letter());

        // Each place is written to the queue, and is kept only if it has cached children. A branch
        // here would often be mispredicted.
        let (mut head, mut tail) = (0, 0);
        let push_if_parent = |queue: &mut [u16; QUEUE_SIZE], tail: &mut usize, place: usize| {
            let node = nodes[place];
            queue[*tail % QUEUE_SIZE] = place as u16;
            *tail += usize::from(node.is_internal() & (node.index() < nodes.len()));
        };
        for place in first..nodes.len().min(last + 1) {
            push_if_parent(queue, &mut tail, place);
            if self.has_lookup_table {
                lookup.point_at(paths[place].unpack(), [target(place)]);
            }
        }

        while head != tail {
            let parent = usize::from(queue[head % QUEUE_SIZE]);
            head += 1;
            let zero_child = nodes[parent].last_binary_child();
            let children = [zero_child, zero_child - 1];
            let parent_path = paths[parent];
            for (digit, child) in (0..).zip(children) {
                paths[child] = parent_path.followed_by(digit);
                push_if_parent(queue, &mut tail, child);
            }
            if let Some(parent_row) = rows.get(parent) {
                let parent_row = L::load(&parent_row.0);
                for child in children {
                    let mut row = parent_row;
                    row.add(increment_of(child));
                    row.store(&mut rows[child].0);
                }
            }
            if self.has_lookup_table {
                lookup.point_at(
                    parent_path.followed_by(0).unpack(),
                    [target(children[0]), target(children[1])],
                );
            }
        }
    }
}

/// What the hot loops read. The slices by place have one length, so one bounds check serves all.
#[derive(Clone, Copy)]
pub(crate) struct CachedPlaces<'a> {
    paths: &'a [PackedPath],
    nodes: &'a [NodeId],
    locations: &'a [u32],
    lookup: &'a LookupTable,
}

impl CachedPlaces<'_> {
    #[inline(always)]
    pub fn count(self) -> usize {
        self.paths.len()
    }

    /// A letter's place and path, if the place is cached and the path is at most `longest`.
    #[inline(always)]
    pub fn find_letter(self, letter: u32, longest: u32) -> Option<(usize, Path)> {
        let place = *self.locations.get(NodeId::of_letter(letter).index())? as usize;
        let path = self.paths.get(place)?.unpack();
        (path.length <= longest).then_some((place, path))
    }

    /// The last cached place that the bits at the top of a word lead to, and its path's length.
    #[inline(always)]
    pub fn look_up(self, bits: u64) -> (Target, u32) {
        self.lookup.find(bits)
    }

    /// The target's place and letter, if it is a letter's leaf.
    #[inline(always)]
    pub fn letter_at(self, target: Target) -> Option<(usize, u32)> {
        let place = target.place_if_letter();
        Some((place, self.nodes.get(place)?.letter()))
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

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { cache, upper, since } = self;
        let mut number = since.unwrap_or(upper.moves);
        loop {
            // Everything is below the root.
            let logged = if since.is_some() { upper.logged_move(number) } else { None };
            let (first, last) = logged.unwrap_or((ROOT, ROOT));
            cache.refresh_below::<L>(upper, first, last);
            number += 1;
            if logged.is_none() || number >= upper.moves {
                return;
            }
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
