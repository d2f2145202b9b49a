//! Trees keep a code: a letter's path, a step down from a node, and Update.
//!
//! [`lambda`] and [`fgk`] are the two algorithms in plain form. [`fast`] and [`by_weight`] give
//! the same trees faster, and [`m_ary`] is FGK with more than two children. A coder has an
//! [`AnyTree`], and does not know which of these forms that has.
//!
//! Every tree numbers its **places** from the root down, in the algorithm's own order, so weights
//! never rise from one place to the next. The root is place 0, and siblings have neighbouring
//! places. With arity m, set s of siblings is places sm + 1 to sm + m, and its first place has digit
//! m − 1. The 0-node, while there is one, has the last place.

mod any;
mod build;
mod by_weight;
mod choice;
mod counters;
mod decoding_table;
mod fast;
mod fgk;
mod fgk_layout;
mod form;
mod indices;
mod lambda;
mod m_ary;
mod node;
mod runs;

pub(crate) use any::AnyTree;
pub(crate) use build::Leaf;
use build::{Layout, places_for};
pub(crate) use counters::{Schedule, UpdateCounters};
pub use decoding_table::Entry;
pub(crate) use fgk_layout::FgkLayout;
pub(crate) use form::{Form, Speed, with_tree};
pub use node::Node;
use node::NodeId;
pub(crate) use runs::{Letter, WRITER_SLACK};

pub(crate) const ROOT: usize = 0;

/// A path as packed bits. Its last digit is at the low end of `bits`.
#[derive(Clone, Copy)]
pub struct Path {
    /// The digits.
    pub bits: u64,
    /// Their number.
    pub length: u32,
}

impl Path {
    /// A longer path needs weights above 2^38. It is sent digit by digit.
    pub(crate) const MAX_LENGTH: u32 = 56;

    pub(crate) const EMPTY: Self = Self { bits: 0, length: 0 };

    #[inline(always)]
    fn prepend(&mut self, digit: u8, digit_bits: u32) {
        self.bits |= u64::from(digit).wrapping_shl(self.length);
        self.length += digit_bits;
    }
}

pub(crate) trait Tree {
    fn arity(&self) -> usize;

    /// The number of places.
    fn places(&self) -> usize;

    fn node(&self, place: usize) -> Node;

    fn weight(&self, place: usize) -> u64;

    /// The place of a letter's leaf, or `None` if the letter is unseen.
    fn leaf_of(&self, letter: u32) -> Option<usize>;

    /// The parent of a place other than the root, and the digit that leads from it to that place.
    fn step_up(&self, place: usize) -> (usize, u8);

    /// The paper's Update: adds 1 to a letter's weight. Returns whether the letter was new.
    fn update(&mut self, letter: u32) -> bool;

    /// Makes every letter unseen. [`load`](Self::load) must follow.
    fn forget_letters(&mut self);

    /// Replaces all the nodes. The layout must have every letter that is still seen.
    fn load(&mut self, layout: &dyn Layout);

    /// Visits the letters' leaves in the order of their places.
    fn for_each_leaf(&self, visit: &mut dyn FnMut(Leaf)) {
        for place in 0..self.places() {
            if let Node::Letter(letter) = self.node(place) {
                visit(Leaf { weight: self.weight(place), letter });
            }
        }
    }

    /// Returns `None` for a path of more than [`Path::MAX_LENGTH`] bits. The arity is a power of two.
    #[inline(always)]
    fn path_to(&self, mut place: usize) -> Option<Path> {
        let digit_bits = self.arity().ilog2();
        let mut path = Path::EMPTY;
        while place != ROOT {
            let (parent, digit) = self.step_up(place);
            path.prepend(digit, digit_bits);
            place = parent;
        }
        (path.length <= Path::MAX_LENGTH).then_some(path)
    }

    /// Follows the digits at the top of a word down to a leaf. Returns that, and its path's length
    /// in bits, which may exceed the word's. The arity is a power of two.
    #[inline(always)]
    fn descend(&self, mut bits: u64) -> (Node, u32) {
        let digit_bits = self.arity().ilog2();
        let (mut node, mut length) = (self.node(ROOT), 0);
        while let Node::Internal { last_child } = node {
            node = self.node(last_child - (bits >> (64 - digit_bits)) as usize);
            bits <<= digit_bits;
            length += digit_bits;
        }
        (node, length)
    }
}
