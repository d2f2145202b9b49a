//! Exact Λ and FGK for 256 letters, mostly without walking the tree.
//!
//! Give each place a key: twice its weight, plus 1 in Λ if it is internal. Neither algorithm needs
//! the keys, only the **gap** by which each is below the one before. An increment with a gap of 2
//! or more just takes 2 from that gap and adds 2 to the next; only a smaller gap moves anything.
//!
//! Why it is fast: on a long message nearly every update leaves the tree's shape alone. So the top
//! places' paths are cached, and with each a **row**: what an increment along its path adds to the
//! gaps. To update is to add the row and test the signs, in a few vector instructions. Only if a
//! gap went negative is the row taken back and the tree walked.
//!
//! Where the shape changes all the time, as in a message's first kilobyte, refreshing the cache
//! would cost more than it saves. The tree counts its moves, and then goes without.

mod batch;
mod cache;
mod gaps;
mod lookup;
mod shape;

pub(crate) use batch::Batch;
pub(crate) use cache::Cached;
pub(crate) use lookup::LOOKUP_BITS;
pub(crate) use shape::Shape;

use alloc::vec::Vec;

use super::{Leaf, Node, Path, ROOT, Tree};
use crate::Result;
use crate::cpu::{Cpu, Lanes};
use crate::memory::{self, Boxed, try_clone_fields};
use crate::options::Parameters;
use cache::{Cache, Contents, ROW_PLACES};
use gaps::{UPDATES_PER_REBALANCE, UPDATES_PER_SETTLE};

/// 256 letters, the 0-node and their 256 ancestors.
pub(crate) const MAX_PLACES: usize = 513;

/// Letters between two choices of cache or walk.
const WINDOW: usize = 1000;

/// With more moves than this in a window, the next one walks.
const MAX_CACHED_MOVES: usize = WINDOW / 2;

pub(crate) struct ByteTree {
    shape: Boxed<Shape>,
    /// Empty while walking, with room for one.
    cache: Vec<Cache>,
    contents: Contents,
    cpu: Cpu,
    until_rebalance: usize,
    window_letters: usize,
    unsettled_letters: usize,
}

try_clone_fields!(ByteTree: shape, cache);

impl ByteTree {
    /// A tree without nodes, to be given some by [`Tree::rebuild`].
    #[inline]
    pub fn new(parameters: &Parameters, cpu: Cpu) -> Result<Self> {
        // Buffered updates are rare, so it pays to cache every place's path, and no rows.
        let rows = parameters.update_every == 1;
        Ok(Self {
            shape: Shape::new(parameters.algorithm, if rows { ROW_PLACES } else { MAX_PLACES })?,
            cache: memory::reserved(1)?,
            contents: Contents { rows, lookup: false },
            cpu,
            until_rebalance: UPDATES_PER_REBALANCE,
            window_letters: 0,
            unsettled_letters: 0,
        })
    }

    /// From now on the cache has a decoder's look-up table.
    pub fn keep_lookup(&mut self) {
        if !core::mem::replace(&mut self.contents.lookup, true) {
            self.cache.clear();
        }
    }

    pub fn has_cache(&self) -> bool {
        !self.cache.is_empty()
    }

    /// Only a buffered tree watches more than [`ROW_PLACES`].
    #[inline(always)]
    pub fn cached<const WATCHED: usize>(&self) -> Option<Cached<'_, WATCHED>> {
        debug_assert!(WATCHED <= self.shape.watched);
        self.cache.first().map(|cache| Cached { shape: &self.shape, cache })
    }

    #[inline(always)]
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The letters up to the next choice of cache or walk.
    pub fn window_left(&self) -> usize {
        WINDOW - self.window_letters
    }

    /// Takes the top lanes into registers, for at most [`window_left`](Self::window_left) updates.
    /// [`pass`](Self::pass) is due after the batch_update disengages.
    #[inline(always)]
    pub fn engage<L: Lanes>(&mut self) -> Option<Batch<'_, L>> {
        let cache = self.cache.first_mut()?;
        if self.until_rebalance < UPDATES_PER_REBALANCE {
            self.shape.rebalance(0, self.cpu);
        }
        Some(Batch::new(&mut self.shape, cache, self.cpu))
    }

    /// Does the upkeep for the latest updates, and for so many other letters.
    #[inline(never)]
    pub fn pass(&mut self, letters: usize) {
        let updates = UPDATES_PER_REBALANCE
            - core::mem::replace(&mut self.until_rebalance, UPDATES_PER_REBALANCE);
        self.shape.rebalance(0, self.cpu);
        self.window_letters += letters + updates;
        if self.window_letters >= WINDOW {
            self.end_window();
        }
    }

    #[inline(never)]
    fn end_window(&mut self) {
        self.unsettled_letters += core::mem::take(&mut self.window_letters);
        if self.unsettled_letters + 2 * WINDOW > UPDATES_PER_SETTLE {
            let places = self.shape.places;
            self.shape.gaps.settle(places);
            self.unsettled_letters = 0;
        }
        if core::mem::take(&mut self.shape.moves) > MAX_CACHED_MOVES {
            self.cache.clear();
        } else if self.cache.is_empty() {
            self.cache.resize_with(1, || Cache::blank(self.contents));
            self.refresh(None);
        }
    }

    /// Catches up with the moves from number `since` on, or with all.
    #[inline]
    fn refresh(&mut self, since: Option<usize>) {
        if let Some(cache) = self.cache.first_mut() {
            self.cpu.run(cache::Refresh { cache, shape: &self.shape, since });
        }
    }

    /// Update by walking. It is inlined whole, for a loop that expects no cache.
    #[inline(always)]
    pub fn walk(&mut self, leaf: usize) {
        let moves = self.shape.moves;
        self.shape.increment_to_root(leaf);
        if self.has_cache() && self.shape.moves > moves {
            self.refresh(Some(moves));
        }
        self.count_update();
    }

    #[inline(never)]
    fn walk_out_of_line(&mut self, leaf: usize) {
        self.walk(leaf);
    }

    #[inline(always)]
    fn count_update(&mut self) {
        self.until_rebalance -= 1;
        if self.until_rebalance == 0 {
            self.pass(0);
        }
    }
}

impl Tree for ByteTree {
    #[inline]
    fn arity(&self) -> usize {
        2
    }

    #[inline]
    fn places(&self) -> usize {
        self.shape.places
    }

    #[inline(always)]
    fn node(&self, place: usize) -> Node {
        match (self.shape.last_child(place), self.shape.letter_at(place)) {
            (Some(last_child), _) => Node::Internal { last_child },
            (_, Some(letter)) => Node::Letter(letter.into()),
            _ => Node::ZeroNode,
        }
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        (0..place + 1).fold(u64::MAX, |key, place| key - self.shape.gaps.whole(place)) / 2
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        Some(self.shape.place_of(letter as u8)).filter(|&place| place < MAX_PLACES)
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.shape.parent(place), (place & 1) as u8)
    }

    #[inline(always)]
    fn path(&self, place: usize) -> Option<Path> {
        match self.cached::<ROW_PLACES>() {
            Some(cached) => {
                cached.short_path(place, Path::MAX_LENGTH).or_else(|| cached.path(place))
            }
            None => Path::above(place, ROOT + 1, |place| self.shape.parent(place), |_| Path::EMPTY),
        }
    }

    #[inline(always)]
    fn update(&mut self, letter: u32) {
        let place = self.shape.place_of(letter as u8);
        let row = self.cache.first().and_then(|cache| cache.row(place));
        if row.is_some_and(|row| self.cpu.run(gaps::TryAdd(&mut self.shape.gaps, row))) {
            self.count_update();
        } else {
            self.walk_out_of_line(place);
        }
    }

    fn add_letter(&mut self, letter: u32, is_last: bool) {
        let moves = self.shape.moves;
        let leaf = self.shape.add_leaf(letter as u8, is_last);
        self.refresh(Some(moves));
        self.walk_out_of_line(leaf);
    }

    fn rebuild(&mut self, leaves: &[Leaf], zero_node: bool) {
        self.shape.rebuild(leaves, zero_node);
        self.refresh(None);
    }

    fn for_each_leaf(&self, mut visit: impl FnMut(Leaf)) {
        let mut key = u64::MAX;
        for place in 0..self.places() {
            key -= self.shape.gaps.whole(place);
            if let Some(letter) = self.shape.letter_at(place) {
                visit(Leaf { weight: key / 2, letter: letter.into() });
            }
        }
    }
}
