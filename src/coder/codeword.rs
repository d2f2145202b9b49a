//! A letter's codeword, as digits.

use super::code::AdaptiveCode;
use super::escape::Spelling;

use crate::tree::{ROOT, Tree};

/// No codeword is longer: weights below 2^63 allow paths of 91 digits, and an escape has 25.
pub const MAX_CODEWORD_DIGITS: usize = 128;

/// A letter's codeword: its path and, for an unseen letter, the escape after it.
#[derive(Clone, Debug)]
pub struct Codeword {
    /// Filled from the end, since a path is found from its leaf.
    stack: [u8; MAX_CODEWORD_DIGITS],
    start: usize,
    escape_digits: usize,
    is_new: bool,
}

impl Codeword {
    /// All the digits, in the order of sending.
    pub fn digits(&self) -> &[u8] {
        &self.stack[self.start..]
    }

    /// The digits that lead to the letter's leaf, or to the 0-node.
    pub fn path(&self) -> &[u8] {
        &self.stack[self.start..MAX_CODEWORD_DIGITS - self.escape_digits]
    }

    /// The digits that spell a new letter.
    pub fn escape(&self) -> &[u8] {
        &self.stack[MAX_CODEWORD_DIGITS - self.escape_digits..]
    }

    /// Whether the letter is unseen.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// The codeword of a letter. With `None`, it is the path of the 0-node, which must exist.
    #[inline(never)]
    pub(crate) fn of(code: &AdaptiveCode<impl Tree>, letter: Option<u32>) -> Self {
        let tree = &code.tree;
        if let Some(leaf) = letter.and_then(|letter| tree.leaf_of(letter)) {
            return Self::through(tree, leaf, Spelling::default());
        }
        let spelling = letter.map(|letter| code.unseen.spell(letter)).unwrap_or_default();
        Self { is_new: true, ..Self::through(tree, tree.places() - 1, spelling) }
    }

    /// The path to a place, and then a spelling.
    #[inline(always)]
    pub(crate) fn through(tree: &impl Tree, mut place: usize, spelling: Spelling) -> Self {
        let mut stack = [0; MAX_CODEWORD_DIGITS];
        let mut start = MAX_CODEWORD_DIGITS;
        for digit in spelling.digits_backwards(tree.arity() as u32) {
            start -= 1;
            stack[start] = digit;
        }
        while place != ROOT {
            start -= 1;
            (place, stack[start]) = tree.step_up(place);
        }
        Self { stack, start, escape_digits: spelling.digits as usize, is_new: false }
    }
}
