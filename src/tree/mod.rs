//! Trees keep a code: a letter's path, a step down from a node, and Update.
//!
//! Every tree numbers its **places** from the root down, in the algorithm's own order, so weights
//! never rise from one place to the next. The root is place 0. The other places form **groups** of
//! siblings: with arity m, group g is places gm + 1 to gm + m, and its first place has digit m − 1.
//! The 0-node, while there is one, has the last place.

mod blocks;
mod build;
pub(crate) mod bytes;
mod fgk;
mod floating;

pub(crate) use build::{Leaf, halve, sorted_leaves};
pub(crate) use bytes::ByteTree;
pub(crate) use fgk::FgkTree;
pub(crate) use floating::FloatingTree;

pub(crate) const ROOT: usize = 0;

/// What stands at a place in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node {
    /// An internal node. Digit d leads to the place `last_child - d`.
    Internal {
        /// The place of the child with digit 0.
        last_child: usize,
    },
    /// The leaf of a letter.
    Letter(u32),
    /// The leaf that stands for all unseen letters.
    ZeroNode,
    /// A leaf of an m-ary tree that waits for a new letter.
    Spare,
}

/// A path of a binary tree, from the root down to its last digit in bit 0.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    pub bits: u64,
    pub length: u32,
}

impl Path {
    /// Longer paths take weights past 2^38, and go digit by digit.
    pub const MAX_LENGTH: u32 = 56;

    const EMPTY: Self = Self { bits: 0, length: 0 };

    /// Goes up from `place` to an ancestor before `known`, whose path `rest` gives.
    #[inline(always)]
    fn above(
        mut place: usize,
        known: usize,
        parent: impl Fn(usize) -> usize,
        rest: impl FnOnce(usize) -> Self,
    ) -> Option<Self> {
        let (mut bits, mut length) = (0, 0);
        while place >= known {
            bits |= (place as u64 & 1).wrapping_shl(length);
            length += 1;
            place = parent(place);
        }
        let upper = rest(place);
        let path =
            Self { bits: upper.bits.wrapping_shl(length) | bits, length: upper.length + length };
        (path.length <= Self::MAX_LENGTH).then_some(path)
    }
}

pub(crate) trait Tree {
    fn arity(&self) -> usize;

    /// The number of places.
    fn places(&self) -> usize;

    fn node(&self, place: usize) -> Node;

    fn weight(&self, place: usize) -> u64;

    /// The place of a letter that has been seen.
    fn leaf_of(&self, letter: u32) -> Option<usize>;

    #[inline]
    fn has_seen(&self, letter: u32) -> bool {
        self.leaf_of(letter).is_some()
    }

    /// The parent of a place other than the root, and the digit that leads back from it.
    fn step_up(&self, place: usize) -> (usize, u8);

    /// A place's path, if the tree is binary and the path fits a [`Path`].
    #[inline(always)]
    fn path(&self, place: usize) -> Option<Path> {
        (self.arity() == 2).then_some(())?;
        Path::above(place, ROOT + 1, |place| self.step_up(place).0, |_| Path::EMPTY)
    }

    /// Adds 1 to the weight of a letter that has been seen.
    fn update(&mut self, letter: u32);

    /// Gives an unseen letter a leaf of weight 1. With `is_last` the 0-node goes.
    fn add_letter(&mut self, letter: u32, is_last: bool);

    /// Becomes the Huffman tree of `leaves`, heaviest first, and perhaps a 0-node.
    fn rebuild(&mut self, leaves: &[Leaf], zero_node: bool);

    /// Visits the letters' leaves in the order of their places.
    fn for_each_leaf(&self, mut visit: impl FnMut(Leaf)) {
        for place in 0..self.places() {
            if let Node::Letter(letter) = self.node(place) {
                visit(Leaf { weight: self.weight(place), letter });
            }
        }
    }

    fn zero_node(&self) -> Option<usize> {
        let last = self.places() - 1;
        (self.node(last) == Node::ZeroNode).then_some(last)
    }
}
