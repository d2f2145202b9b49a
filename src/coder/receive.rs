//! ReceiveAndDecode.

use core::hint::cold_path;

use super::partial::{NO_DIGIT, PartialCodeword, Reached};
use super::{AnyCode, Coder, Pending, with_code};
use crate::tree::{NodeId, ROOT};
use crate::{Error, Escape, Result};

/// The outcome of [`Coder::receive_and_decode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Received {
    /// A whole codeword was received.
    Letter(u32),
    /// Under [`Escape::Caller`], the 0-node's path was received: the caller now reads the letter.
    NewLetter,
    /// There was no digit. The next call resumes the codeword.
    NeedInput,
}

impl Coder {
    /// Receives one codeword, digit by digit. `receive` returns `None` when it has no digit yet.
    /// The tree does not change.
    #[inline]
    pub fn receive_and_decode(
        &mut self,
        mut receive: impl FnMut() -> Option<u8>,
    ) -> Result<Received> {
        match self.receive(move || receive().map_or(NO_DIGIT, u32::from))? {
            Reached::Letter(letter) => Ok(Received::Letter(letter)),
            Reached::ZeroNode => Ok(Received::NewLetter),
            Reached::NotADigit(NO_DIGIT) => Ok(Received::NeedInput),
            Reached::NotADigit(_) => Err(Error::DigitOutOfRange),
        }
    }

    /// The same, for a Receive that answers with any number. It stops at the 0-node only under the
    /// caller escape.
    #[inline(always)]
    pub(crate) fn receive(&mut self, mut receive: impl FnMut() -> u32) -> Result<Reached> {
        let mut partial = PartialCodeword::default();
        // The usual case is done here: a whole path in the upper part of a binary tree.
        if let (AnyCode::Binary(code), Pending::Nothing) = (&self.code, &self.pending) {
            let nodes = code.tree.view().upper_nodes();
            let (mut place, mut path_digits) = (ROOT, 0);
            while let Some(&node) = nodes.get(place) {
                if !node.is_internal() {
                    if node == NodeId::ZERO_NODE {
                        cold_path();
                        break;
                    }
                    self.totals.path_digits += u64::from(path_digits);
                    return Ok(Reached::Letter(node.letter()));
                }
                let answer = receive();
                if answer > 1 {
                    cold_path();
                    self.keep_pending(PartialCodeword { place, path_digits, ..partial });
                    return Ok(Reached::NotADigit(answer));
                }
                place = node.last_binary_child() - answer as usize;
                path_digits += 1;
            }
            partial = PartialCodeword { place, path_digits, ..partial };
        }
        self.receive_rest(partial.place, partial.path_digits, &mut { receive })
    }

    /// Goes on from `place`, or from where the pending codeword stopped.
    #[cold]
    #[inline(never)]
    fn receive_rest(
        &mut self,
        place: usize,
        path_digits: u32,
        mut receive: &mut dyn FnMut() -> u32,
    ) -> Result<Reached> {
        let mut partial = match self.pending {
            Pending::Nothing => {
                PartialCodeword { place, path_digits, ..PartialCodeword::default() }
            }
            Pending::Receiving(partial) => partial,
            Pending::Sending { .. } => return Err(Error::CodewordPending),
        };
        let mut reached =
            with_code!(&self.code, code => partial.follow_path(&code.tree, &mut receive));
        if matches!(reached, Ok(Reached::ZeroNode)) && self.parameters().escape != Escape::Caller {
            reached = with_code!(&self.code, code => partial.read_escape(code, &mut receive));
        }
        if let Ok(Reached::Letter(_) | Reached::ZeroNode) = reached {
            self.finish_codeword(partial.path_digits as usize, partial.spelling.digits as usize);
        } else {
            self.keep_pending(partial);
        }
        reached
    }

    #[inline]
    fn keep_pending(&mut self, partial: PartialCodeword) {
        if partial.has_begun() {
            self.pending = Pending::Receiving(partial);
        }
    }
}
