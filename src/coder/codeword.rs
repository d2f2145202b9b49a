//! A letter's codeword, as digits.

use super::Coder;
use super::escape::Spelling;
use crate::tree::{ROOT, Tree, with_tree};

/// No codeword is longer: weights below 2^63 allow paths of 91 digits, and an escape has 25.
pub const MAX_CODEWORD_DIGITS: usize = 128;

/// A letter's codeword: its path and, for an unseen letter, the escape after it.
#[derive(Clone, Debug)]
pub struct Codeword {
    /// The paper's `stack`. It is filled from the end, since a path is found from its leaf.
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

    #[inline(always)]
    fn push(&mut self, digit: u8) {
        self.start -= 1;
        self.stack[self.start] = digit;
    }

    #[inline(always)]
    fn traverse_up(&mut self, tree: &impl Tree, mut place: usize) {
        while place != ROOT {
            let (parent, digit) = tree.step_up(place);
            self.push(digit);
            place = parent;
        }
    }
}

impl Coder {
    /// The codeword of a letter. With `None`, it is the path of the 0-node, which must exist.
    #[inline(always)]
    pub(super) fn codeword_of(&self, letter: Option<u32>) -> Codeword {
        if let Some(leaf) = letter.and_then(|letter| self.tree.leaf_of(letter)) {
            return self.codeword_through(leaf, Spelling::default(), false);
        }
        // "Encode letter of zero weight": the 0-node's path, and then which letter it is.
        let spelling = letter.map(|letter| self.unseen.spell(letter)).unwrap_or_default();
        self.codeword_through(self.tree.places() - 1, spelling, true)
    }

    /// The path to a place, and then a spelling.
    #[inline(never)]
    pub(super) fn codeword_through(
        &self,
        place: usize,
        spelling: Spelling,
        is_new: bool,
    ) -> Codeword {
        let mut codeword = Codeword {
            stack: [0; MAX_CODEWORD_DIGITS],
            start: MAX_CODEWORD_DIGITS,
            escape_digits: spelling.digits as usize,
            is_new,
        };
        for digit in spelling.digits_backwards(self.parameters.arity) {
            codeword.push(digit);
        }
        with_tree!(&self.tree, tree => codeword.traverse_up(tree, place));
        codeword
    }
}
