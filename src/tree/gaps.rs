//! Λ and FGK for bytes, on a tree that knows no weights.
//!
//! Give each place a key: twice its weight, plus 1 in Λ if it is internal. Neither algorithm needs
//! the keys, only the **gap** by which each is below the one before. An increment with a gap of 2
//! or more just takes 2 from that gap and adds 2 to the next; only a smaller gap moves anything.
//! Gaps fit 16-bit lanes, so the exact engine can do a whole path's increments in one vector add.
//!
//! Leaders are found by a scan and a slide moves every node that it passes. With at most 513
//! places that is cheaper than keeping blocks.

use std::ops::ControlFlow::{self, Break, Continue};

use super::build::{self, Leaf, Ties};
use super::{Node, ROOT, Tree};
use crate::memory::{self, try_clone_fields};
use crate::{Algorithm, Result};

/// 256 letters, the 0-node and their 256 ancestors.
pub(crate) const MAX_PLACES: usize = 513;

/// A node is a letter, the 0-node, or the 0-node's value plus half its last child's place.
const ZERO_NODE: u16 = 256;
const UNSEEN: u16 = u16::MAX;

/// What [`GapTree::clamp`] leaves of a large gap in its lane.
const LANE_CLAMP: u64 = 1 << 14;

const LOG_SIZE: usize = 16;

/// One lane for each place, and one for the last place's own key.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([i16; MAX_PLACES + 1]);

pub(crate) struct GapTree {
    lanes: Lanes,
    /// The part of each gap that is not in its lane. The root's gap is from `u64::MAX`. Places
    /// that are newer than the last clamp have no entry.
    excess: Vec<u64>,
    nodes: [u16; MAX_PLACES],
    /// The place of each node, by its value. So this also finds the parent of a pair.
    homes: [u16; MAX_PLACES],
    places: usize,
    is_vitter: bool,
    /// Moves of internal nodes are logged if they reach a place below this.
    pub watched: usize,
    /// A ring of the first and last place of each logged move.
    log: [(u16, u16); LOG_SIZE],
    /// How many moves have been logged.
    pub moves: usize,
}

try_clone_fields!(GapTree: excess);

impl GapTree {
    /// An update changes a gap by 2 at most, so lanes stay in range for this many.
    pub const UPDATES_PER_CLAMP: usize = 8000;

    /// A tree without nodes, to be given some by [`Tree::rebuild`].
    #[inline]
    pub fn new(algorithm: Algorithm) -> Result<Self> {
        Ok(Self {
            lanes: Lanes([0; MAX_PLACES + 1]),
            excess: memory::reserved(MAX_PLACES + 1)?,
            nodes: [0; MAX_PLACES],
            homes: [UNSEEN; MAX_PLACES],
            places: 0,
            is_vitter: algorithm == Algorithm::Vitter,
            watched: 0,
            log: [(0, 0); LOG_SIZE],
            moves: 0,
        })
    }

    /// The lanes of the first `N` places.
    #[inline(always)]
    pub fn top_lanes<const N: usize>(&mut self) -> &mut [i16; N] {
        self.lanes.0.first_chunk_mut().expect("N is below MAX_PLACES")
    }

    /// A letter's place, or a number beyond all places if it is unseen.
    #[inline(always)]
    pub fn place_of(&self, letter: u8) -> usize {
        usize::from(self.homes[usize::from(letter)])
    }

    #[inline(always)]
    pub fn letter_at(&self, place: usize) -> Option<u8> {
        u8::try_from(self.nodes[place]).ok()
    }

    /// For an internal node, the place of its child with digit 0.
    #[inline(always)]
    pub fn last_child(&self, place: usize) -> Option<usize> {
        let node = self.nodes[place];
        (node > ZERO_NODE).then(|| 2 * usize::from(node - ZERO_NODE))
    }

    /// Whether a place is internal, with both its children before `limit`.
    #[inline(always)]
    pub fn has_children_before(&self, place: usize, limit: usize) -> bool {
        usize::from(self.nodes[place].wrapping_sub(ZERO_NODE + 1)) < (limit - 1) / 2
    }

    #[inline(always)]
    pub fn parent(&self, place: usize) -> usize {
        usize::from(self.homes[usize::from(ZERO_NODE) + place.div_ceil(2)])
    }

    /// The first and last place that the move with this number changed, unless it is forgotten.
    #[inline(always)]
    pub fn logged_move(&self, number: usize) -> Option<(usize, usize)> {
        let (first, last) = self.log[number % LOG_SIZE];
        (self.moves - number < LOG_SIZE).then_some((first.into(), last.into()))
    }

    /// Moves what the lanes cannot hold to `excess`, and back what they can.
    pub fn clamp(&mut self) {
        self.excess.resize(self.places + 1, 0);
        for place in 0..=self.places {
            self.set_gap(place, self.gap(place));
        }
    }

    #[inline]
    fn gap(&self, place: usize) -> u64 {
        self.excess.get(place).unwrap_or(&0) + self.lanes.0[place] as u64
    }

    #[inline]
    fn set_gap(&mut self, place: usize, gap: u64) {
        let lane = gap.min(LANE_CLAMP);
        self.lanes.0[place] = lane as i16;
        self.excess[place] = gap - lane;
    }

    #[inline(always)]
    fn raise_key(&mut self, place: usize, amount: i16) {
        self.lanes.0[place] -= amount;
        self.lanes.0[place + 1] += amount;
    }

    #[inline(always)]
    fn put(&mut self, place: usize, node: u16) {
        self.nodes[place] = node;
        self.homes[usize::from(node)] = place as u16;
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        let nodes = (self.nodes[first], self.nodes[second]);
        self.put(first, nodes.1);
        self.put(second, nodes.0);
    }

    #[inline(always)]
    fn log_move(&mut self, first: usize, last: usize) {
        self.log[self.moves % LOG_SIZE] = (first as u16, last as u16);
        self.moves += usize::from(first < self.watched);
    }

    #[inline(always)]
    fn leader(&self, mut place: usize) -> usize {
        while self.lanes.0[place] == 0 {
            place -= 1;
        }
        place
    }

    /// Increments one place other than the root, and continues with the next to be incremented.
    /// If that would touch a lane below `FLOOR`, it breaks with the place still to be incremented.
    #[inline(always)]
    fn try_increment<const FLOOR: usize>(&mut self, mut place: usize) -> ControlFlow<usize, usize> {
        if self.lanes.0[place] < 2 {
            let leader = self.leader(place);
            if leader < FLOOR {
                return Break(place);
            }
            // The 0-node's sibling stands right behind its parent and must not pass it. Its gap
            // goes negative here, and the parent's increment makes that good.
            if self.is_vitter {
                // In Λ only a leaf can be behind its leader, which is a leaf too.
                self.swap(leader, place);
                place = leader;
                if self.lanes.0[place] == 1 && place - 1 != self.parent(place) {
                    let first = self.leader(place - 1);
                    return if first < FLOOR {
                        Break(place)
                    } else {
                        Continue(self.slide_and_increment(place, first))
                    };
                }
            } else if leader != self.parent(place) {
                self.swap_with_leader(place, leader);
                place = leader;
            }
        }
        self.raise_key(place, 2);
        Continue(self.parent(place))
    }

    /// Increments one place other than the root, and returns the next to be incremented.
    #[inline(always)]
    pub fn increment(&mut self, place: usize) -> usize {
        let (Break(next) | Continue(next)) = self.try_increment::<0>(place);
        next
    }

    #[inline(always)]
    pub fn increment_root(&mut self) {
        self.raise_key(ROOT, 2);
    }

    /// Increments `place` and its ancestors, but touches no lane below `FLOOR`: those may be in
    /// registers. Returns the place that is next to be incremented, at the latest the root.
    #[inline(always)]
    pub fn climb<const FLOOR: usize>(&mut self, mut place: usize) -> usize {
        while place >= FLOOR.max(1) {
            match self.try_increment::<FLOOR>(place) {
                Continue(next) => place = next,
                Break(stuck) => return stuck,
            }
        }
        place
    }

    #[inline(always)]
    fn increment_to_root(&mut self, place: usize) {
        self.climb::<0>(place);
        self.increment_root();
    }

    #[inline(always)]
    fn swap_with_leader(&mut self, place: usize, leader: usize) {
        if self.nodes[place].max(self.nodes[leader]) > ZERO_NODE {
            self.log_move(leader, leader);
            self.log_move(place, place);
        }
        self.swap(leader, place);
    }

    /// Slides the node at `place` over the block that starts at `first`. Returns the next place
    /// to increment: a leaf's new parent, an internal node's old one.
    #[inline(always)]
    fn slide_and_increment(&mut self, place: usize, first: usize) -> usize {
        let node = self.nodes[place];
        let mut carried = node;
        for passed in first..=place {
            let displaced = self.nodes[passed];
            self.put(passed, carried);
            carried = displaced;
        }
        self.raise_key(first, 1);
        self.raise_key(place, 1);
        self.log_move(first, place);
        self.parent(if node > ZERO_NODE { place } else { first })
    }
}

fn internal(last_child: usize) -> u16 {
    ZERO_NODE + (last_child / 2) as u16
}

impl Tree for GapTree {
    #[inline]
    fn arity(&self) -> usize {
        2
    }

    #[inline]
    fn places(&self) -> usize {
        self.places
    }

    #[inline]
    fn node(&self, place: usize) -> Node {
        match self.last_child(place) {
            Some(last_child) => Node::Internal { last_child },
            None => {
                self.letter_at(place).map_or(Node::ZeroNode, |letter| Node::Letter(letter.into()))
            }
        }
    }

    #[inline]
    fn weight(&self, place: usize) -> u64 {
        (0..=place).fold(u64::MAX, |key, place| key - self.gap(place)) / 2
    }

    #[inline]
    fn leaf_of(&self, letter: u32) -> Option<usize> {
        Some(self.place_of(letter as u8)).filter(|&place| place < MAX_PLACES)
    }

    #[inline]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.parent(place), (place & 1) as u8)
    }

    #[inline(always)]
    fn update(&mut self, letter: u32) {
        self.increment_to_root(self.place_of(letter as u8));
    }

    fn add_letter(&mut self, letter: u32, is_last: bool) {
        let mut leaf = self.places - 1;
        if !is_last {
            let parent = leaf;
            leaf += 1;
            self.places += 2;
            self.put(parent, internal(parent + 2));
            self.put(parent + 2, ZERO_NODE);
            self.raise_key(parent, self.is_vitter.into());
            self.log_move(parent, parent);
        }
        self.put(leaf, letter as u16);
        self.increment_to_root(leaf);
    }

    fn rebuild(&mut self, leaves: &[Leaf], zero_node: bool) {
        self.lanes.0[..=self.places].fill(0);
        self.homes[..usize::from(ZERO_NODE)].fill(UNSEEN);
        self.places = build::places_for(leaves.len() + usize::from(zero_node), 2);
        self.excess.resize(self.places + 1, 0);

        let ties = if self.is_vitter { Ties::LeavesFirst } else { Ties::InternalFirst };
        let (nodes, weights) = (&mut self.nodes, &mut self.excess[..self.places]);
        build::lay_out(leaves, zero_node, 2, ties, weights, |place, node| {
            nodes[place] = match node {
                Node::Internal { last_child } => internal(last_child),
                Node::Letter(letter) => letter as u16,
                Node::ZeroNode | Node::Spare => ZERO_NODE,
            };
        });

        let mut key_before = u64::MAX;
        for place in 0..self.places {
            let node = self.nodes[place];
            let key = 2 * self.excess[place] + u64::from(self.is_vitter && node > ZERO_NODE);
            self.set_gap(place, key_before - key);
            self.put(place, node);
            key_before = key;
        }
        self.set_gap(self.places, key_before);
    }

    fn for_each_leaf(&self, mut visit: impl FnMut(Leaf)) {
        let mut key = u64::MAX;
        for place in 0..self.places {
            key -= self.gap(place);
            if let Some(letter) = self.letter_at(place) {
                visit(Leaf { weight: key / 2, letter: letter.into() });
            }
        }
    }
}
