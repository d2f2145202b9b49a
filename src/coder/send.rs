//! EncodeAndTransmit.

use super::{AnyCode, Coder, Codeword, Pending, with_code};
use crate::error::require;
use crate::{Error, Escape, Result};

/// The outcome of [`Coder::encode_and_transmit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Sent {
    /// The whole codeword was sent.
    Letter,
    /// Under [`Escape::Caller`], the 0-node's path was sent: the caller now spells the letter.
    NewLetter,
    /// A digit was refused. The same call again resumes at it.
    Stopped,
}

impl Coder {
    /// Sends a letter's codeword, digit by digit. `transmit` returns `false` to refuse a digit.
    /// The tree does not change.
    #[inline(always)]
    pub fn encode_and_transmit(
        &mut self,
        letter: u32,
        mut transmit: impl FnMut(u8) -> bool,
    ) -> Result<Sent> {
        self.check_letter(letter)?;
        let path = match (&self.code, &self.pending) {
            (AnyCode::Binary(code), Pending::Nothing) => code.tree.path_of(letter),
            _ => None,
        };
        let Some(path) = path else {
            return self.send(Some(letter), transmit);
        };
        let mut bits = path.bits.rotate_right(path.length);
        for unsent in (1..path.length + 1).rev() {
            if !transmit((bits >> 63) as u8) {
                let sent = (path.length - unsent) as usize;
                self.pending = Pending::Sending { letter: Some(letter), sent };
                return Ok(Sent::Stopped);
            }
            bits <<= 1;
        }
        self.totals.path_digits += u64::from(path.length);
        Ok(Sent::Letter)
    }

    /// Sends the 0-node's path without naming a letter; otherwise as
    /// [`encode_and_transmit`](Self::encode_and_transmit). Success is [`Sent::NewLetter`].
    pub fn transmit_zero_node(&mut self, transmit: impl FnMut(u8) -> bool) -> Result<Sent> {
        require(with_code!(&self.code, code => code.unseen.has_zero_node()), Error::NoZeroNode)?;
        self.send(None, transmit)
    }

    /// The general case: any arity, an escape, or a codeword to resume.
    #[inline(never)]
    fn send(&mut self, letter: Option<u32>, mut transmit: impl FnMut(u8) -> bool) -> Result<Sent> {
        let already_sent = match self.pending {
            Pending::Nothing => 0,
            Pending::Sending { letter: pending, sent } if pending == letter => sent,
            _ => return Err(Error::CodewordPending),
        };
        let codeword = with_code!(&self.code, code => Codeword::of(code, letter));
        for (sent, &digit) in codeword.digits().iter().enumerate().skip(already_sent) {
            if !transmit(digit) {
                self.pending = Pending::Sending { letter, sent };
                return Ok(Sent::Stopped);
            }
        }
        self.finish_codeword(codeword.path().len(), codeword.escape().len());
        let caller_spells =
            codeword.is_new() && (letter.is_none() || self.parameters().escape == Escape::Caller);
        Ok(if caller_spells { Sent::NewLetter } else { Sent::Letter })
    }
}
