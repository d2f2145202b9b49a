//! Trees keep a code: a letter's path, a step down from a node, and Update.
//!
//! Every tree numbers its **places** from the root down, in the algorithm's own order, so weights
//! never rise from one place to the next. The root is place 0. The other places form **groups** of
//! siblings: with arity m, group g is places gm + 1 to gm + m, and its first place has digit m − 1.
//! The 0-node, while there is one, has the last place.

pub(crate) mod binary;
mod build;
mod fgk_layout;
pub(crate) mod m_ary;
mod node;

pub(crate) use binary::BinaryTree;
pub(crate) use build::{HuffmanLayout, Layout, Leaf, Ties, places_for, sorted_leaves};
pub(crate) use fgk_layout::FgkLayout;
pub(crate) use m_ary::MAryTree;
pub use node::Node;
pub(crate) use node::NodeId;

pub(crate) const ROOT: usize = 0;

/// A path in a binary tree. Its last digit is bit 0 of `bits`.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    pub bits: u64,
    pub length: u32,
}

impl Path {
    /// A longer path needs weights above 2^38. It is sent digit by digit.
    pub const MAX_LENGTH: u32 = 56;

    pub const EMPTY: Self = Self { bits: 0, length: 0 };

    /// Adds the digit that leads to `place` in a binary tree.
    #[inline(always)]
    fn prepend_digit_of(&mut self, place: usize) {
        self.bits |= (place as u64 & 1).wrapping_shl(self.length);
        self.length += 1;
    }
}

pub(crate) trait Tree {
    fn arity(&self) -> usize;

    /// The number of places.
    fn places(&self) -> usize;

    fn node(&self, place: usize) -> Node;

    fn weight(&self, place: usize) -> u64;

    /// Visits the letters' leaves in the order of their places.
    fn for_each_leaf(&self, visit: &mut dyn FnMut(Leaf));

    fn has_seen(&self, letter: u32) -> bool;

    /// The place of a letter's leaf, or `None` if the letter is unseen.
    fn leaf_of(&self, letter: u32) -> Option<usize>;

    /// The parent of a place other than the root, and the digit that leads from it to that place.
    fn step_up(&self, place: usize) -> (usize, u8);

    /// Adds 1 to a letter's weight. Returns `false`, and does nothing, if the letter is unseen.
    fn increment(&mut self, letter: u32) -> bool;

    /// Gives an unseen letter a leaf of weight 1. With `is_last`, the 0-node disappears.
    fn add_letter(&mut self, letter: u32, is_last: bool);

    /// Makes every letter unseen. [`load`](Self::load) must follow.
    fn forget_letters(&mut self);

    /// Replaces all the nodes. The layout must have every letter that is still seen.
    fn load(&mut self, layout: &impl Layout);
}
