//! The receiver's way through one codeword, which can stop after any digit and go on later.

use super::escape::Spelling;
use super::model::Model;
use crate::options::require;
use crate::tree::{Node, ROOT, Tree};
use crate::{Error, Result};

/// How far a codeword has been received.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Descent {
    pub place: usize,
    pub path_digits: u32,
    pub spelling: Spelling,
}

/// Where a descent has stopped.
pub(crate) enum Reached {
    Letter(u32),
    ZeroNode,
    EndOfDigits,
}

impl Descent {
    pub fn has_begun(&self) -> bool {
        self.place != ROOT || self.spelling.digits > 0
    }

    /// Follows digits down to a leaf.
    #[inline(always)]
    pub fn follow_path(
        &mut self,
        tree: &impl Tree,
        receive: &mut impl FnMut() -> Option<u8>,
    ) -> Result<Reached> {
        // Locals stay in registers across the callback; fields would not.
        let (mut place, mut digits) = (self.place, self.path_digits);
        let reached = loop {
            match tree.node(place) {
                Node::Internal { last_child } => match receive().map(usize::from) {
                    Some(digit) if digit < tree.arity() => place = last_child - digit,
                    Some(_) => break Err(Error::DigitOutOfRange),
                    None => break Ok(Reached::EndOfDigits),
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

    /// From the 0-node, reads a new letter's spelling. `None` if the digits run out.
    #[inline]
    pub fn read_escape(
        &mut self,
        model: &Model<impl Tree>,
        receive: &mut impl FnMut() -> Option<u8>,
    ) -> Result<Option<u32>> {
        let arity = model.tree.arity() as u32;
        loop {
            if let Some(letter) = model.unseen.read(self.spelling)? {
                return Ok(Some(letter));
            }
            let Some(digit) = receive() else { return Ok(None) };
            require(u32::from(digit) < arity, Error::DigitOutOfRange)?;
            self.spelling = self.spelling.followed_by(digit, arity);
        }
    }
}
