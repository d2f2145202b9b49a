//! The tree of a segment's code.
//!
//! The letters of one length are dealt into complete **subtrees**, whose sizes are powers of two. In
//! such a subtree nothing needs to be partitioned: a letter there is just its index.

use super::table::{Lengths, MAX_LENGTH};
use crate::memory::try_clone_fields;

/// A subtree has at most 2^8 letters.
const MAX_WIDTH: usize = 8;

/// Each length has at most eight subtrees, and the escape is one more.
const MAX_SUBTREES: usize = 8 * MAX_LENGTH + 1;

/// A letter's **rank** is its position in the tree, from the leaf that zeros lead to. The letters
/// without a codeword are all at the escape.
#[derive(Clone, Copy, Default)]
pub(super) struct Subtree {
    /// The length of the path to the subtree.
    depth: u8,
    /// The bits of an index.
    pub width: u8,
    pub first_rank: u8,
    /// An index is a rank minus this. It is 0 for the escape, and otherwise the first rank.
    pub base: u8,
}

pub(super) struct CodeTree {
    pub lengths: Lengths,
    /// By rank. Only the first half has letters; it is this long so that it can be read from any
    /// base as a table of 256.
    pub letters: [u8; 2 * 256],
    /// By rising depth.
    subtrees: [Subtree; MAX_SUBTREES],
    subtree_count: usize,
}

try_clone_fields!(CodeTree);

impl CodeTree {
    pub fn new(lengths: Lengths) -> Self {
        let subtrees = [Subtree::default(); MAX_SUBTREES];
        let mut tree = Self { lengths, letters: [0; _], subtrees, subtree_count: 0 };
        let (mut by_length, mut counts) = ([[0; 256]; MAX_LENGTH + 1], [0; MAX_LENGTH + 1]);
        for (letter, &length) in lengths.letters.iter().enumerate() {
            let length = usize::from(length) % (MAX_LENGTH + 1);
            by_length[length][counts[length] % 256] = letter as u8;
            counts[length] += 1;
        }
        let mut unplaced: [&[u8]; MAX_LENGTH + 1] =
            core::array::from_fn(|length| &by_length[length][..counts[length]]);

        // The sum of 2^-depth over the subtrees is 1, as it is for the lengths.
        let mut rank = 0;
        let mut add_subtree = |letters: &[u8], depth: usize, width: usize, is_escape: bool| {
            let (first_rank, base) = (rank as u8, if is_escape { 0 } else { rank as u8 });
            tree.subtrees[tree.subtree_count] =
                Subtree { depth: depth as u8, width: width as u8, first_rank, base };
            tree.subtree_count += 1;
            tree.letters[rank..][..letters.len()].copy_from_slice(letters);
            rank += letters.len();
        };
        for depth in 0..=MAX_LENGTH {
            // Larger subtrees of the same length are less deep, and have been taken already.
            for width in usize::from(depth == 0)..=MAX_WIDTH.min(MAX_LENGTH - depth) {
                if let Some(letters) = unplaced[depth + width].split_off(..1 << width) {
                    add_subtree(letters, depth, width, false);
                }
            }
            if depth > 0 && depth == usize::from(lengths.escape) {
                add_subtree(unplaced[0], depth, MAX_WIDTH, true);
            }
        }
        tree
    }

    pub fn root(&self) -> Node<'_> {
        Node { subtrees: &self.subtrees[..self.subtree_count], depth: 0 }
    }
}

/// A node is known by the subtrees below it.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    subtrees: &'a [Subtree],
    depth: u8,
}

impl Node<'_> {
    pub fn first_subtree(self) -> Subtree {
        self.subtrees[0]
    }

    /// The children for a 0 and for a 1, or `None` if the node is one complete subtree.
    #[inline(always)]
    pub fn children(self) -> Option<[Self; 2]> {
        if self.subtrees.len() == 1 {
            return None;
        }
        let share_at = |depth: u8| 1u32 << MAX_LENGTH >> depth;
        let depth = self.depth + 1;
        let (mut taken, mut share) = (0, 0);
        while share < share_at(depth) {
            share += share_at(self.subtrees[taken].depth);
            taken += 1;
        }
        let (zero, one) = self.subtrees.split_at(taken);
        Some([Self { subtrees: zero, depth }, Self { subtrees: one, depth }])
    }
}
