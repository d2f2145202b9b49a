//! The receiver's way through one codeword, which can stop after any digit and go on later.
//!
//! Here Receive may answer with any number, so that one test for each digit is enough. An answer
//! that is not below the arity stops the codeword, and is handed back to the caller.

use super::code::AdaptiveCode;
use super::escape::Spelling;
use crate::error::require;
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
        // Locals stay in registers across the callback, and fields would not.
        let (mut place, mut digits) = (self.place, self.path_digits);
        let reached = loop {
            match tree.node(place) {
                Node::Internal { last_child } => {
                    let answer = receive();
                    if answer as usize >= tree.arity() {
                        break Ok(Reached::NotADigit(answer));
                    }
                    place = last_child - answer as usize;
                    digits += 1;
                }
                Node::Letter(letter) => break Ok(Reached::Letter(letter)),
                Node::ZeroNode => break Ok(Reached::ZeroNode),
                Node::Spare => break Err(Error::Corrupt),
            }
        };
        self.place = place;
        self.path_digits = digits;
        reached
    }

    /// After the 0-node's path, reads a new letter's spelling.
    #[inline]
    pub fn read_escape(
        &mut self,
        code: &AdaptiveCode<impl Tree>,
        receive: &mut impl FnMut() -> u32,
    ) -> Result<Reached> {
        let arity = code.tree.arity() as u32;
        loop {
            if let Some(letter) = code.unseen.read(self.spelling)? {
                require(!code.tree.has_seen(letter), Error::Corrupt)?;
                return Ok(Reached::Letter(letter));
            }
            let answer = receive();
            if answer >= arity {
                return Ok(Reached::NotADigit(answer));
            }
            self.spelling = self.spelling.followed_by(answer, arity);
        }
    }
}
