//! A letter's codeword, as digits.

use super::escape::Spelling;
use crate::tree::{AnyTree, ROOT, Tree, with_tree};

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
    /// The path to a place, and then a spelling.
    #[inline(never)]
    pub(super) fn new(tree: &AnyTree, place: usize, spelling: Spelling, is_new: bool) -> Self {
        let mut codeword = Self {
            stack: [0; MAX_CODEWORD_DIGITS],
            start: MAX_CODEWORD_DIGITS,
            escape_digits: spelling.digits as usize,
            is_new,
        };
        for digit in spelling.digits_backwards(tree.parameters.arity) {
            codeword.push(digit);
        }
        with_tree!(&tree.form, tree => codeword.traverse_up(tree, place));
        codeword
    }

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
