//! EncodeAndTransmit.

use super::{AnyCode, Coder, Codeword, Pending, with_code};
use crate::error::require;
use crate::tree::Path;
use crate::tree::binary::ROW_PLACES;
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
        transmit: impl FnMut(u8) -> bool,
    ) -> Result<Sent> {
        // The usual case is done here: a path that the cache has.
        if let (AnyCode::Binary(code), Pending::Nothing) = (&self.code, &self.pending)
            && let Some(view) = code.tree.cached_view::<ROW_PLACES>()
            && let Some(at) = view.tree.try_locate(letter)
            && let Some((_, path)) = view.short_path(at, Path::MAX_LENGTH)
        {
            return Ok(self.send_path(letter, path, transmit));
        }
        self.send_uncached(letter, transmit)
    }

    #[cold]
    #[inline(never)]
    fn send_uncached(&mut self, letter: u32, transmit: impl FnMut(u8) -> bool) -> Result<Sent> {
        self.check_letter(letter)?;
        if let (AnyCode::Binary(code), Pending::Nothing) = (&self.code, &self.pending)
            && let Some(path) = code.tree.path(code.tree.view().locate(letter))
        {
            return Ok(self.send_path(letter, path, transmit));
        }
        self.send(Some(letter), transmit)
    }

    #[inline(always)]
    fn send_path(&mut self, letter: u32, path: Path, mut transmit: impl FnMut(u8) -> bool) -> Sent {
        // The total is corrected if a digit is refused. Then less has to be kept across the calls.
        self.totals.path_digits += u64::from(path.length);
        let mut unsent = path.length;
        while unsent > 0 {
            unsent -= 1;
            if !transmit((path.bits >> unsent & 1) as u8) {
                self.stop_sending(letter, unsent as usize + 1);
                return Sent::Stopped;
            }
        }
        Sent::Letter
    }

    #[cold]
    #[inline(never)]
    fn stop_sending(&mut self, letter: u32, unsent: usize) {
        let length =
            with_code!(&self.code, code => Codeword::of(code, Some(letter))).digits().len();
        self.totals.path_digits -= length as u64;
        self.pending = Pending::Sending { letter: Some(letter), sent: length - unsent };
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
