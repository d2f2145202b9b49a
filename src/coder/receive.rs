//! ReceiveAndDecode.

use super::partial::{NO_DIGIT, PartialCodeword, Reached};
use super::{Coder, Pending, with_code};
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

    /// The same for a Receive with other answers. It stops at the 0-node only under the caller escape.
    #[inline(always)]
    pub(crate) fn receive(&mut self, mut receive: impl FnMut() -> u32) -> Result<Reached> {
        if self.is_pending() {
            return self.resume_receiving(&mut { receive });
        }
        let mut partial = PartialCodeword::default();
        match with_code!(&self.code, code => partial.follow_path(&code.tree, &mut receive)) {
            Ok(Reached::Letter(letter)) => {
                self.totals.path_digits += u64::from(partial.path_digits);
                Ok(Reached::Letter(letter))
            }
            // The braces move it, so that only this arm needs it in memory.
            reached => self.receive_rest(partial, reached, &mut { receive }),
        }
    }

    #[inline(never)]
    fn resume_receiving(&mut self, mut receive: &mut dyn FnMut() -> u32) -> Result<Reached> {
        let Pending::Receiving(mut partial) = self.pending else {
            return Err(Error::CodewordPending);
        };
        let reached = with_code!(&self.code, code => partial.follow_path(&code.tree, &mut receive));
        self.receive_rest(partial, reached, receive)
    }

    /// Goes on from where a partial has stopped, and keeps it if the codeword stays unfinished.
    #[inline(never)]
    fn receive_rest(
        &mut self,
        mut partial: PartialCodeword,
        mut reached: Result<Reached>,
        mut receive: &mut dyn FnMut() -> u32,
    ) -> Result<Reached> {
        if matches!(reached, Ok(Reached::ZeroNode)) && self.parameters.escape != Escape::Caller {
            reached =
                partial.read_escape(with_code!(&self.code, code => &code.unseen), &mut receive);
        }
        if let Ok(Reached::Letter(_) | Reached::ZeroNode) = reached {
            self.finish_codeword(partial.path_digits as usize, partial.spelling.digits as usize);
        } else if partial.has_begun() {
            self.pending = Pending::Receiving(partial);
        }
        reached
    }
}
