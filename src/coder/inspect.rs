//! Looking into a coder without changing it.

use super::{Coder, Codeword, Pending};
use crate::Result;
use crate::tree::Node;

/// What a [`Coder`] has done since it was made or reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Totals {
    /// Calls of Update.
    pub letters: u64,
    /// Digits of paths in the whole codewords sent or received.
    pub path_digits: u64,
    /// Digits of escapes in them.
    pub escape_digits: u64,
}

impl Coder {
    /// The number of letters.
    pub fn alphabet_size(&self) -> u32 {
        self.tree.alphabet_size
    }

    /// The number of children of an internal node.
    pub fn arity(&self) -> u32 {
        self.tree.parameters.arity
    }

    /// Whether a codeword is partly sent or received.
    #[inline]
    pub fn is_pending(&self) -> bool {
        !matches!(self.pending, Pending::Nothing)
    }

    /// The running totals.
    pub fn totals(&self) -> Totals {
        let Self { path_digits, escape_digits, .. } = *self;
        Totals { letters: self.tree.letters(), path_digits, escape_digits }
    }

    /// The codeword that the letter would be sent as now.
    pub fn codeword(&self, letter: u32) -> Result<Codeword> {
        self.check_letter(letter)?;
        Ok(self.codeword_of(Some(letter)))
    }

    /// The weight of the letter's leaf, or 0 if it is unseen.
    pub fn weight(&self, letter: u32) -> Result<u64> {
        self.check_letter(letter)?;
        Ok(self.leaf_weight(letter))
    }

    /// Every letter's weight, as [`Options::weights`](crate::Options::weights) takes them.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = u64> + '_ {
        (0..self.tree.alphabet_size).map(|letter| self.leaf_weight(letter))
    }

    fn leaf_weight(&self, letter: u32) -> u64 {
        self.tree.leaf_of(letter).map_or(0, |leaf| self.tree.weight(leaf))
    }

    /// The tree's nodes and their weights, from the root down in the algorithm's own order. A
    /// node's index in this list is its *place*.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (Node, u64)> + '_ {
        (0..self.tree.places()).map(|place| (self.tree.node(place), self.tree.weight(place)))
    }
}

impl core::fmt::Debug for Coder {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter
            .debug_struct("Coder")
            .field("alphabet_size", &self.tree.alphabet_size)
            .field("parameters", &self.tree.parameters)
            .field("is_pending", &self.is_pending())
            .field("totals", &self.totals())
            .finish_non_exhaustive()
    }
}
