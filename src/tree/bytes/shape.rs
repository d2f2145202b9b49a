//! Λ and FGK by walking a tree that knows only its gaps.
//!
//! Leaders are found by a scan and a slide moves every node that it passes. With at most 513
//! places that is cheaper than keeping blocks.

use core::ops::ControlFlow::{self, Break, Continue};

use super::MAX_PLACES;
use super::gaps::{self, Gaps, Rebalance};
use crate::cpu::Cpu;
use crate::memory::{self, Boxed, try_clone_fields};
use crate::tree::build::{self, Leaf, Ties};
use crate::tree::{Node, ROOT};
use crate::{Algorithm, Result};

/// A node is a letter, the 0-node, or the 0-node's value plus half its last child's place.
const ZERO_NODE: u16 = 256;
const UNSEEN: u16 = u16::MAX;

const LOG_SIZE: usize = 16;

pub(crate) struct Shape {
    pub(super) gaps: Gaps,
    nodes: [u16; MAX_PLACES],
    /// The place of each node, twice, by its value. An internal node's two entries are then at a
    /// fixed distance from its children's places, and a step up is a single load.
    homes: [[u16; 2]; MAX_PLACES],
    pub(super) places: usize,
    is_vitter: bool,
    /// Moves of internal nodes are logged if they reach a place below this.
    pub(super) watched: usize,
    /// A ring of the first and last place of each logged move.
    log: [(u16, u16); LOG_SIZE],
    /// How many moves have been logged.
    pub(super) moves: usize,
}

try_clone_fields!(Shape: gaps);

impl Shape {
    #[inline]
    pub(super) fn new(algorithm: Algorithm, watched: usize) -> Result<Boxed<Self>> {
        let excess = memory::reserved(gaps::COUNT)?;
        Boxed::new(|| Self {
            gaps: Gaps::new(excess),
            nodes: [0; MAX_PLACES],
            homes: [[0; 2]; MAX_PLACES],
            places: 0,
            is_vitter: algorithm == Algorithm::Vitter,
            watched,
            log: [(0, 0); LOG_SIZE],
            moves: 0,
        })
    }

    /// A letter's place, or a number beyond all places if it is unseen.
    #[inline(always)]
    pub fn place_of(&self, letter: u8) -> usize {
        usize::from(self.homes[usize::from(letter)][0])
    }

    #[inline(always)]
    pub fn letter_at(&self, place: usize) -> Option<u8> {
        u8::try_from(self.nodes[place]).ok()
    }

    /// The letter at a place that is known to hold one.
    #[inline(always)]
    pub fn letter_of_leaf(&self, leaf: usize) -> u8 {
        self.nodes[leaf] as u8
    }

    /// For an internal node, the place of its child with digit 0.
    #[inline(always)]
    pub fn last_child(&self, place: usize) -> Option<usize> {
        let node = usize::from(self.nodes[place]);
        (node > ZERO_NODE.into()).then(|| 2 * (node - usize::from(ZERO_NODE)))
    }

    /// For an internal node, the p whose places 2p + 1 and 2p + 2 are its children; for a leaf, a
    /// number beyond all pairs.
    #[inline(always)]
    pub(super) fn pair_below(&self, place: usize) -> usize {
        usize::from(self.nodes[place]).wrapping_sub(usize::from(ZERO_NODE) + 1)
    }

    #[inline(always)]
    pub fn parent(&self, place: usize) -> usize {
        usize::from(self.homes.as_flattened()[2 * usize::from(ZERO_NODE) + 1..][place])
    }

    /// The first and last place that the move with this number changed, unless it is forgotten.
    #[inline(always)]
    pub(super) fn logged_move(&self, number: usize) -> Option<(usize, usize)> {
        let (first, last) = self.log[number % LOG_SIZE];
        (self.moves - number < LOG_SIZE).then_some((first.into(), last.into()))
    }

    #[inline(always)]
    fn log_move(&mut self, first: usize, last: usize) {
        self.log[self.moves % LOG_SIZE] = (first as u16, last as u16);
        self.moves += usize::from(first < self.watched);
    }

    #[inline(always)]
    fn put(&mut self, place: usize, node: u16) {
        self.nodes[place] = node;
        self.homes[usize::from(node)] = [place as u16; 2];
    }

    #[inline(always)]
    fn swap(&mut self, first: usize, second: usize) {
        let nodes = (self.nodes[first], self.nodes[second]);
        self.put(first, nodes.1);
        self.put(second, nodes.0);
    }

    /// Increments one place other than the root, and continues with the next to be incremented.
    /// If that would touch a lane below `FLOOR`, it breaks with the place still to be incremented.
    #[inline(always)]
    fn try_increment<const FLOOR: usize>(&mut self, mut place: usize) -> ControlFlow<usize, usize> {
        assert!(place < MAX_PLACES, "one check for all the indexing below");
        if self.gaps.lane(place) < 2 {
            // The 0-node's sibling stands right behind its parent and must not pass it. Its gap
            // goes negative here, and the parent's increment makes that good.
            if self.gaps.lane(place) == 0 {
                let leader = self.gaps.leader(place);
                if leader < FLOOR {
                    return Break(place);
                } else if self.is_vitter {
                    // In Λ only a leaf can be behind its leader, which is a leaf too.
                    self.swap(leader, place);
                    place = leader;
                } else if leader != self.parent(place) {
                    self.swap_subtrees(leader, place);
                    place = leader;
                }
            }
            // Only Λ has odd gaps.
            if self.gaps.lane(place) == 1 && place - 1 != self.parent(place) {
                let first = if self.gaps.lane(place - 1) == 0 {
                    self.gaps.leader(place - 1)
                } else {
                    place - 1
                };
                return if first < FLOOR {
                    Break(place)
                } else {
                    Continue(self.slide_and_increment(place, first))
                };
            }
        }
        self.gaps.raise_key(place, 2);
        Continue(self.parent(place))
    }

    /// Increments `place` and its ancestors down to place `until`, which is not the root. Returns
    /// the ancestor that is next.
    #[inline(always)]
    pub(super) fn increment_until(&mut self, mut place: usize, until: usize) -> usize {
        loop {
            let (Break(next) | Continue(next)) = self.try_increment::<0>(place);
            if next < until {
                return next;
            }
            place = next;
        }
    }

    /// Increments `place` and its ancestors, but touches no lane below `FLOOR`: those are in
    /// registers. Returns the place that is next to be incremented.
    #[inline(always)]
    pub(super) fn climb<const FLOOR: usize>(&mut self, mut place: usize) -> usize {
        while place >= FLOOR {
            match self.try_increment::<FLOOR>(place) {
                Continue(next) => place = next,
                Break(stuck) => return stuck,
            }
        }
        place
    }

    #[inline(always)]
    fn swap_subtrees(&mut self, leader: usize, place: usize) {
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
        for passed in first..place + 1 {
            let displaced = self.nodes[passed];
            self.put(passed, carried);
            carried = displaced;
        }
        self.gaps.raise_key(first, 1);
        self.gaps.raise_key(place, 1);
        self.log_move(first, place);
        self.parent(if node > ZERO_NODE { place } else { first })
    }

    #[inline(always)]
    pub(super) fn increment_to_root(&mut self, place: usize) {
        self.increment_until(place, ROOT + 1);
        self.gaps.raise_key(ROOT, 2);
    }

    /// Follows the bits at the top of a word down to a leaf, from the `place` that the first
    /// `length` lead to. Returns the leaf and its path's length, unless that is over `longest`.
    #[inline(always)]
    pub fn descend(
        &self,
        bits: u64,
        (mut place, mut length): (usize, u32),
        longest: u32,
    ) -> Option<(usize, u32)> {
        let mut unread = bits << length;
        while let Some(last_child) = self.last_child(place) {
            place = last_child - (unread >> 63) as usize;
            (unread, length) = (unread << 1, length + 1);
        }
        (length <= longest).then_some((place, length))
    }

    /// Rebalances the gaps from `first` on.
    #[inline]
    pub(super) fn rebalance(&mut self, first: usize, cpu: Cpu) {
        cpu.run(Rebalance(&mut self.gaps, first..self.places));
    }

    /// Gives an unseen letter a leaf of weight 0, and returns its place.
    #[inline]
    pub(super) fn add_leaf(&mut self, letter: u8, is_last: bool) -> usize {
        let mut leaf = self.places - 1;
        self.log_move(leaf, leaf);
        if !is_last {
            let parent = leaf;
            leaf += 1;
            self.places += 2;
            self.put(parent, internal(parent + 2));
            self.nodes[parent + 2] = ZERO_NODE;
            self.gaps.raise_key(parent, self.is_vitter.into());
        }
        self.put(leaf, letter.into());
        leaf
    }

    pub(super) fn rebuild(&mut self, leaves: &[Leaf], zero_node: bool) {
        self.places = build::places_for(leaves.len() + usize::from(zero_node), 2);
        let ties = if self.is_vitter { Ties::LeavesFirst } else { Ties::InternalFirst };
        self.gaps.set_keys(self.places, |keys| {
            build::lay_out(leaves, zero_node, 2, ties, keys, |place, node| {
                self.nodes[place] = match node {
                    Node::Internal { last_child } => internal(last_child),
                    Node::Letter(letter) => letter as u16,
                    Node::ZeroNode | Node::Spare => ZERO_NODE,
                };
            });
            for (key, &node) in keys.iter_mut().zip(&self.nodes) {
                *key = 2 * *key + u64::from(self.is_vitter && node > ZERO_NODE);
            }
        });
        self.homes[..usize::from(ZERO_NODE)].fill([UNSEEN; 2]);
        (0..self.places).for_each(|place| self.put(place, self.nodes[place]));
    }
}

fn internal(last_child: usize) -> u16 {
    ZERO_NODE + (last_child / 2) as u16
}
