//! Exact Λ and FGK for any alphabet, mostly without walking the tree.
//!
//! Give each place a **key**: twice its weight, plus 1 in Λ if its node is internal. Both
//! algorithms keep the keys from rising along the places. They need only the **gap** by which each
//! key is below the one before. An increment where the gap is 2 or more takes 2 from that gap and
//! adds 2 to the next. Only where the gap is smaller does a node have to move.
//!
//! Why it is fast: on a long message, nearly every update leaves the tree's shape alone. So the
//! first places have a [`cache`] of their paths, and with each path a **row**: what the increments
//! along it add to the gaps. An update adds the row and tests the signs, in a few vector
//! instructions. Only if a gap would go negative is the tree walked. Where the shape changes all
//! the time, as in a message's first thousand letters, refreshing the cache would cost more than
//! it saves. The tree counts its moves, and then does without.
//!
//! The tree has two parts. The [`upper`] part has the first few hundred places, and keeps only
//! gaps. It finds a leader by a scan, and a slide moves every node that it passes, which is cheap
//! at that size. The [`lower`] part has all further places, and keeps the paper's blocks, so that
//! the work for each bit is bounded however large the tree is. Frequent letters are in the upper
//! part at any alphabet size, and nothing changes abruptly when a tree outgrows it.

mod batch;
mod cache;
mod gaps;
mod lookup;
mod lower;
mod upper;

pub(crate) use batch::Batch;
pub(crate) use cache::CachedPlaces;
pub(crate) use lookup::LOOKUP_BITS;

use super::{Layout, Node, NodeId, Path, ROOT, Tree, places_for};
use crate::cpu::{Cpu, Lanes};
use crate::memory::{Boxed, try_clone_fields};
use crate::options::Parameters;
use crate::{Algorithm, Result};
use cache::Cache;
use gaps::{UPDATES_PER_REBALANCE, UPDATES_PER_SETTLE};
use lower::Lower;
use upper::{UNSEEN, Upper};

/// The places of the upper part: enough for bytes, and for LZHUF's 314 letters. The number is odd,
/// so that no pair of siblings is split.
const UPPER_PLACES: usize = 639;

/// What one more letter adds to a key.
const INCREMENT: u64 = 2;

/// After each period of this many letters, the tree decides whether to use its cache in the next.
const PERIOD: usize = 1000;

/// With more moves than this in a period, the cache does not pay.
const MAX_MOVES_WITH_CACHE: usize = PERIOD / 2;

pub(crate) struct BinaryTree {
    upper: Boxed<Upper>,
    /// `None` if the alphabet is too small to need it.
    lower: Option<Lower>,
    cache: Cache,
    cpu: Cpu,
    updates_until_upkeep: usize,
    /// Whether anything but a row has changed the gaps since the last upkeep.
    has_walked: bool,
    letters_in_period: usize,
    letters_since_settling: usize,
}

try_clone_fields!(BinaryTree: upper, lower, cache);

impl BinaryTree {
    /// A tree without nodes. [`Tree::load`] must follow.
    pub fn new(alphabet_size: usize, parameters: &Parameters, cpu: Cpu) -> Result<Self> {
        let is_vitter = parameters.algorithm == Algorithm::Vitter;
        let max_places = places_for(alphabet_size + 1, 2);
        let cache = Cache::new(max_places, parameters.update_every > 1)?;
        let needs_lower = max_places > UPPER_PLACES;
        Ok(Self {
            upper: Upper::new(alphabet_size, is_vitter, cache.places())?,
            lower: if needs_lower { Some(Lower::new(max_places, is_vitter)?) } else { None },
            cache,
            cpu,
            updates_until_upkeep: UPDATES_PER_REBALANCE,
            has_walked: false,
            letters_in_period: 0,
            letters_since_settling: 0,
        })
    }

    pub fn cpu(&self) -> Cpu {
        self.cpu
    }

    /// From now on, the cache also has the table that decodes packed bits.
    pub fn keep_lookup_table(&mut self) {
        if self.cache.enable_lookup_table() {
            self.refresh_cache(None);
        }
    }

    #[inline(always)]
    pub fn has_cache(&self) -> bool {
        self.cache.is_active()
    }

    #[inline(always)]
    pub fn cached_places(&self) -> CachedPlaces<'_> {
        self.cache.view(&self.upper)
    }

    pub fn letters_left_in_period(&self) -> usize {
        PERIOD - self.letters_in_period
    }

    /// The path of a letter, or `None` if it is unseen or its path is very long.
    #[inline(always)]
    pub fn path_of(&self, letter: u32) -> Option<Path> {
        let leaf = NodeId::of_letter(letter);
        let location = self.upper.location(leaf);
        match self.cache.path(location) {
            Some(path) => (path.length <= Path::MAX_LENGTH).then_some(path),
            None if location == UNSEEN => None,
            None => self.path_to(self.place_of(leaf)),
        }
    }

    /// Climbs from `place` to the root or to a cached ancestor. Returns `None` for a very long path.
    #[inline(always)]
    pub fn path_to(&self, mut place: usize) -> Option<Path> {
        let (mut bits, mut length) = (0u64, 0);
        let mut step_up = |place: usize| {
            bits |= (place as u64 & 1).wrapping_shl(length);
            length += 1;
            NodeId::parent_of_binary(place)
        };
        while place >= UPPER_PLACES {
            place = self.place_of(step_up(place));
        }
        let first_uncached = self.cache.active_places().max(ROOT + 1);
        while place >= first_uncached {
            place = self.upper.location(step_up(place));
        }
        if let Some(above) = self.cache.path(place) {
            bits |= above.bits.wrapping_shl(length);
            length += above.length;
        }
        (length <= Path::MAX_LENGTH).then_some(Path { bits, length })
    }

    /// Follows the bits at the top of a word down to a leaf. The first `length` of them are known
    /// to lead to `place`. Returns the leaf and its path's length, which may exceed the word's.
    #[inline(always)]
    pub fn descend(&self, bits: u64, place: usize, mut length: u32) -> (NodeId, u32) {
        let mut unread = bits << length;
        let mut node = self.node_at(place);
        while node.is_internal() {
            node = self.node_at(node.last_binary_child() - (unread >> 63) as usize);
            unread <<= 1;
            length += 1;
        }
        (node, length)
    }

    /// The nodes of the upper part, by place.
    #[inline(always)]
    pub fn upper_nodes(&self) -> &[NodeId; UPPER_PLACES] {
        &self.upper.nodes
    }

    #[inline(always)]
    pub fn node_at(&self, place: usize) -> NodeId {
        match self.upper.nodes.get(place) {
            Some(&node) => node,
            None => self.lower().node_at(place),
        }
    }

    #[inline(always)]
    fn place_of(&self, node: NodeId) -> usize {
        let location = self.upper.location(node);
        if location < UPPER_PLACES { location } else { self.lower().place_of(node, location) }
    }

    #[inline(always)]
    fn lower(&self) -> &Lower {
        self.lower.as_ref().expect("only a tree with a lower part has such places")
    }

    /// Starts a run of updates with the first gaps in registers. The cache must be active, and the
    /// run must end within [`letters_left_in_period`](Self::letters_left_in_period).
    #[inline(always)]
    pub fn start_batch<L: Lanes>(&mut self) -> Batch<'_, L> {
        if self.updates_until_upkeep < UPDATES_PER_REBALANCE {
            self.rebalance();
        }
        self.has_walked = true;
        Batch::new(self)
    }

    /// Update by walking. Returns `false` if the letter is unseen.
    #[inline(always)]
    pub fn increment_by_walking(&mut self, letter: u32) -> bool {
        let leaf = NodeId::of_letter(letter);
        let moves_before = self.upper.moves;
        let mut place = self.upper.location(leaf);
        if place >= UPPER_PLACES {
            if place == UNSEEN {
                return false;
            }
            place = self.increment_in_lower(leaf);
        }
        self.upper.increment_to_root(place);
        if self.has_cache() && self.upper.moves > moves_before {
            self.refresh_cache(Some(moves_before));
        }
        self.has_walked = true;
        self.count_update();
        true
    }

    #[inline(never)]
    fn increment_out_of_line(&mut self, letter: u32) -> bool {
        self.increment_by_walking(letter)
    }

    /// Increments a leaf of the lower part, and its ancestors there. Returns the place in the upper
    /// part that is to be incremented next.
    #[inline(always)]
    fn increment_in_lower(&mut self, leaf: NodeId) -> usize {
        let lower = self.lower.as_mut().expect("the leaf is there");
        lower.increment(&mut self.upper, leaf)
    }

    /// Catches up with the moves from number `since` on. With `None`, it works out everything anew.
    #[inline]
    fn refresh_cache(&mut self, since: Option<usize>) {
        if self.has_cache() {
            self.cpu.run(cache::Refresh { cache: &mut self.cache, upper: &self.upper, since });
        }
    }

    #[inline(always)]
    fn count_update(&mut self) {
        self.updates_until_upkeep -= 1;
        if self.updates_until_upkeep == 0 {
            self.do_upkeep(0);
        }
    }

    /// Evens out the gaps, and ends the period if that is due. `other_letters` have been coded since
    /// the last upkeep without a call of [`Tree::increment`]: in a batch, or with no update at all.
    #[inline(never)]
    pub fn do_upkeep(&mut self, other_letters: usize) {
        self.letters_in_period += other_letters + UPDATES_PER_REBALANCE - self.updates_until_upkeep;
        self.updates_until_upkeep = UPDATES_PER_REBALANCE;
        self.rebalance();
        if self.letters_in_period >= PERIOD {
            self.end_period();
        }
    }

    #[inline(always)]
    fn rebalance(&mut self) {
        let last = if self.has_walked { self.upper.places.min(UPPER_PLACES) } else { ROOT };
        self.has_walked = false;
        self.cpu.run(gaps::Rebalance { gaps: &mut self.upper.gaps, first: ROOT, last });
    }

    #[inline(never)]
    fn end_period(&mut self) {
        self.letters_since_settling += self.letters_in_period;
        self.letters_in_period = 0;
        if self.letters_since_settling + 2 * PERIOD > UPDATES_PER_SETTLE {
            let places = self.upper.places.min(UPPER_PLACES);
            self.upper.gaps.settle(places);
            self.letters_since_settling = 0;
        }
        let moves = core::mem::take(&mut self.upper.moves);
        if moves > MAX_MOVES_WITH_CACHE {
            self.cache.deactivate();
        } else if !self.has_cache() {
            self.cache.activate();
            self.refresh_cache(None);
        }
    }
}

impl Tree for BinaryTree {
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
        self.node_at(place).to_node(2)
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        let key =
            if place < UPPER_PLACES { self.upper.key(place) } else { self.lower().key(place) };
        key / INCREMENT
    }

    fn for_each_node(&self, mut visit: impl FnMut(NodeId, u64)) {
        let mut key = u64::MAX;
        for place in 0..self.places() {
            key = if place < UPPER_PLACES {
                key - self.upper.gaps.whole(place)
            } else {
                self.lower().key(place)
            };
            visit(self.node_at(place), key / INCREMENT);
        }
    }

    #[inline(always)]
    fn has_seen(&self, letter: u32) -> bool {
        self.upper.location(NodeId::of_letter(letter)) != UNSEEN
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        self.has_seen(letter).then(|| self.place_of(NodeId::of_letter(letter)))
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.place_of(NodeId::parent_of_binary(place)), (place & 1) as u8)
    }

    #[inline(always)]
    fn increment(&mut self, letter: u32) -> bool {
        let location = self.upper.location(NodeId::of_letter(letter));
        if let Some(row) = self.cache.rows.get(location)
            && self.cpu.run(gaps::TryAdd { gaps: &mut self.upper.gaps, row })
        {
            self.count_update();
            return true;
        }
        self.increment_out_of_line(letter)
    }

    fn add_letter(&mut self, letter: u32, is_last: bool) {
        let moves_before = self.upper.moves;
        let leaf = NodeId::of_letter(letter);
        let zero_node = self.places() - 1;
        if is_last {
            self.replace_zero_node(leaf);
        } else {
            self.replace_zero_node(NodeId::parent_of_binary(zero_node + 1));
            self.upper.places += 2;
            match &mut self.lower {
                Some(lower) if zero_node + 1 >= UPPER_PLACES => {
                    lower.append_pair(&mut self.upper, zero_node + 1, leaf);
                }
                _ => {
                    self.upper.put(zero_node + 1, leaf);
                    self.upper.put(zero_node + 2, NodeId::ZERO_NODE);
                }
            }
        }
        if self.upper.moves > moves_before {
            self.refresh_cache(Some(moves_before));
        }
        self.increment_out_of_line(letter);
    }

    fn forget_letters(&mut self) {
        self.upper.forget_letters();
    }

    fn load(&mut self, layout: &impl Layout) {
        match &mut self.lower {
            Some(lower) if layout.places() > UPPER_PLACES => lower.load(&mut self.upper, layout),
            _ => self.upper.load(layout),
        }
        self.refresh_cache(None);
    }
}

impl BinaryTree {
    /// Puts a leaf or an internal node of weight 0 at the 0-node's place.
    fn replace_zero_node(&mut self, node: NodeId) {
        let place = self.places() - 1;
        match &mut self.lower {
            Some(lower) if place >= UPPER_PLACES => {
                lower.replace_zero_node(&mut self.upper, place, node)
            }
            _ => self.upper.replace_zero_node(place, node),
        }
    }
}
