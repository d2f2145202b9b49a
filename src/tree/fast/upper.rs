//! The upper places of the fast tree: Λ and FGK on gaps alone, without blocks.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::gaps::Gaps;
use super::{INCREMENT, UPPER_PLACES};
use crate::Result;
use crate::memory::{self, Boxed, try_clone_fields};
use crate::tree::build::CopyOf;
use crate::tree::{Entry, Layout, NodeId, ROOT, Tree};

/// The location of a letter that is unseen, or has a lower place.
const ELSEWHERE: u16 = u16::MAX;

/// The number of moves that are remembered. One update seldom makes more.
const LOG_SIZE: usize = 16;

// If `nodes` came right after the padding of `gaps`, the compiler would make it on the stack first,
// which takes more than a microcontroller can spare.
#[repr(C)]
pub(super) struct Upper {
    pub gaps: Gaps,
    /// The number of places in the whole tree.
    pub places: usize,
    /// By place.
    pub nodes: [NodeId; UPPER_PLACES],
    /// By place: the place of its parent. The last two entries take the stores that are of no use.
    parents: [u16; UPPER_PLACES + 2],
    /// By place, for those who decode a bit at a time. It does not reach the lower places.
    pub decoding_table: [Entry; UPPER_PLACES],
    /// By [`NodeId`]: the place of each leaf here, and of each internal node here whose children
    /// have lower places.
    locations: Vec<u16>,
    is_vitter: bool,
    /// A move is logged if it can change the cache, which has this many places.
    cached_places: usize,
    /// A ring of the first and last place that each logged move changed.
    log: [(u16, u16); LOG_SIZE],
    /// The number of moves that have changed the cache.
    pub moves: usize,
}

try_clone_fields!(Upper: gaps, locations);

/// The result of one step of an update.
enum Step {
    /// The place was incremented, and this one is next.
    Next(usize),
    /// This place is still to be incremented, because that would change a gap that is off limits.
    Blocked(usize),
}

impl Upper {
    #[inline]
    pub fn new(alphabet_size: usize, is_vitter: bool, cached_places: usize) -> Result<Boxed<Self>> {
        let excess = memory::reserved(UPPER_PLACES.min(2 * alphabet_size + 1) + 1)?;
        let locations = memory::filled(ELSEWHERE, NodeId::count_for(alphabet_size))?;
        Boxed::new(|| Self {
            gaps: Gaps::new(excess),
            nodes: [NodeId::ZERO_NODE; UPPER_PLACES],
            parents: [0; _],
            decoding_table: [Entry::ASK; _],
            locations,
            places: 0,
            is_vitter,
            cached_places,
            log: [(0, 0); LOG_SIZE],
            moves: 0,
        })
    }

    #[inline(always)]
    pub fn locations(&self) -> &[u16] {
        &self.locations
    }

    #[inline(always)]
    pub fn location(&self, node: NodeId) -> usize {
        self.locations[node.index()] as usize
    }

    /// Records that a node has left for a lower place.
    #[inline(always)]
    pub fn note_descent(&mut self, node: NodeId) {
        self.locations[node.index()] = ELSEWHERE;
    }

    /// A parent always comes before its children, so it has an upper place too.
    #[inline(always)]
    pub fn parent(&self, place: usize) -> usize {
        self.parents[place].into()
    }

    #[inline]
    pub fn key(&self, place: usize) -> u64 {
        let gaps: u64 = (ROOT..place + 1).map(|place| self.gaps.whole(place)).sum();
        u64::MAX - gaps
    }

    #[inline(always)]
    pub fn remembers_moves_since(&self, number: usize) -> bool {
        self.moves - number < LOG_SIZE
    }

    /// The first and last place that the move with this number changed.
    #[inline(always)]
    pub fn logged_move(&self, number: usize) -> (usize, usize) {
        let (first, last) = self.log[number % LOG_SIZE];
        (first.into(), last.into())
    }

    /// The entry is always written, and kept only if it matters, which saves a branch.
    #[inline(always)]
    fn log_move(&mut self, first: usize, last: usize) {
        self.log[self.moves % LOG_SIZE] = (first as u16, last as u16);
        self.moves += usize::from(first < self.cached_places);
    }

    /// Whether a node that moves is a leaf is hard to predict, so this has no branch.
    #[inline(always)]
    pub fn put(&mut self, place: usize, node: NodeId) {
        self.put_leaf(place, node);
        let has_children_here = node.has_binary_children_before(UPPER_PLACES);
        let children = select_unpredictable(has_children_here, node.index(), UPPER_PLACES);
        self.parents[children..children + 2].fill(place as u16);
        let other = select_unpredictable(node.is_internal(), Entry::ASK, Entry::leaf(node));
        self.decoding_table[place] =
            select_unpredictable(has_children_here, Entry::branch(children), other);
    }

    #[inline(always)]
    fn put_leaf(&mut self, place: usize, node: NodeId) {
        self.nodes[place] = node;
        self.locations[node.index()] = place as u16;
        self.decoding_table[place] = Entry::leaf(node);
    }

    #[inline(always)]
    fn put_internal(&mut self, place: usize, node: NodeId) {
        self.nodes[place] = node;
        if node.index() < UPPER_PLACES {
            self.parents[node.index()..][..2].fill(place as u16);
            self.decoding_table[place] = Entry::branch(node.index());
        } else {
            self.locations[node.index()] = place as u16;
            self.decoding_table[place] = Entry::ASK;
        }
    }

    /// Puts a node from a lower place instead of one with the same key, which it returns.
    #[inline(always)]
    pub fn exchange(&mut self, place: usize, node: NodeId) -> NodeId {
        let displaced = self.nodes[place];
        self.note_descent(displaced);
        self.put(place, node);
        // The cache knows only which places have leaves, and not which leaves.
        if node.is_internal() || displaced.is_internal() {
            self.log_move(place, place);
        }
        displaced
    }

    /// Puts `node` at `first`, and moves the nodes from there down by one place, up to `last`.
    /// Returns the node that was at `last`. The key at `first` rises by 1.
    #[inline(always)]
    pub fn slide_in(&mut self, node: NodeId, first: usize, last: usize) -> NodeId {
        self.gaps.raise_key(first, 1);
        self.log_move(first, last);
        // A leaf passes internal nodes, and an internal node passes leaves.
        let mut carried = self.nodes[first];
        if node.is_internal() {
            self.put_internal(first, node);
            for place in first + 1..last + 1 {
                let displaced = self.nodes[place];
                self.put_leaf(place, carried);
                carried = displaced;
            }
        } else {
            self.put_leaf(first, node);
            for place in first + 1..last + 1 {
                let displaced = self.nodes[place];
                self.put_internal(place, carried);
                carried = displaced;
            }
        }
        carried
    }

    /// Interchanges two nodes, and returns them in their new order. The move is not logged.
    #[inline(always)]
    pub fn swap(&mut self, first: usize, second: usize) -> [NodeId; 2] {
        let nodes = [self.nodes[second], self.nodes[first]];
        self.put(first, nodes[0]);
        self.put(second, nodes[1]);
        nodes
    }

    /// SlideAndIncrement, or FGK's interchange and increment, for a place other than the root. No gap
    /// before `FLOOR` is touched.
    ///
    /// It rests on these invariants. A lane below 2 is its whole gap. A gap of 0 means that the node
    /// is not its block's leader, and in Λ an internal node that is being incremented always is. A
    /// gap of 1 occurs only in Λ, and means that the block before is the one to slide over.
    #[inline(always)]
    fn step<const FLOOR: usize>(&mut self, mut place: usize) -> Step {
        assert!(place < UPPER_PLACES, "one check for all the indexing below");
        if self.gaps.lane(place) < 2 {
            // The 0-node's sibling stands right behind its parent, and must not pass it. Its gap
            // goes negative here, and the parent's increment then restores it.
            if self.gaps.lane(place) == 0 {
                let leader = self.gaps.leader(place);
                if leader < FLOOR {
                    return Step::Blocked(place);
                }
                place = self.swap_with_leader(place, leader);
            }
            if self.gaps.lane(place) == 1 && place - 1 != self.parent(place) {
                let is_alone = self.gaps.lane(place - 1) != 0;
                let first = if is_alone { place - 1 } else { self.gaps.leader(place - 1) };
                if first < FLOOR {
                    return Step::Blocked(place);
                }
                return Step::Next(self.slide_and_increment(place, first));
            }
        }
        self.gaps.raise_key(place, INCREMENT as i8);
        Step::Next(self.parent(place))
    }

    /// Interchanges a leaf with its leader, if that is another leaf. This changes no gap and nothing in
    /// the cache. Returns the leaf's place.
    #[inline(always)]
    pub fn swap_if_behind_leaf(&mut self, place: usize) -> usize {
        if self.gaps.lane(place) != 0 {
            return place;
        }
        let leader = self.gaps.leader(place);
        if self.nodes[leader].is_internal() { place } else { self.swap_with_leader(place, leader) }
    }

    /// Returns the node's new place.
    #[inline(always)]
    fn swap_with_leader(&mut self, place: usize, leader: usize) -> usize {
        let (node, displaced) = (self.nodes[place], self.nodes[leader]);
        // In Λ, both are always leaves.
        if !node.is_internal() & !displaced.is_internal() {
            self.put_leaf(leader, node);
            self.put_leaf(place, displaced);
        } else if leader == self.parent(place) {
            return place;
        } else {
            self.swap(leader, place);
            self.log_move(leader, leader);
            self.log_move(place, place);
        }
        leader
    }

    /// Slides the node at `place` over the block that starts at `first`. Returns the place to
    /// increment next: a leaf's new parent, or an internal node's old one.
    #[inline(always)]
    fn slide_and_increment(&mut self, place: usize, first: usize) -> usize {
        let node = self.nodes[place];
        self.slide_in(node, first, place);
        self.gaps.raise_key(place, 1);
        self.parent(if node.is_internal() { place } else { first })
    }

    /// Increments `place`, and then its ancestors until one comes before `until`, which is not the
    /// root. Returns that ancestor.
    #[inline(always)]
    pub fn increment_until(&mut self, mut place: usize, until: usize) -> usize {
        loop {
            let (Step::Next(next) | Step::Blocked(next)) = self.step::<ROOT>(place);
            if next < until {
                return next;
            }
            place = next;
        }
    }

    /// Increments `place` and its ancestors, as far as that touches no gap before `FLOOR`. Returns
    /// the place that is to be incremented next.
    #[inline(always)]
    pub fn increment_behind<const FLOOR: usize>(&mut self, mut place: usize) -> usize {
        while place >= FLOOR {
            match self.step::<FLOOR>(place) {
                Step::Next(next) => place = next,
                Step::Blocked(blocked) => return blocked,
            }
        }
        place
    }

    #[inline(always)]
    pub fn increment_to_root(&mut self, place: usize) {
        // The root is a leaf only if the alphabet has one letter.
        if place != ROOT {
            self.increment_until(place, ROOT + 1);
        }
        self.gaps.raise_key(ROOT, INCREMENT as i8);
    }

    /// Gives a new letter a leaf of weight 0, at an upper place. Returns that.
    #[inline(always)]
    pub fn add_leaf(&mut self, leaf: NodeId, splits_zero_node: bool) -> usize {
        let place = self.places - 1;
        let node = if splits_zero_node { NodeId::parent_of_binary(place + 1) } else { leaf };
        self.put(place, node);
        self.gaps.raise_key(place, self.key_of(node, 0) as i8);
        self.log_move(place, place);
        if !splits_zero_node {
            return place;
        }
        self.places += 2;
        self.put(place + 1, leaf);
        self.put(place + 2, NodeId::ZERO_NODE);
        place + 1
    }

    #[inline(always)]
    fn key_of(&self, node: NodeId, weight: u64) -> u64 {
        INCREMENT * weight + u64::from(self.is_vitter && node.is_internal())
    }

    pub fn forget_letters(&mut self) {
        self.locations.fill(ELSEWHERE);
        self.decoding_table[ROOT] = Entry::ASK;
    }

    /// Loads a tree that has no lower places.
    pub fn load(&mut self, layout: &dyn Layout) {
        self.load_with_next_key(layout, layout.places(), 0);
    }

    /// Loads as many places as there are upper ones.
    pub fn load_first_places_of(&mut self, tree: &dyn Tree) {
        for place in 0..self.places.min(UPPER_PLACES) {
            self.note_descent(self.nodes[place]);
        }
        let mut next_key = 0;
        if tree.places() > UPPER_PLACES {
            let next = NodeId::of_binary(tree.node(UPPER_PLACES));
            next_key = self.key_of(next, tree.weight(UPPER_PLACES));
        }
        self.load_with_next_key(&CopyOf(tree), tree.places().min(UPPER_PLACES), next_key);
    }

    fn load_with_next_key(&mut self, layout: &dyn Layout, count: usize, next_key: u64) {
        self.places = layout.places();
        let mut keys = self.gaps.take_storage(count + 1);
        layout.write(&mut keys[..count], &mut |place, node| self.put(place, node));
        for (key, &node) in keys[..count].iter_mut().zip(&self.nodes) {
            *key = self.key_of(node, *key);
        }
        keys[count] = next_key;
        self.gaps.set_keys(keys);
    }
}
