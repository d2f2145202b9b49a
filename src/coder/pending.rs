//! A codeword can stop after any digit, and go on later. Meanwhile it is pending.

use super::escape::Spelling;
use crate::tree::ROOT;
use crate::{Error, Result};

/// What a Receive of our own answers when it has no digit.
pub(super) const NO_DIGIT: u32 = u32::MAX;

/// The outcome of [`Coder::encode_and_transmit`](crate::Coder::encode_and_transmit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Sent {
    /// The whole codeword was sent.
    Letter,
    /// Under [`Escape::Caller`](crate::Escape::Caller), the 0-node's path was sent: the caller
    /// now spells the letter.
    NewLetter,
    /// A digit was refused. The same call again resumes at it.
    Stopped,
}

/// The outcome of [`Coder::receive_and_decode`](crate::Coder::receive_and_decode).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Received {
    /// A whole codeword was received.
    Letter(u32),
    /// Under [`Escape::Caller`](crate::Escape::Caller), the 0-node's path was received: the
    /// caller now reads the letter.
    NewLetter,
    /// There was no digit. The next call resumes the codeword.
    NeedInput,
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

/// How far a codeword has been received.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct PartialCodeword {
    pub place: usize,
    pub path_digits: u32,
    pub spelling: Spelling,
}

#[derive(Clone, Copy)]
pub(super) enum Pending {
    Nothing,
    /// `letter` is `None` for the 0-node's bare path.
    Sending {
        letter: Option<u32>,
        sent: usize,
    },
    Receiving(PartialCodeword),
}

impl Pending {
    /// A codeword is pending only from its first digit on.
    #[inline]
    pub fn receiving(partial: PartialCodeword) -> Self {
        let has_begun = partial.place != ROOT || partial.spelling.digits > 0;
        if has_begun { Self::Receiving(partial) } else { Self::Nothing }
    }

    /// Fails if another codeword is pending.
    #[inline]
    pub fn digits_sent_of(self, letter: Option<u32>) -> Result<usize> {
        match self {
            Self::Nothing => Ok(0),
            Self::Sending { letter: pending, sent } if pending == letter => Ok(sent),
            _ => Err(Error::CodewordPending),
        }
    }

    /// Fails if a codeword is being sent.
    #[inline]
    pub fn received_so_far(self, in_this_call: PartialCodeword) -> Result<PartialCodeword> {
        match self {
            Self::Nothing => Ok(in_this_call),
            Self::Receiving(partial) => Ok(partial),
            Self::Sending { .. } => Err(Error::CodewordPending),
        }
    }
}
