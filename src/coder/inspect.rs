//! Looking into a coder without changing it.

use super::{Coder, Codeword, with_code};
use crate::Result;
use crate::tree::{Node, Tree};

/// What a [`Coder`] has done since it was made or reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
        self.alphabet_size
    }

    /// The number of children of an internal node.
    pub fn arity(&self) -> u32 {
        self.parameters().arity
    }

    /// The running totals.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// The codeword that the letter would be sent as now.
    pub fn codeword(&self, letter: u32) -> Result<Codeword> {
        self.check_letter(letter)?;
        Ok(with_code!(&self.code, code => Codeword::of(code, Some(letter))))
    }

    /// The weight of the letter's leaf, or 0 if it is unseen.
    pub fn weight(&self, letter: u32) -> Result<u64> {
        self.check_letter(letter)?;
        Ok(self.leaf_weight(letter))
    }

    /// Every letter's weight, as [`Options::weights`](crate::Options::weights) takes them.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = u64> + '_ {
        (0..self.alphabet_size).map(|letter| self.leaf_weight(letter))
    }

    fn leaf_weight(&self, letter: u32) -> u64 {
        with_code!(&self.code, code => match code.tree.leaf_of(letter) {
            Some(leaf) => code.tree.weight(leaf),
            None => 0,
        })
    }

    /// The tree's nodes and their weights, from the root down in the algorithm's own order. A
    /// node's index in this list is its *place*.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (Node, u64)> + '_ {
        let places = with_code!(&self.code, code => code.tree.places());
        (0..places).map(|place| {
            with_code!(&self.code, code => (code.tree.node(place), code.tree.weight(place)))
        })
    }
}
