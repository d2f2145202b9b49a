//! The receiver's way through one codeword, which can stop after any digit and go on later.
//!
//! Here Receive answers with any number, so that one test for each digit is enough. What is not
//! below the arity stops the partial, and is handed back.

use super::escape::{Spelling, Unseen};
use crate::tree::{Node, ROOT, Tree};
use crate::{Error, Result};

/// What a Receive of our own answers when it has no digit.
pub(crate) const NO_DIGIT: u32 = u32::MAX;

/// How far a codeword has been received.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PartialCodeword {
    pub place: usize,
    pub path_digits: u32,
    pub spelling: Spelling,
}

/// Where the receiving of a codeword has stopped.
#[derive(Clone, Copy)]
pub enum Reached {
    /// At the end of this letter's codeword.
    Letter(u32),
    /// At the 0-node.
    ZeroNode,
    /// Inside the codeword, because Receive gave this answer instead of a digit.
    NotADigit(u32),
}

impl PartialCodeword {
    pub fn has_begun(&self) -> bool {
        self.place != ROOT || self.spelling.digits > 0
    }

    /// Follows digits down to a leaf.
    #[inline(always)]
    pub fn follow_path(
        &mut self,
        tree: &impl Tree,
        receive: &mut impl FnMut() -> u32,
    ) -> Result<Reached> {
        // Locals stay in registers across the callback; fields would not.
        let (mut place, mut digits) = (self.place, self.path_digits);
        let reached = loop {
            match tree.node(place) {
                Node::Internal { last_child } => match receive() {
                    digit if (digit as usize) < tree.arity() => place = last_child - digit as usize,
                    answer => break Ok(Reached::NotADigit(answer)),
                },
                Node::Letter(letter) => break Ok(Reached::Letter(letter)),
                Node::ZeroNode => break Ok(Reached::ZeroNode),
                Node::Spare => break Err(Error::Corrupt),
            }
            digits += 1;
        };
        (self.place, self.path_digits) = (place, digits);
        reached
    }

    /// From the 0-node, reads a new letter's spelling.
    #[inline]
    pub fn read_escape(
        &mut self,
        unseen: &Unseen,
        receive: &mut impl FnMut() -> u32,
    ) -> Result<Reached> {
        loop {
            if let Some(letter) = unseen.read(self.spelling)? {
                return Ok(Reached::Letter(letter));
            }
            match receive() {
                digit if digit < unseen.arity => {
                    self.spelling = self.spelling.followed_by(digit, unseen.arity)
                }
                answer => return Ok(Reached::NotADigit(answer)),
            }
        }
    }
}
